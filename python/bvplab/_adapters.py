"""Between the classes of bvplab.methods and python/src/methods.cpp, which calls what is here by name."""

from __future__ import annotations

import copy
import dataclasses
import inspect
import os
import sys
import traceback
import types
from typing import Any

import numpy as np

from . import _core, methods
from ._views import GiveUp, Matrix, NonlinearTask, Solution, StandardProblem, numbers

files_being_read: list[str] = []


def _vector(result: Any, what: str) -> np.ndarray:
    if result is None:
        raise ValueError(f"{what}() returns nothing, but must return an array.")
    return numbers(result).ravel()


class _Adapter:
    def __init__(self, method: Any) -> None:
        self._method = method

    def declared(self, name: str) -> Any:
        value = getattr(self._method, name)
        if name == "order":
            return tuple(np.broadcast_to(value, 2).astype(int).tolist())
        return type(getattr(self.base, name))(value)

    base: type


class _System:
    def __init__(self, method: methods.Discretization, view: _core.ProblemView, mesh: _core.Mesh) -> None:
        self._method = method = copy.copy(method)
        method.problem, method.x, method._mesh = StandardProblem(view), mesh.nodes(), mesh
        method.condition_nodes = [mesh.node_at(x) for x in method.problem.condition_points]
        method.prepare()
        self.quantities = _vector(method.quantities(), "quantities").astype(int).tolist()
        most = method.problem.state_count + method.problem.unknown_count - 1
        if not self.quantities or min(self.quantities) < 0 or max(self.quantities) > most:
            raise ValueError(f"start() must return some numbers, and quantities() one from 0 to {most} for each.")

    def start(self, guess: _core.Solution) -> np.ndarray:
        return _vector(self._method.start(Solution(guess)), "start")

    def residual(self, u: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            return _vector(self._method.residual(u), "residual")

    def solution(self, u: np.ndarray) -> _core.Solution:
        solution = self._method.solution(u)
        if not isinstance(solution, Solution):
            raise ValueError("solution() must return what from_nodes(), from_elements() or from_samples() makes.")
        return solution._solution

    def depends_on(self, row: int) -> list[int]:
        size = len(self.quantities)
        given = self._method.depends_on(row)
        entries = list(range(size)) if given is None else sorted({int(entry) for entry in given})
        if entries and (entries[0] < 0 or entries[-1] >= size):
            raise ValueError(f"depends_on({row}) has entries from {entries[0]} to {entries[-1]}, and u has {size}.")
        return entries

    def jacobian(self, u: np.ndarray) -> np.ndarray | None:
        with np.errstate(all="ignore"):
            given = self._method.jacobian(u)
        if given is None:
            return None
        if hasattr(given, "tocoo"):
            given = given.tocoo()
            given = given.row, given.col, given.data
        if not isinstance(given, tuple):
            dense = numbers(given)
            if dense.shape != (len(u), len(u)):
                raise ValueError(f"jacobian() must have the shape {(len(u), len(u))}, not {dense.shape}.")
            given = *np.nonzero(dense), dense[np.nonzero(dense)]
        table = np.column_stack([numbers(column).ravel() for column in given])
        if table.shape[1] != 3 or not ((table[:, :2] >= 0) & (table[:, :2] < len(u))).all():
            raise ValueError(f"jacobian() must give (rows, columns, values), with indices from 0 to {len(u) - 1}.")
        return numbers(table[table[:, 2] != 0])


class _Discretization(_Adapter):
    base = methods.Discretization

    def why_not(self, view: _core.ProblemView) -> str | None:
        return self._method.why_not(StandardProblem(view)) or None

    def own_nodes(self, view: _core.ProblemView, intervals: int) -> list[float]:
        return _vector(self._method.own_nodes(StandardProblem(view), intervals), "own_nodes").tolist()

    def discretize(self, view: _core.ProblemView, mesh: _core.Mesh) -> _System:
        return _System(self._method, view, mesh)


class _MeshFamily(_Adapter):
    base = methods.MeshFamily

    def why_not(self, view: _core.ProblemView, intervals: int) -> str | None:
        return self._method.why_not(StandardProblem(view), intervals) or None

    def nodes(self, view: _core.ProblemView, intervals: int) -> list[float]:
        return _vector(self._method.nodes(StandardProblem(view), intervals), "nodes").tolist()


def _fault_of(failure: GiveUp | np.linalg.LinAlgError) -> _core.Fault:
    return failure._status if isinstance(failure, GiveUp) else _core.Status.singular, str(failure)


class _NonlinearSolver(_Adapter):
    base = methods.NonlinearSolver

    def solve(self, view: _core.TaskView, u: np.ndarray) -> tuple[np.ndarray, _core.Fault]:
        task = NonlinearTask(view, u)
        try:
            with np.errstate(all="ignore"):
                return _vector(self._method.solve(task, u), "solve"), None
        except (GiveUp, np.linalg.LinAlgError) as failure:
            return task._last, _fault_of(failure)


class _LinearSolver(_Adapter):
    base = methods.LinearSolver

    @staticmethod
    def _matrix(structure: str, table: np.ndarray, scales: np.ndarray) -> Matrix:
        return Matrix(len(scales), structure, table[:, 0].astype(int), table[:, 1].astype(int), table[:, 2], scales)

    def why_not(self, *matrix: Any) -> str | None:
        return self._method.why_not(self._matrix(*matrix)) or None

    def prepare(self, *matrix: Any) -> _core.Fault:
        try:
            with np.errstate(all="ignore"):
                self._method.prepare(self._matrix(*matrix))
        except (GiveUp, np.linalg.LinAlgError) as failure:
            return _fault_of(failure)
        return None

    def solve(self, b: np.ndarray) -> tuple[np.ndarray, _core.Fault]:
        try:
            with np.errstate(all="ignore"):
                return _vector(self._method.solve(b), "solve"), None
        except (GiveUp, np.linalg.LinAlgError) as failure:
            return b, _fault_of(failure)


_KINDS: dict[str, type[_Adapter]] = {"discretization": _Discretization, "mesh": _MeshFamily,
                                     "nonlinear": _NonlinearSolver, "linear": _LinearSolver}


@dataclasses.dataclass(frozen=True)
class Description:
    method: type
    kind: str
    name: str
    summary: str
    variants: list[str]
    version: str
    options: list[Any]

    def make(self, values: dict[str, Any]) -> _Adapter:
        method: Any = object.__new__(self.method)
        vars(method).update(values)
        method.__init__()
        return _KINDS[self.kind](method)


def describe(method: Any) -> Description:
    kinds = [kind for kind, adapter in _KINDS.items() if issubclass(method, adapter.base)]
    if len(kinds) != 1:
        raise ValueError(f"{method.__name__} must derive from one of the four classes of methods in bvplab.methods.")
    if not isinstance(vars(method).get("name"), str):
        raise ValueError(f'{method.__name__} needs a name, as in: name = "{method.__name__.lower()}"')
    if kinds == ["discretization"] and not hasattr(method, "order"):
        raise ValueError(f"{method.__name__} needs its order, as in: order = 2")
    options = [dataclasses.replace(value, name=name) for name, value in inspect.getmembers(method)
               if isinstance(value, methods._Option)]
    summary = (method.__doc__ or method.__name__).strip().partition("\n")[0].removesuffix(".")
    return Description(method, kinds[0], method.name, summary, list(method.variants), str(method.version), options)


def descriptions_in(file: str) -> list[Description]:
    """Runs the file afresh, as a script would be, so that an edit counts and a module beside it is found."""
    if not os.path.isfile(file):
        raise ValueError(f"there is no file {file}.")
    file = os.path.abspath(file)
    module = types.ModuleType(f"bvplab_plugin_{os.path.basename(file)[:-3]}")
    module.__file__ = file
    sys.modules[module.__name__] = module
    sys.path.insert(0, os.path.dirname(file))
    files_being_read.append(file)
    try:
        with open(file, "rb") as source:
            exec(compile(source.read(), file, "exec", dont_inherit=True), vars(module))
    finally:
        files_being_read.pop()
        sys.path.remove(os.path.dirname(file))
    classes = [each for each in dict.fromkeys(item for item in vars(module).values() if isinstance(item, type))
               if issubclass(each, methods._Method) and each.__module__ == module.__name__]
    if not classes:
        raise ValueError(f"{file} defines no method: no class that derives from one in bvplab.methods.")
    # A class without a name of its own is a base of the others.
    return [describe(each) for each in [each for each in classes if "name" in vars(each)] or classes]


def descriptions_or_fault(file: str) -> list[Description] | str:
    try:
        return descriptions_in(file)
    except (Exception, SystemExit) as error:
        frames = error.__traceback__
        while frames is not None and frames.tb_frame.f_code.co_filename == __file__:
            frames = frames.tb_next
        if frames is None and isinstance(error, ValueError):
            return str(error)
        return f"{file} cannot be loaded.\n" + "".join(traceback.format_exception(type(error), error, frames)).rstrip()
