"""A problem from keywords, by way of the text of a problem file."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from . import _core


def expression_text(value: Any, where: str) -> str:
    """Of a number, a string, or an expression of SymPy, whose spelling the reader knows."""
    if isinstance(value, str):
        return value
    if hasattr(value, "free_symbols"):
        return str(value)
    if getattr(value, "ndim", None) == 0:
        value = value.item()
    if isinstance(value, Real):
        return str(int(value)) if isinstance(value, Integral) else repr(float(value))
    advice = " For equations as Python functions there is solve_bvp." if callable(value) else ""
    raise ValueError(f"{where} takes a real number or a text, not {type(value).__name__}.{advice}")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _toml_value(value: Any, where: str) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(_entries(value, where + ".")) + "}"
    if isinstance(value, os.PathLike):
        return _quoted(os.fspath(value))
    if isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and getattr(value, "ndim", 1) > 0:
        return "[" + ", ".join(_toml_value(item, where) for item in value) + "]"
    text = expression_text(value, where)
    try:
        is_number = not isinstance(value, str) and abs(float(text)) != math.inf
    except ValueError:
        is_number = False
    if not is_number:
        return _quoted(text)
    # TOML's integers have 64 bits.
    return text if abs(float(text)) < 2**53 and "." not in text else repr(float(text))


def _entries(table: Mapping[Any, Any], where: str) -> list[str]:
    return [f"{key if str(key).isascii() and str(key).isidentifier() else _quoted(str(key))} = "
            f"{_toml_value(value, f'{where}{key}')}" for key, value in table.items() if value is not None]


def _data_table(name: str, table: Any) -> dict[str, Any]:
    if isinstance(table, (str, os.PathLike)):
        table = {"file": table}
    elif hasattr(table, "index") and getattr(table, "ndim", None) == 1:
        table = {"at": table.index, "values": table}
    elif isinstance(table, (tuple, list)) and len(table) == 2:
        table = {"at": table[0], "values": table[1]}
    if not isinstance(table, Mapping):
        raise ValueError(f"tables.{name} takes a pair (at, values), a pandas Series, a file, or a dict of its keys.")
    is_file = isinstance(table.get("file"), (str, os.PathLike))
    return {**table, "file": os.path.abspath(table["file"])} if is_file else dict(table)


def _problem_text(keys: Mapping[str, Any]) -> str:
    sections = {key: value for key, value in keys.items() if isinstance(value, Mapping)}
    lines = _entries({key: value for key, value in keys.items() if key not in sections}, "")
    for name, table in sections.pop("tables", {}).items():
        lines += ["", f"[tables.{_quoted(str(name))}]", *_entries(_data_table(name, table), f"tables.{name}.")]
    for name, section in sections.items():
        lines += ["", f"[{name}]", *_entries(section, name + ".")]
    return "\n".join(lines) + "\n"


class Problem:
    """A problem, from the keys of a problem file.

        Problem(equations="(k(T)*T')' = -q", conditions=["T(0) = 350", "T(1) = 350"], interval=(0, 1),
                parameters={"q": 2e4}, tables={"k": (temperatures, conductivities)})

    The keys are interval, equations, conditions, variable, eigenvalue, algebraic, title, source, notes and tags, and
    the dicts parameters, definitions, unknowns, guess, tables, outputs, exact and reference. An expression is a string,
    a number or one of SymPy's. A table is a pair of arrays, a pandas Series, a CSV file, or a dict of a table's keys.
    `name` is what plots and studies call the problem. A mistake raises ValueError.

    It does not change, and threads may share it. solve(problem, set={...}) gives its parameters other values.
    """

    __slots__ = ("_name", "_text", "_source")

    def __init__(self, *, name: str = "problem", **keys: Any) -> None:
        self.__setstate__((name, _problem_text(keys)))

    @classmethod
    def from_text(cls, text: str, name: str = "problem") -> Problem:
        """From the contents of a problem file."""
        problem = cls.__new__(cls)
        problem.__setstate__((name, text))
        return problem

    @property
    def name(self) -> str:
        return self._name

    @property
    def text(self) -> str:
        """The problem file that says the same."""
        return self._text

    def __getstate__(self) -> tuple[str, str]:
        return self._name, self._text

    def __setstate__(self, state: tuple[str, str]) -> None:
        self._name, self._text = state
        if not isinstance(self._name, str) or not self._name or not set("/,\0").isdisjoint(self._name):
            raise ValueError(f"a problem's name is a text without slashes and commas, not {self._name!r}.")
        self._source = _core.source_of_text(self._name, self._text)

    def __repr__(self) -> str:
        lines = [line if len(line) <= 200 else line[:196] + " ..." for line in self._text.splitlines()]
        return "\n".join([f"<bvplab.Problem {self._name}>", *lines])
