import gc
import inspect
import math
import pickle
import subprocess
import sys
import weakref

import numpy as np
import pytest
import scipy.integrate
import scipy.interpolate

from bvplab import solve_bvp

X = np.linspace(0, 1, 11)
ZERO = np.zeros((2, 11))
FINE = np.linspace(0, 1, 1001)


def second_order(f):
    return lambda x, y: np.vstack([y[1], f(x, y[0])])


def ends(left=0, right=0):
    return lambda ya, yb: [ya[0] - left, yb[0] - right]


def test_the_signature_is_scipys():
    ours, theirs = (inspect.signature(f).parameters.values() for f in (solve_bvp, scipy.integrate.solve_bvp))
    assert [(each.name, each.default) for each in ours] == [(each.name, each.default) for each in theirs]


@pytest.mark.parametrize("tol", [1e-3, 1e-7, 1e-11])
def test_the_tolerance_bounds_the_error_and_the_residual(tol):
    fun = second_order(lambda x, y: 400 * y)
    found = solve_bvp(fun, ends(1, 0), X, ZERO, tol=tol)
    assert found.success and found["status"] == 0 and found.p is None and found.rms_residuals.max() <= tol
    assert found.sol(FINE)[0] == pytest.approx(np.sinh(20 * (1 - FINE)) / np.sinh(20), abs=tol)
    assert found.sol(found.x) == pytest.approx(found.y) and found.sol(found.x, 1) == pytest.approx(found.yp)
    assert found.sol(FINE, 1) == pytest.approx(fun(FINE, found.sol(FINE)), rel=3 * tol, abs=3 * tol)


def test_it_keeps_the_mesh_and_leaves_its_arguments_alone():
    x, y = [0, 0.1, 0.7, 1], np.ones((2, 4), dtype=int)
    found = solve_bvp(lambda x, y: [y[1], 6 * x], ends(0, 1), x, y)
    assert list(found.x) == x and found.y[0] == pytest.approx(found.x**3) and (y == 1).all()


def test_sol_is_a_ppoly_that_goes_on_as_a_cubic():
    sol = solve_bvp(second_order(lambda x, y: y), ends(1, np.e), X, ZERO).sol
    assert isinstance(sol, scipy.interpolate.PPoly) and sol(0.5).shape == (2,)
    assert sol.integrate(0, 1)[0] == pytest.approx(np.e - 1)
    cubic = scipy.interpolate.CubicHermiteSpline(sol.x, sol(sol.x), sol(sol.x, 1), axis=1)
    for nu in 0, 1:
        assert sol([[-3, 20]], nu) == pytest.approx(cubic([[-3, 20]], nu), rel=1e-6)
    assert np.isnan(sol(2, extrapolate=False)).all() and pickle.loads(pickle.dumps(sol))(2) == pytest.approx(sol(2))


def test_it_does_without_scipy():
    script = """if True:
        import sys; sys.modules["scipy"] = None
        import bvplab
        sol = bvplab.solve_bvp(lambda x, y: [3 * x**2], lambda a, b: a, [0, 1, 2], [[0, 0, 0]]).sol
        print(*sol([0.5, 1.5, 3])[0], sol(1.5, 2)[0])"""
    printed = subprocess.check_output([sys.executable, "-c", script]).split()
    assert list(map(float, printed)) == pytest.approx([0.125, 3.375, 27, 9])


def string_jacobian(x, y, p):
    return [[0 * x, 1 + 0 * x], [-p[0]**2 + 0 * x, 0 * x]], [[0 * x], [-2 * p[0] * y[0]]]


def string_ends_jacobian(ya, yb, p):
    return [[1, 0], [0, 0], [0, 1]], [[0, 0], [1, 0], [0, 0]], [[0], [0], [-1]]


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("jacobians", [
    {}, {"fun_jac": string_jacobian, "bc_jac": string_ends_jacobian},
    {"fun_jac": lambda x, y, p: (np.zeros((2, 2, len(x))), np.zeros((2, 1, len(x))))}])
def test_unknown_parameters_with_no_right_or_wrong_jacobians(kind, jacobians):
    guess = np.array([np.sin(2 * np.pi * X), 0 * X], dtype=kind) * (1 + 0.1j if kind is complex else 1)
    found = solve_bvp(lambda x, y, p: [y[1], -p[0]**2 * y[0]], lambda ya, yb, p: [ya[0], yb[0], ya[1] - p[0]],
                      X, guess, p=[6], tol=1e-8, **jacobians)
    assert found.success and found.p == pytest.approx([2 * np.pi], rel=1e-8) and found.y.dtype == kind


def test_complex_values():
    k = 3 + 2j
    found = solve_bvp(second_order(lambda x, y: k**2 * y), ends(1, np.exp(k)), X, ZERO + 0j, tol=1e-8)
    assert found.sol(FINE)[0] == pytest.approx(np.exp(k * FINE), rel=1e-7)


@pytest.mark.parametrize("fun_jac", [None, lambda x, y: [[0 * x, 1 + 0 * x], [9 + 0 * x, 0 * x]]])
def test_the_singular_term(fun_jac):
    found = solve_bvp(second_order(lambda x, y: 9 * y), lambda ya, yb: [ya[1], yb[0] - 1], X + 2, ZERO,
                      S=[[0, 0], [0, -2]], fun_jac=fun_jac, tol=1e-8)
    assert found.success and found.y[0, 0] == pytest.approx(3 / np.sinh(3), rel=1e-8)


@pytest.mark.parametrize("source", [
    lambda x: np.where(x < 0.37, 1.0, -2.0), lambda x: np.interp(x, np.linspace(0, 1, 40), np.cos(np.arange(40)**2)),
    lambda x: 1e3 * np.exp(-((x - 0.333) / 1e-3)**2), lambda x: 1e-9 * np.sin(30 * x)])
def test_jumps_kinks_spikes_and_tiny_sources(source):
    found = solve_bvp(lambda x, y: [source(x)], lambda ya, yb: ya, X, ZERO[:1], tol=1e-6)
    x = np.linspace(0, 1, 4_000_001)
    integral = np.cumsum(source((x[1:] + x[:-1]) / 2)) / 4e6
    assert found.success and found.sol(x[1::999])[0] == pytest.approx(integral[::999], abs=2e-6 * abs(integral).max())


def test_a_jump_that_depends_on_the_solution():
    found = solve_bvp(lambda x, y: np.where(y < 0.3, 1.0, 2.0), lambda ya, yb: ya, X, ZERO[:1], tol=1e-6)
    assert found.success and "jump" in found.message and found.y[0, -1] == pytest.approx(1.7, rel=1e-6)


def test_a_first_order_form_is_eased_like_its_equation():
    eps, corner = 1e-4, 0.745
    found = solve_bvp(lambda x, y: [y[1], (1 - y[1]**2) / eps], ends(corner, 1 - corner), X, ZERO)
    assert found.success and found.sol(FINE)[0] == pytest.approx(abs(FINE - corner), abs=1e-3)


@pytest.mark.parametrize("f", [lambda x, y: 1 - np.pi**2 * y, lambda x, y: -np.pi**2 * y, lambda x, y: -4 * np.exp(y),
                               lambda x, y: np.sin(2 * np.pi * x) - np.pi**2 * y])
def test_what_has_no_solution_or_no_single_one_is_refused(f):
    found = solve_bvp(second_order(f), ends(), X, ZERO + 1)
    assert found.status == 2 and not found.success and "solution" in found.message


def test_a_guess_may_pick_one_of_a_continuum():
    def twins(x, y, p):
        return [y[1], -p[0] * y[0], y[3], -p[0] * y[2]]

    guess = np.array([1, 0, 2, 0])[:, None] * np.sin(np.pi * X)
    with pytest.warns(RuntimeWarning, match="not unique"):
        found = solve_bvp(twins, lambda a, b, p: [a[0], b[0], a[2], b[2], a[1] - np.pi], X, guess, p=[9])
    assert found.p == pytest.approx([np.pi**2]) and found.sol(0.5)[::2] == pytest.approx([1, 2], rel=1e-3)


def test_the_other_statuses_and_verbose(capsys):
    found = solve_bvp(second_order(lambda x, y: np.sin(300 * x)), ends(), X, ZERO, max_nodes=20.0, verbose=1)
    assert found.status == 1 and len(found.x) <= 20 and "number of mesh nodes" in capsys.readouterr().out
    found = solve_bvp(lambda x, y: y, lambda ya, yb: 1e30 * (ya**2 - 2), X, ZERO[:1] + 1, bc_tol=1e-3, verbose=2)
    assert found.status == 3 and "Max residual" in capsys.readouterr().out


@pytest.mark.parametrize("changes, name", [
    ({"x": X[::-1]}, "x"), ({"x": [X]}, "x"), ({"y": ZERO[0]}, "y"), ({"y": ZERO[:, 1:]}, "y"), ({"p": 1}, "p"),
    ({"S": [1]}, "S"), ({"verbose": 3}, "verbose"), ({"fun": lambda x, y: y[0]}, "fun"),
    ({"bc": lambda ya, yb: [0]}, "bc"), ({"fun_jac": lambda x, y: np.eye(2)}, "fun_jac")])
def test_mistakes_are_named(changes, name):
    with pytest.raises(ValueError, match=f"`{name}`"):
        solve_bvp(**{"fun": lambda x, y: y, "bc": ends(), "x": X, "y": ZERO, **changes})


def test_a_callback_may_refuse_values_that_the_solution_does_not_have():
    found = solve_bvp(lambda x, y: [[math.sqrt(value - 3.9) for value in y[0]]], lambda a, b: [math.log(a[0] - 3.9)],
                      X, ZERO[:1] + 5, tol=1e-7)
    assert found.success and found.y[0] == pytest.approx(3.9 + (1 + found.x / 2)**2)


@pytest.mark.parametrize("kind", [ValueError, KeyError, KeyboardInterrupt])
@pytest.mark.parametrize("failing_call", [1, 2, 7, 13, 16])
def test_an_exception_arrives_with_its_traceback_and_leaks_nothing(kind, failing_call):
    class Equations:
        calls = 0

        def __call__(self, x, y):
            self.calls += 1
            if self.calls == failing_call:
                raise kind("mine")
            return np.vstack([y[1], -np.exp(y[0])])

    equations = Equations()
    with pytest.raises(kind, match="mine") as caught:
        solve_bvp(equations, ends(), X, ZERO)
    assert caught.traceback[-1].name == "__call__"
    reference = weakref.ref(equations)
    del equations, caught
    gc.collect()
    assert reference() is None
