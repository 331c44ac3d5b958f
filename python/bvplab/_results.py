"""What solve, eigen and sweep return. Nothing is converted until it is asked for."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core


class NotSolved(RuntimeError):
    """There is no answer that can be trusted. `result` has the status, the reason, and whatever was found."""

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result


class Curve:
    """A function of a solution, or a derivative of one. Call it with a point, or with an array of points."""

    def __init__(self, found: _core.Found, name: str, derivative: int) -> None:
        self._found, self._name, self._derivative = found, name, derivative

    @overload
    def __call__(self, x: float) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, x: ArrayLike) -> np.ndarray: ...

    def __call__(self, x: Any) -> Any:
        points = np.asarray(x, dtype=float, order="C")
        values = self._found.values(self._name, self._derivative, points.reshape(-1))
        return values.reshape(points.shape) if points.ndim else float(values[0])

    def __repr__(self) -> str:
        return "<bvplab curve " + self._name + "'" * self._derivative + ">"


def _curves_in(found: _core.Found | None, key: str) -> Curve | None:
    name = key.rstrip("'")
    return Curve(found, name, len(key) - len(name)) if found is not None and name in found.names() else None


def _arrays(columns: dict[str, Any]) -> dict[str, Any]:
    return {name: np.array(item, dtype=float) if isinstance(item, list) else item for name, item in columns.items()}


class _Fields:
    """The fields of a command's JSON, as attributes and by key."""

    status: str
    message: str
    seconds: float

    _reply: _core.Reply | None = None
    _fields: dict[str, Any] | None = None

    @classmethod
    def _part(cls, fields: dict[str, Any], found: Iterator[_core.Found]) -> Any:
        part = cls()
        part._fields = part._converted(fields, found)
        return part

    def _converted(self, fields: dict[str, Any], found: Iterator[_core.Found]) -> dict[str, Any]:
        raise NotImplementedError

    def _all(self) -> dict[str, Any]:
        if self._fields is None:
            assert self._reply is not None
            self._fields = self._converted(json.loads(self._reply.json()), iter(self._reply.found()))
        return self._fields

    def as_dict(self) -> dict[str, Any]:
        """All fields."""
        return dict(self._all())

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and name in self._all():
            return self._all()[name]
        raise AttributeError(f"a {type(self).__name__} has no field {name!r}", name=name, obj=self)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._all()]

    def __getstate__(self) -> dict[str, Any]:
        return {"_fields": self.as_dict()}

    def __copy__(self) -> Any:
        return self

    def __deepcopy__(self, memo: Any) -> Any:
        return self

    def _summary(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        parts = [self.status, self._summary(), self.message]
        return f"<bvplab.{type(self).__name__}: {'; '.join(part for part in parts if part)}>"

    def _repr_svg_(self) -> str | None:
        return self._reply.svg() if self._reply is not None else None


class Result(_Fields):
    """One solution.

    result["T"] and result["T'"] are functions, which hold the tolerance at any point. result[name] also gives an
    unknown or an output. The attributes are the fields of the command's JSON: x and values, unknowns, outputs,
    error_estimate and so on. A point of a sweep also has value and branch. A pickled copy keeps only the fields.
    """

    x: np.ndarray
    values: dict[str, np.ndarray]
    unknowns: dict[str, float]
    outputs: dict[str, Any]
    error_estimate: float
    intervals: int
    iterations: int

    _found: _core.Found | None = None
    _is_measured = False

    def _converted(self, fields: dict[str, Any], found: Iterator[_core.Found]) -> dict[str, Any]:
        self._found = next(found)
        return {**fields, "x": np.array(fields["x"], dtype=float), "values": _arrays(fields["values"]),
                "outputs": _arrays(fields["outputs"])}

    def _solution(self) -> _core.Found | None:
        if self._found is None and self._reply is not None:
            self._found = self._reply.found()[0]
        return self._found

    def as_dict(self) -> dict[str, Any]:
        if self._reply is not None and not self._is_measured:
            self._reply.measure()
            self._fields, self._is_measured = None, True
        return super().as_dict()

    @property
    def error(self) -> float | None:
        """The true error, if the problem has exact or reference values."""
        return self.as_dict()["error"]

    @property
    def error_source(self) -> str | None:
        return self.as_dict()["error_source"]

    def __getitem__(self, name: str) -> Any:
        is_solved = self._reply.solved() if self._reply is not None else self.status == "solved"
        if is_solved and (curve := _curves_in(self._solution(), str(name))):
            return curve
        for group in self.unknowns, self.outputs, self._all():
            if name in group:
                return getattr(self, name) if group is self._all() else group[name]
        if not is_solved:
            raise NotSolved(self.message, self)
        if name in self.values:
            raise KeyError(f"a pickled result has no functions, only their values at x: use values[{name!r}]")
        raise KeyError(f"there is no {name!r}, only {', '.join([*self.values, *self.unknowns, *self.outputs])}")

    def _summary(self) -> str:
        parts = [f"at {self.value:.10g}"] if "value" in self._all() else []
        if self.status == "solved":
            parts += [f"{', '.join(self.values)} on {self.intervals} intervals"]
            parts += [] if self.error_estimate is None else [f"error estimate {self.error_estimate:.1e}"]
            numbers = {**self.unknowns, **self.outputs}
            parts += [f"{name} = {value:.10g}" for name, value in numbers.items() if isinstance(value, float)]
        return "; ".join(parts)


class Solutions(_Fields):
    """What solve(all=True) found. It is a sequence of its `solutions`."""

    solutions: list[Result]

    def _converted(self, fields: dict[str, Any], found: Iterator[_core.Found]) -> dict[str, Any]:
        return {**fields, "solutions": [Result._part(each, found) for each in fields["solutions"]]}

    def __len__(self) -> int:
        return len(self.solutions)

    def __getitem__(self, index: int | str) -> Any:
        return self._all()[index] if isinstance(index, str) else self.solutions[index]

    def _summary(self) -> str:
        return f"{len(self)} found"


class Spectrum(_Fields):
    """The lowest eigenvalues.

    spectrum[0]["y"] is the first eigenfunction, as a function. The attributes are the fields of the command's JSON, in
    which `eigenfunctions` has the values at `x`.
    """

    eigenvalues: np.ndarray
    error_estimates: np.ndarray
    x: np.ndarray
    eigenfunctions: list[dict[str, np.ndarray]]

    _modes: list[_core.Found] | None = None

    def _converted(self, fields: dict[str, Any], found: Iterator[_core.Found]) -> dict[str, Any]:
        self._modes = [next(found) for _ in fields["eigenfunctions"]]
        return {**_arrays({**fields, "eigenfunctions": None}),
                "eigenfunctions": [_arrays(each) for each in fields["eigenfunctions"]]}

    def __len__(self) -> int:
        return len(self.eigenvalues)

    def __getitem__(self, index: int | str) -> Any:
        if isinstance(index, str):
            return self._all()[index]
        if len(self.eigenvalues) and not self.eigenfunctions:
            raise KeyError("with values_only there are no eigenfunctions")
        names = self.eigenfunctions[index]
        if self._modes is None:
            raise KeyError("a pickled spectrum has no functions, only their values at x: use eigenfunctions")
        return {name: _curves_in(self._modes[index], name) for name in names}

    def _summary(self) -> str:
        return np.array2string(self.eigenvalues, precision=10, threshold=12, max_line_width=1000)


class Sweep(_Fields):
    """Solutions along a parameter: `points`, `folds` and `branch_points` are lists of Result, each with its `value`.

    From eigen(over=...) there are only `points`, each a Spectrum.
    """

    parameter: str
    points: list[Any]
    folds: list[Result]
    branch_points: list[Result]

    def _converted(self, fields: dict[str, Any], found: Iterator[_core.Found]) -> dict[str, Any]:
        kind = Result if "folds" in fields else Spectrum
        lists = [name for name in ("points", "folds", "branch_points") if name in fields]
        return {**fields, **{name: [kind._part(each, found) for each in fields[name]] for name in lists}}

    def __getitem__(self, name: str) -> Any:
        return self._all()[name]

    def _summary(self) -> str:
        parts = [f"{len(self.points)} points along {self.parameter}"]
        for name in "folds", "branch_points":
            if values := [f"{point.value:.10g}" for point in self._all().get(name, ())]:
                parts.append(f"{name.replace('_', ' ')} at {', '.join(values)}")
        return "; ".join(parts)
