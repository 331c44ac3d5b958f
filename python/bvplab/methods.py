"""Methods in Python. Each is a class that derives from one of the four here, and has a `name`.

The first line of its docstring is its summary. `plugins="FILE.py"` and `--plugins FILE.py` load the classes of a file.
"bvplab plugin new KIND NAME --python" writes one that works.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._views import GiveUp, Matrix, NonlinearTask, Solution, StandardProblem, numbers

__all__ = ["Discretization", "GiveUp", "LinearSolver", "Matrix", "MeshFamily", "NonlinearSolver", "NonlinearTask",
           "Solution", "StandardProblem", "option"]

_Value = TypeVar("_Value", int, float, str)


@dataclass(frozen=True)
class _Option:
    default: Any
    help: str
    choices: list[str]
    least: float
    most: float
    name: str = ""


def option(default: _Value, help: str = "", *, choices: Sequence[str] = (), least: float = -inf,
           most: float = inf) -> _Value:
    """Declares an option in a class, as `omega = option(1.0, "the weight", least=0)`. It is set as NAME:omega=1.5.

    The default gives its type. An instance has the value as its attribute.
    """
    if not isinstance(default, (int, float, str)):
        raise TypeError(f"an option is an int, a float or a str, not {type(default).__name__}.")
    return cast(_Value, _Option(default, help, list(choices), float(least), float(most)))


class _Method:
    name: str
    version = ""
    variants: Sequence[str] = ()  #: The options with which a study runs it, such as "stages=2".


class _Labels(Solution):
    """A guess in which each quantity has the constant value of its number, from 1."""

    def __init__(self, problem: StandardProblem) -> None:
        self._states = np.arange(1.0, problem.state_count + 1)
        self._unknowns = problem.state_count + np.arange(1.0, problem.unknown_count + 1)

    @property
    def unknowns(self) -> np.ndarray:
        return self._unknowns

    def __call__(self, x: ArrayLike) -> np.ndarray:
        return np.repeat(self._states[:, None], np.size(x), axis=1)


class Discretization(_Method):
    """Turns a problem and a mesh into equations r(u) = 0. Only `order` and residual() are required.

    Each mesh gets a copy of the method, with `problem`, the nodes `x`, and `condition_nodes`, the indices of the
    condition points among them. By default u holds the states at each node in turn, and then the unknown constants.
    Error control, mesh adaptation, continuation and eigenvalues come from the framework.
    """

    order: int | tuple[int, int]  #: A pair gives that at the nodes and that between them.
    needs_uniform_mesh = False
    derivative_order = 0  #: The order of the derivatives among the states, if it is lower.
    logarithm_power = 0  #: The error falls as N^-order (ln N)^logarithm_power.
    is_exponential = False  #: N stands for a degree, and the error falls faster than any power of it.
    is_uniform = False  #: On a Shishkin mesh it keeps its order, however thin the layer.

    problem: StandardProblem
    x: np.ndarray
    condition_nodes: list[int]
    _mesh: _core.Mesh

    def why_not(self, problem: StandardProblem) -> str | None:
        """Why the method cannot take this problem, or None if it can."""
        return None

    def own_nodes(self, problem: StandardProblem, intervals: int) -> ArrayLike:
        """The nodes of a method that places them itself. It also gets them bisected, and a few equal intervals."""
        return ()

    def prepare(self) -> None:
        """Called once on each mesh, before all that follows."""

    def start(self, guess: Solution) -> ArrayLike:
        """The u that best represents a guess."""
        return np.concatenate([guess(self.x).T.ravel(), guess.unknowns])

    def residual(self, u: np.ndarray) -> ArrayLike:
        """As many numbers as u has."""
        raise NotImplementedError(f"{type(self).__name__} has no residual()")

    def depends_on(self, row: int) -> Iterable[int] | None:
        """The entries of u that a row reads. With None, for all, a Jacobian costs 2 len(u) residuals."""
        return None

    def jacobian(self, u: np.ndarray) -> Any:
        """A dense array, one of scipy.sparse, or a tuple (rows, columns, values). With None it is differenced."""
        return None

    def solution(self, u: np.ndarray) -> Solution:
        """The function that u stands for. The default interpolates between the nodes, at two orders above its own."""
        z, p = self.unpack(u)
        return self.from_nodes(z, int(np.max(self.order)) + 2, p)

    def quantities(self) -> ArrayLike:
        """For each entry of u, the state, or after those the unknown, whose units it has.

        The default sees which of them start() puts there.
        """
        labels = np.rint(numbers(self.start(_Labels(self.problem))).ravel())
        is_label = (labels >= 1) & (labels <= self.problem.state_count + self.problem.unknown_count)
        return np.where(is_label, labels - 1, 0)

    def unpack(self, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For a u that goes node by node: the values with a column per node, and the unknown constants."""
        first_unknown = len(u) - self.problem.unknown_count
        return u[:first_unknown].reshape(len(self.x), -1).T, u[first_unknown:]

    def points(self, fraction: float) -> np.ndarray:
        """The point at this fraction of each interval. At a breakpoint it keeps to the interval's side of a jump."""
        return self._mesh.points(fraction)

    def from_nodes(self, values: ArrayLike, order: int, p: ArrayLike = ()) -> Solution:
        """Interpolates to an order. `values` has a column per node, and a row per state or per function."""
        return Solution(self.problem._view.from_nodes(self._mesh, numbers(np.transpose(values)), order, numbers(p)))

    def from_elements(self, values: ArrayLike, degree: int = 1, p: ArrayLike = ()) -> Solution:
        """The continuous piecewise polynomial through values at equally spaced points, with a row per function."""
        return Solution(self.problem._view.from_elements(self._mesh, numbers(np.transpose(values)), degree, numbers(p)))

    def from_samples(self, values: ArrayLike, fractions: ArrayLike, p: ArrayLike = ()) -> Solution:
        """Interpolates values that are indexed [state or function, interval, fraction]."""
        by_interval = numbers(np.moveaxis(numbers(values), 0, -1))
        return Solution(self.problem._view.from_samples(self._mesh, by_interval, numbers(fractions), numbers(p)))


class MeshFamily(_Method):
    """Places the nodes for any number of intervals."""

    has_logarithm = False  #: The widths that set the error fall as ln(N) / N.

    def why_not(self, problem: StandardProblem, intervals: int) -> str | None:
        """Why it has no such mesh, or None if it has."""
        return None

    def nodes(self, problem: StandardProblem, intervals: int) -> ArrayLike:
        """intervals + 1 increasing nodes, from problem.left to problem.right."""
        raise NotImplementedError(f"{type(self).__name__} has no nodes()")


class NonlinearSolver(_Method):
    """Drives a residual to zero."""

    uses_linear_solver = True  #: False if it never calls task.linearize().

    def solve(self, task: NonlinearTask, u: np.ndarray) -> ArrayLike:
        """Returns the root that it finds from the start u, or raises GiveUp. The framework checks the root."""
        raise NotImplementedError(f"{type(self).__name__} has no solve()")


class LinearSolver(_Method):
    """Solves A x = b: prepare once, solve often. Either may raise GiveUp, or NumPy's LinAlgError."""

    iterations = 0  #: Of the last solve, if it iterates.

    def why_not(self, a: Matrix) -> str | None:
        """Why it cannot take matrices of this structure, or None if it can. The values are not yet set."""
        return None

    def prepare(self, a: Matrix) -> None:
        raise NotImplementedError(f"{type(self).__name__} has no prepare()")

    def solve(self, b: np.ndarray) -> ArrayLike:
        """About six correct digits suffice: the caller refines."""
        raise NotImplementedError(f"{type(self).__name__} has no solve()")
