"""A stand-in for scipy.integrate.solve_bvp."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._callbacks import Callback, Callbacks, DomainGuard, RealSystem, SplitSystem, stacked, unstacked
from ._piecewise import Piecewise

_LEAST_TOLERANCE = 100 * np.finfo(float).eps
_MOST_NODES = 10**9
_SOLVED, _TOO_COARSE, _NOT_FOUND, _MISSES_CONDITIONS = range(4)
# Scripts look for the first two, which are SciPy's.
_VERDICTS = ("The algorithm converged to the desired accuracy", "The maximum number of mesh nodes is exceeded",
             "No solution that can be trusted was found", "The tolerance of the boundary conditions is not met")


class BVPResult(dict[str, Any]):
    """What solve_bvp returns. Its fields are both attributes and keys."""

    sol: Piecewise
    p: np.ndarray | None
    x: np.ndarray
    y: np.ndarray
    yp: np.ndarray
    rms_residuals: np.ndarray
    niter: int
    status: int
    message: str
    success: bool
    error_estimate: float

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        with np.printoptions(precision=4, threshold=10, edgeitems=2):
            return "\n".join(f"{name:>14}: {value}".replace("\n", "\n" + 16 * " ") for name, value in self.items())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))


def _checked_arrays(x: Any, y: Any, p: Any, singular: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray, Any]:
    x = np.array(x, dtype=float)
    if x.ndim != 1:
        raise ValueError("`x` must be 1 dimensional.")
    if len(x) < 2 or not (x[1:] > x[:-1]).all():
        raise ValueError("`x` must be strictly increasing, with two nodes or more.")
    if not np.isfinite(x[-1] - x[0]):
        raise ValueError("`x` must be finite. A bvplab.Problem may have an infinite end.")
    dtype = complex if np.iscomplexobj(y) else float
    y, p = np.array(y, dtype=dtype, order="C"), np.array(() if p is None else p, dtype=dtype)
    if y.ndim != 2 or len(y) == 0:
        raise ValueError("`y` must be 2 dimensional, with a row for each function.")
    if y.shape[1] != len(x):
        raise ValueError(f"`y` must have {len(x)} columns, one for each node, not {y.shape[1]}.")
    if p.ndim != 1:
        raise ValueError("`p` must be 1 dimensional.")
    if not np.isfinite(p).all():
        raise ValueError("`p` must be finite.")
    y[~np.isfinite(y)] = 0
    if singular is not None and (singular := np.asarray(singular, dtype=dtype)).shape != (len(y), len(y)):
        raise ValueError(f"`S` must have the shape {(len(y), len(y))}, not {singular.shape}.")
    return x, y, p, singular


class _Table:
    """Prints a row for each mesh."""

    def __init__(self) -> None:
        self._rows = 0
        print(*(f"{title:^16}" for title in ("Iteration", "Max residual", "Max BC residual", "Total nodes")))

    def __call__(self, nodes: int, residual: float, condition_residual: float) -> None:
        self._rows += 1
        print(f"{self._rows:^16} {residual:^16.2e} {condition_residual:^16.2e} {nodes:^16}")


def _result_of(fields: dict[str, Any], is_complex: bool) -> BVPResult:
    if is_complex:
        fields.update({name: unstacked(fields[name]) for name in ("y", "yp", "p")},
                      coefficients=unstacked(fields["coefficients"], axis=2))
    status = fields["status"]
    return BVPResult(
        message=_VERDICTS[status] + (f": {fields['message']}." if fields["message"] else "."),
        success=status == _SOLVED, status=status,
        sol=Piecewise.construct_fast(fields["coefficients"], fields["x"].copy(), extrapolate=True, axis=1),
        p=fields["p"] if len(fields["p"]) else None,
        **{name: fields[name] for name in ("x", "y", "yp", "rms_residuals", "niter", "error_estimate")})


def solve_bvp(fun: Callback, bc: Callback, x: ArrayLike, y: ArrayLike, p: ArrayLike | None = None,
              S: ArrayLike | None = None, fun_jac: Callback | None = None, bc_jac: Callback | None = None,
              tol: float = 1e-3, max_nodes: int = 1000, verbose: int = 0, bc_tol: float | None = None) -> BVPResult:
    """Solves y' = fun(x, y, p) + S y / (x - a) on [a, b], with bc(y(a), y(b), p) = 0, as SciPy's solve_bvp does.

    fun: gets the points x, shape (m,), the n functions there, shape (n, m), and p if that is given. It returns the
        slopes, shape (n, m). The points come in any order, and each column must depend on its own point alone.
    bc: gets y(a), y(b), and p if that is given, and returns n + k residuals.
    x, y: a mesh from a to b, and a guess on it. The mesh is kept if it meets the tolerance. A complex guess makes the
        problem complex.
    p: a guess of k unknown parameters.
    S: the matrix of the singular term. The conditions must agree with S y(a) = 0.
    fun_jac: returns df/dy, shape (n, n, m), and with p also df/dp, shape (n, k, m). The default is differences.
    bc_jac: returns the derivatives by y(a) and y(b), shape (n + k, n), and with p also by p, shape (n + k, k).
    tol: bounds the true error, relative to each function's size, and the residual, relative to 1 + |f|.
    max_nodes: where it gives up.
    verbose: 1 prints how it ended, and 2 each mesh as well.
    bc_tol: bounds each residual of bc. The default is tol.

    The result has `sol`, which evaluates the solution anywhere; `p`; the mesh `x`, with `y` and `yp` on it and
    `rms_residuals` in its intervals; `niter`, `message`, `success`, `error_estimate`, and `status`:

    0: solved.
    1: the tolerance was not met within max_nodes.
    2: no solution was found, or it is not unique and the guess does not pick one.
    3: bc_tol was not met.
    """
    x, y, p, S = _checked_arrays(x, y, p, S)
    if verbose not in (0, 1, 2):
        raise ValueError("`verbose` must be 0, 1 or 2.")
    if np.isnan(tol) or np.isnan(max_nodes):
        raise ValueError("`tol` and `max_nodes` must be numbers.")
    if tol < _LEAST_TOLERANCE:
        warnings.warn(f"`tol` is too low, and is taken as {_LEAST_TOLERANCE:.2e}", stacklevel=2)
        tol = _LEAST_TOLERANCE
    # The parts of a complex residual share its modulus.
    bc_tol = float(tol if bc_tol is None else bc_tol) / (np.sqrt(2) if np.iscomplexobj(y) else 1)
    limits = float(tol), bc_tol, int(min(max(max_nodes, 0), _MOST_NODES))
    callbacks = Callbacks({"fun": fun, "bc": bc, "fun_jac": fun_jac, "bc_jac": bc_jac}, x, y, p, S)
    with np.errstate(all="ignore"):
        callbacks.equations(x.copy(), y.copy(), p.copy())  # What is wrong at the guess is raised as it is.
    is_complex, n = callbacks.dtype is complex, len(y)
    if is_complex:
        y, p = stacked(y), stacked(p)
    table = _Table() if verbose == 2 else None

    # A given Jacobian may be wrong, or only rough, so differences get a second try.
    for uses_jacobians in (False,) if fun_jac is None and bc_jac is None else (True, False):
        system = SplitSystem(callbacks, uses_jacobians, n) if is_complex else RealSystem(callbacks, uses_jacobians)
        guard = DomainGuard(system, x, y, p)
        with np.errstate(all="ignore"):
            fields = _core.solve_system(guard, x, y, p, *limits, table)
        if fields["status"] == _SOLVED:
            break
    if fields["status"] == _NOT_FOUND and guard.refusal is not None:
        raise guard.refusal

    if fields["status"] == _SOLVED and not fields["is_isolated"]:
        warnings.warn(fields["message"], RuntimeWarning, stacklevel=2)

    result = _result_of(fields, is_complex)
    if verbose:
        print(f"Solved in {result.niter} iterations, on {len(result.x)} nodes." if result.success else result.message)
        print(f"Maximum relative residual: {result.rms_residuals.max():.2e}")
        print(f"Maximum boundary residual: {fields['bc_residual']:.2e}")
    return result
