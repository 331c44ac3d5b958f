"""solve, eigen and sweep."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._flags import flags_of
from ._plugins import registry_for
from ._problem import Problem
from ._results import NotSolved, Result, Solutions, Spectrum, Sweep

Path: TypeAlias = "str | os.PathLike[str]"
Method: TypeAlias = "str | type | None"
Plugins: TypeAlias = "Path | type | Sequence[Path | type] | None"
Values: TypeAlias = "Mapping[str, Any] | str | None"
Start: TypeAlias = "Result | Mapping[str, ArrayLike] | Path | None"


@lru_cache(maxsize=256)
def _from_catalogue(name: str, registry: _core.Registry) -> _core.Source:
    return _core.source_named(name, registry, True)


def _source_of(problem: Any, registry: _core.Registry) -> _core.Source:
    if isinstance(problem, Problem):
        return problem._source
    if not isinstance(problem, (str, os.PathLike)):
        raise ValueError(f"a problem is a Problem, a path or a name in the catalogue, not {type(problem).__name__}.")
    name = problem if isinstance(problem, str) else os.fsdecode(problem)
    # A file of the user's may change between two calls.
    is_name = "/" not in name and not os.access(name, os.F_OK) and not os.access(name + ".toml", os.F_OK)
    return _from_catalogue(name, registry) if is_name else _core.source_named(name, registry, False)


def _start_file_text(start: Result | Mapping[str, ArrayLike]) -> str:
    columns: Any = {"x": start.x, **start.values, **start.unknowns} if isinstance(start, Result) else start
    if "x" not in columns:
        raise ValueError('start needs the points as "x", and the values there under the name of each function.')
    lists = {name: [value if np.isfinite(value) else None for value in np.ravel(column).astype(float).tolist()]
             for name, column in columns.items()}
    return json.dumps({"x": lists["x"], "values": lists})


def _ask_from_start(command: str, source: _core.Source, registry: _core.Registry,
                    keywords: dict[str, Any]) -> tuple[_core.Reply, BaseException | None]:
    start = keywords.pop("start")
    if isinstance(start, Result):
        if start.status != "solved":
            raise ValueError("start is the result of a solve that failed.")
        if (found := start._solution()) is not None:
            return _core.ask(command, source, registry, flags_of(keywords), found)
    with tempfile.NamedTemporaryFile("w", prefix="start-") as file:
        print(_start_file_text(start), file=file, flush=True)
        return _core.ask(command, source, registry, flags_of({**keywords, "start": file.name}), None)


def _ask(command: str, arguments: dict[str, Any], kind: type) -> Any:
    keywords = {name: value for name, value in arguments.items() if value is not None and value is not False}
    registry = registry_for(keywords)
    source = _source_of(keywords.pop("problem", None), registry)
    if "start" in keywords and isinstance(keywords["start"], (Result, Mapping)):
        reply, interruption = _ask_from_start(command, source, registry, keywords)
    else:
        reply, interruption = _core.ask(command, source, registry, flags_of(keywords), None)
    result = kind()
    result._reply = reply
    if interruption is not None:
        setattr(interruption, "result", result)
        raise interruption
    if not reply.solved():
        raise NotSolved(result.message, result)
    return result


def solve(problem: Problem | Path, *, tol: float | None = None, set: Values = None, at: ArrayLike | None = None,
          intervals: int | None = None, max_intervals: int | None = None, discretization: Method = None,
          mesh: Method = None, nonlinear: Method = None, linear: Method = None, plugins: Plugins = None,
          start: Start = None, continue_: Values = None, manufactured: Values = None, all: bool = False,
          plot: Path | None = None, trace: bool = False, repeat: int | None = None,
          threads: int | None = None) -> Any:
    """Solves a Problem, a problem file or a problem of the catalogue, and returns a Result.

    tol: the largest true error, relative to each quantity's size (1e-6).
    set: other values for parameters, as {"h": 0.1}.
    at: the points of result.x and result.values (the mesh).
    intervals: solve on so many intervals, and do not adapt. max_intervals: where adaptation gives up.
    discretization, mesh, nonlinear, linear: a method with its options, as "collocation:stages=4", or a class.
    plugins: files, folders and classes with more methods.
    start: an earlier Result, its file, or arrays as {"x": x, "y": y}, to start from.
    continue_: lead the solution from this value of a parameter, as {"eps": 1}.
    manufactured: add the source terms that make these the solution, as {"y": "sin(x)"}.
    all: look for every solution, and return Solutions.
    plot: an SVG file to draw. trace: show the iterations on standard error. repeat: time so many solves.
    threads: how many a large system may use (1).

    Raises NotSolved if there is no answer that can be trusted, and ValueError for bad input.
    """
    return _ask("solve", locals(), Solutions if all else Result)


def eigen(problem: Problem | Path, *, count: int | None = None, tol: float | None = None, set: Values = None,
          over: Values = None, at: ArrayLike | None = None, intervals: int | None = None,
          max_intervals: int | None = None, discretization: Method = None, mesh: Method = None,
          nonlinear: Method = None, linear: Method = None, plugins: Plugins = None, plot: Path | None = None,
          trace: bool = False, repeat: int | None = None, values_only: bool = False,
          threads: int | None = None) -> Any:
    """Finds the lowest eigenvalues and their eigenfunctions, and returns a Spectrum.

    count: how many (6).
    values_only: leave out the eigenfunctions, which is much faster.
    over: as for sweep(). The result is then a Sweep, whose points are spectra.

    The other keywords, and what is raised, are as for solve().
    """
    return _ask("eigen", locals(), Sweep if over else Spectrum)


def sweep(problem: Problem | Path, *, over: Mapping[str, Any] | str, until: str | None = None, switch: bool = False,
          show: str | Sequence[str] | None = None, max_points: int | None = None, tol: float | None = None,
          set: Values = None, at: ArrayLike | None = None, intervals: int | None = None,
          max_intervals: int | None = None, discretization: Method = None, mesh: Method = None,
          nonlinear: Method = None, linear: Method = None, plugins: Plugins = None, start: Start = None,
          plot: Path | None = None, trace: bool = False, repeat: int | None = None,
          threads: int | None = None) -> Sweep:
    """Follows a solution through a parameter.

    over: {"lambda": (0, 4)}, with a tuple of two, is a range, which is followed round every fold. With a list or an
        array it solves at just those values.
    until: end a branch where this first holds, as "y(0.5) > 10".
    switch: also follow the branches that cross.
    show: what the diagram draws: a point value, an output or a norm.
    max_points: where it gives up (5000).

    The other keywords are as for solve(). If it ends early, NotSolved or KeyboardInterrupt has the points so far as its
    `result`.
    """
    return _ask("sweep", locals(), Sweep)
