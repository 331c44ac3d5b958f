"""The `sol` of solve_bvp."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def _derivative_at(coefficients: np.ndarray, distance: np.ndarray, nu: int) -> np.ndarray:
    """Of polynomials indexed [power, point, function], the highest power first. The result is [function, point]."""
    for _ in range(nu):
        coefficients = coefficients[:-1] * np.arange(len(coefficients) - 1, 0, -1)[:, None, None]
    total = np.zeros(coefficients.shape[1:], coefficients.dtype)
    for term in coefficients:
        total = total * distance[:, None] + term
    return total.T


class _WithoutSciPy:
    """As much of scipy.interpolate.PPoly as evaluating takes."""

    axis, extrapolate = 1, True
    c: np.ndarray
    x: np.ndarray

    @classmethod
    def construct_fast(cls, c: np.ndarray, x: np.ndarray, extrapolate: bool, axis: int) -> Any:
        self = cls()
        self.c, self.x = c, x
        return self

    def __call__(self, x: ArrayLike, nu: int = 0, extrapolate: bool | None = None) -> np.ndarray:
        points = np.asarray(x, dtype=float).ravel()
        pieces = np.searchsorted(self.x[1:-1], points, side="right")
        values = _derivative_at(self.c[:, pieces], points - self.x[pieces], nu)
        values[:, (points < self.x[0]) | (points > self.x[-1])] = np.nan
        return values.reshape(len(values), *np.shape(x))


try:
    from scipy.interpolate import PPoly
except ImportError:
    PPoly = _WithoutSciPy  # type: ignore[assignment,misc]


class Piecewise(PPoly):
    """A polynomial on each interval of `x`. sol(x, nu) has one row for the nu-th derivative of each function.

    Beyond an end it goes on as the cubic with the values and slopes at the last two nodes, as SciPy's solutions do. Its
    own polynomials have too high a degree for that.
    """

    def __call__(self, x: ArrayLike, nu: int = 0, extrapolate: Any = None) -> np.ndarray:
        values = super().__call__(x, nu, extrapolate)
        goes_on = self.extrapolate if extrapolate is None else extrapolate
        if not goes_on or goes_on == "periodic" or self.axis != 1:
            return values
        points = np.asarray(x, dtype=float)
        for piece, is_beyond in (0, points < self.x[0]), (len(self.x) - 2, points > self.x[-1]):
            if is_beyond.any():
                values[:, is_beyond] = _derivative_at(self._cubic(piece), points[is_beyond] - self.x[piece], nu)
        return values

    def _cubic(self, piece: int) -> np.ndarray:
        h = self.x[piece + 1] - self.x[piece]
        ends = np.array([0, h])
        (y0, y1), (s0, s1) = (_derivative_at(self.c[:, [piece, piece]], ends, nu).T for nu in (0, 1))
        secant = (y1 - y0) / h
        return np.array([(s0 + s1 - 2 * secant) / h**2, (3 * secant - 2 * s0 - s1) / h, s0, y0])[:, None]
