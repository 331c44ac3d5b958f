"""From keywords to the command line's flags."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._problem import expression_text

_PLAIN = {float, int, str}
_SWITCHES = {"all", "switch", "trace", "require_orders", "dry_run", "values_only"}
# These take several values. So do the axes of a study, which are the `lists` of flags_of().
_LISTS = {"at", "show", "set", "manufactured"}


def items_of(value: Any) -> list[Any]:
    """One thing stands for a list of one."""
    is_list = isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and getattr(value, "ndim", 1) > 0
    return list(value) if is_list else [value]


def _text(value: Any, keyword: str) -> str:
    return os.fsdecode(value) if isinstance(value, os.PathLike) else expression_text(value, keyword)


def _assignment(name: Any, value: Any, keyword: str) -> str:
    is_range = keyword == "over" and isinstance(value, tuple) and len(value) == 2
    return f"{name}=" + (":" if is_range else ",").join(_text(item, keyword) for item in items_of(value))


def _words(keyword: str, value: Any) -> list[str]:
    if isinstance(value, Mapping):
        return [_assignment(name, item, keyword) for name, item in value.items()]
    return [_text(item, keyword) for item in items_of(value)]


def flags_of(keywords: Mapping[str, Any], lists: Iterable[str] = ()) -> dict[str, list[str]]:
    """A switch has no words. A keyword that is None, False or empty gives no flag."""
    flags: dict[str, list[str]] = {}
    for keyword, value in keywords.items():
        if value is None or value is False:
            continue
        flag = keyword.rstrip("_").replace("_", "-") if "_" in keyword else keyword
        if keyword in _SWITCHES:
            if value:
                flags[flag] = []
        elif type(value) in _PLAIN:
            flags[flag] = [str(value)]
        elif words := _words(keyword, value):
            if len(words) > 1 and keyword not in _LISTS and keyword not in lists:
                raise ValueError(f"{keyword} takes one value, not {len(words)}.")
            flags[flag] = words
    return flags
