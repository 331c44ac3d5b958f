"""What a method is given. bvplab.methods offers these names."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core


def numbers(values: ArrayLike) -> np.ndarray:
    return np.ascontiguousarray(values, dtype=float)


class GiveUp(Exception):
    """A solver raises this, with the reason, when it fails. The framework may then try another start or mesh."""

    def __init__(self, message: str, *, is_singular: bool = False) -> None:
        super().__init__(message)
        self._status = _core.Status.singular if is_singular else _core.Status.not_converged


def _unless_fault(values: np.ndarray, fault: _core.Fault) -> np.ndarray:
    if fault is None:
        return values
    failure = GiveUp(fault[1])
    failure._status = fault[0]
    raise failure


class StandardProblem:
    """The system u_i^(m_i) = f_i(x, z, p) with conditions g = 0, on a finite interval, into which all problems turn.

    The states z are each function followed by its derivatives below its order; an array of them has a row per state and
    a column per point. p holds the unknown constants. It is valid only until the solve ends.

    interval: the ends, and the breakpoints between them. left, right: the ends.
    orders: one for each function. state_count: their sum. unknown_count: the length of p.
    condition_points: where the conditions read the states.
    condition_inputs: for each condition, what it reads of the states at each of those points in turn, and then of p.
    is_linear, parameters.
    """

    def __init__(self, view: _core.ProblemView) -> None:
        self._view = view
        shape = view.shape()
        self.interval: list[float] = shape["interval"]
        self.left, self.right = self.interval[0], self.interval[-1]
        self.orders: list[int] = shape["orders"]
        self.state_count = sum(self.orders)
        self.unknown_count: int = shape["unknown_count"]
        self.condition_points: list[float] = shape["condition_points"]
        self.condition_inputs: list[list[int]] = shape["condition_inputs"]
        self.is_linear: bool = shape["is_linear"]
        self.parameters: dict[str, float] = shape["parameters"]
        self._dependences = np.array(shape["dependences"], dtype=int).reshape(-1, 2).T
        self._highest_states = np.cumsum(self.orders) - 1

    @property
    def has_singular_end(self) -> bool:
        """Whether f is unbounded or undefined at an end, so that a method must not evaluate it there."""
        return self._view.has_singular_end()

    def f(self, x: ArrayLike, z: ArrayLike, p: ArrayLike = ()) -> np.ndarray:
        """The highest derivatives: a row per function. They are not finite outside the domain of f."""
        return self._view.evaluate(numbers(x), self._states(z, np.size(x)), numbers(p), False)

    def slopes(self, x: ArrayLike, z: ArrayLike, p: ArrayLike = ()) -> np.ndarray:
        """The first-order form z' = F(x, z, p): a row per state."""
        slopes = np.roll(self._states(z, np.size(x)), -1, axis=0)
        slopes[self._highest_states] = self.f(x, z, p)
        return slopes

    def f_jacobian(self, x: ArrayLike, z: ArrayLike, p: ArrayLike = ()) -> np.ndarray:
        """Indexed [function, state or unknown, point]."""
        jacobian = np.zeros((len(self.orders), self.state_count + self.unknown_count, np.size(x)))
        entries = self._view.evaluate(numbers(x), self._states(z, np.size(x)), numbers(p), True)
        jacobian[tuple(self._dependences)] = entries
        return jacobian

    def conditions(self, z: ArrayLike, p: ArrayLike = ()) -> np.ndarray:
        """g, from the states at the condition points."""
        return self._view.conditions(self._condition_values(z, p), False)

    def conditions_jacobian(self, z: ArrayLike, p: ArrayLike = ()) -> np.ndarray:
        """A row per condition, with the columns that condition_inputs counts."""
        return self._view.conditions(self._condition_values(z, p), True)

    def conservative_form(self, x: ArrayLike) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray] | None:
        """k, b, c and f of -(k u')' + b u' + c u = f at the points, or None if the problem has no such form."""
        return self._view.conservative_form(numbers(x))

    def _states(self, z: ArrayLike, points: int) -> np.ndarray:
        states = numbers(z)
        if states.shape != (self.state_count, points):
            raise ValueError(f"z must have a row for each of the {self.state_count} states, and a column for each of "
                             f"the {points} points, not the shape {states.shape}.")
        return states

    def _condition_values(self, z: ArrayLike, p: ArrayLike) -> np.ndarray:
        return np.concatenate([self._states(z, len(self.condition_points)).T.ravel(), numbers(p)])


class Solution:
    """A continuous solution. solution(x) has a row per state, and `unknowns` is p."""

    def __init__(self, solution: _core.Solution) -> None:
        self._solution = solution

    @property
    def unknowns(self) -> np.ndarray:
        return self._solution.unknowns()

    def __call__(self, x: ArrayLike) -> np.ndarray:
        return self._solution.states(numbers(x).ravel())


class NonlinearTask:
    """The equations r(u) = 0, with the chosen linear solver, a goal, and a norm that does not depend on units.

    is_linear: one linearization serves throughout.
    is_tentative: the framework has a better start to fall back on, so give up early.
    tolerance: the goal, as norm() measures.
    """

    def __init__(self, view: _core.TaskView, start: np.ndarray) -> None:
        self._view, self._last = view, start.copy()
        self.is_linear, self.is_tentative, self.tolerance = view.is_linear(), view.is_tentative(), view.tolerance()

    def residual(self, u: ArrayLike) -> np.ndarray:
        """It is not finite where the equations cannot be evaluated."""
        return self._view.residual(numbers(u))

    def linearize(self, u: ArrayLike) -> np.ndarray:
        """Has the linear solver prepare the Jacobian J at u, and returns the residual there. May raise GiveUp."""
        return _unless_fault(*self._view.linearize(numbers(u)))

    def solve(self, r: ArrayLike) -> np.ndarray:
        """The x of J x = r. Newton's next iterate is u - x. May raise GiveUp."""
        return _unless_fault(*self._view.solve(numbers(r)))

    def rescale(self, u: ArrayLike, step: ArrayLike) -> None:
        """Sets the norm's scales from an iterate and the correction about to be made."""
        self._view.rescale(numbers(u), numbers(step))

    def norm(self, v: ArrayLike) -> float:
        """The largest change that v makes in any quantity, relative to that quantity's scale."""
        return self._view.norm(numbers(v))

    def finish(self, u: ArrayLike, step: ArrayLike) -> np.ndarray | None:
        """The root, if the step that solve() made from the residual at u is small enough. Else None."""
        return self._view.finish(numbers(u), numbers(step))

    def report(self, u: ArrayLike, change: float = np.nan, damping: float = 1) -> None:
        """Counts an iteration, and shows it with trace. `change` is the norm of its correction."""
        self._last = np.array(u, dtype=float)
        self._view.report(self._last, change, damping)


@dataclass(frozen=True)
class Matrix:
    """A square matrix, as its stored entries in order of rows.

    structure: in words, such as "tridiagonal". column_scales: a typical magnitude of each unknown.
    """

    size: int
    structure: str
    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray
    column_scales: np.ndarray

    def dense(self) -> np.ndarray:
        matrix = np.zeros((self.size, self.size))
        matrix[self.rows, self.columns] = self.values
        return matrix

    def __matmul__(self, x: Any) -> np.ndarray:
        return np.bincount(self.rows, self.values * np.asarray(x)[self.columns], self.size)
