from pathlib import Path

import numpy as np
import pytest
import scipy.sparse

import bvplab
from bvplab import methods

SINE = bvplab.Problem(equations="y'' = y - (1 + pi^2)*sin(pi*x)", conditions="y(0) = y(1) = 0", interval=(0, 1),
                      exact={"y": "sin(pi*x)"})


@pytest.mark.parametrize("kind", ["discretization", "mesh", "nonlinear", "linear"])
def test_each_template_passes_the_check_and_solves(kind, command):
    assert command("plugin", "new", kind, "mine", "--python").returncode == 0
    checked = command("plugin", "check", "mine.py")
    assert checked.returncode == 0, checked.stdout
    size = {"intervals": 30} if kind == "mesh" else {"tol": 1e-4}
    assert bvplab.solve("rod-radiation", plugins="mine.py", **{kind: "mine"}, **size).error < 1e-4
    assert command("plugin", "new", kind, "mine", "--python").returncode == 2


def test_the_check_fails_a_wrong_order(command):
    command("plugin", "new", "discretization", "mine", "--python")
    Path("mine.py").write_text(Path("mine.py").read_text().replace("points(0.5)", "points(0.4)"))
    checked = command("plugin", "check", "mine.py")
    assert checked.returncode == 1 and "order" in checked.stdout


class ThreePoint(methods.Discretization):
    """For y'' = f(x, y) with a value at each end. Its weight 1/12 is Numerov's method."""

    name = "three-point"
    needs_uniform_mesh = True
    weight = methods.option(0.0, least=0)

    @property
    def order(self):
        return 4 if self.weight else 2

    def start(self, guess):
        return guess(self.x)[0]

    def residual(self, u):
        f = self.problem.f(self.x, [u, 0 * u])[0]
        g = self.problem.conditions([u[[0, -1]], [0, 0]])
        inside = np.diff(u, 2) - (self.x[1] - self.x[0])**2 * (f[1:-1] + self.weight * np.diff(f, 2))
        return np.concatenate([g[:1], inside, g[1:]])

    def depends_on(self, row):
        return range(max(row - 1, 0), min(row + 2, len(self.x)))


@pytest.mark.parametrize("spec, order", [("three-point", 2), ("three-point:weight=1/12", 4)])
def test_a_class_with_an_option_converges_at_its_order(spec, order):
    coarse, fine = (bvplab.solve(SINE, plugins=ThreePoint, discretization=spec, intervals=n).error for n in (20, 40))
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.2)


def test_it_gains_eigenvalues():
    string = bvplab.Problem(equations="-y'' = E*y", conditions="y(0) = y(1) = 0", interval=(0, 1), eigenvalue="E")
    discrete = (20 * np.sin(np.pi * np.arange(1, 4) / 20))**2
    assert bvplab.eigen(string, count=3, discretization=ThreePoint, intervals=10).eigenvalues == pytest.approx(discrete)


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array, lambda a: (*np.nonzero(a), a[np.nonzero(a)])])
def test_a_given_jacobian_is_used(form):
    class Exact(ThreePoint):
        name, calls = "exact", []

        def jacobian(self, u):
            self.calls.append(len(u))
            by_y = self.problem.f_jacobian(self.x, [u, 0 * u])[0, 0]
            matrix = np.eye(len(u), k=1) + np.eye(len(u), k=-1) - np.diag(2 + (self.x[1] - self.x[0])**2 * by_y)
            matrix[[0, -1]] = 0
            matrix[np.ix_([0, -1], [0, -1])] = self.problem.conditions_jacobian(np.zeros((2, 2)))[:, ::2]
            return form(matrix)

    given, differenced = (bvplab.solve(SINE, discretization=method, intervals=16) for method in (Exact, ThreePoint))
    assert Exact.calls and given.values["y"] == pytest.approx(differenced.values["y"], abs=1e-12)


def test_an_exception_in_a_method_arrives_with_its_traceback():
    class Broken(ThreePoint):
        name = "broken"

        def residual(self, u):
            Broken.kept = self.problem
            return {}["mine"]

    with pytest.raises(KeyError, match="mine") as caught:
        bvplab.solve(SINE, discretization=Broken)
    assert caught.traceback[-1].name == "residual"
    with pytest.raises(RuntimeError, match="solve that has ended"):
        Broken.kept.f([0], [[0], [0]])


@pytest.mark.parametrize("members, words", [
    ({"residual": lambda self, u: u[1:]}, "residual"), ({"residual": lambda self, u: None}, "returns nothing"),
    ({"depends_on": lambda self, row: [row + 1]}, "depends_on"), ({"solution": lambda self, u: u}, "from_nodes"),
    ({"jacobian": lambda self, u: np.ones((len(u), len(u)))}, "depends_on"), ({"name": None}, "needs a name")])
def test_a_methods_mistakes_are_named(members, words):
    with pytest.raises(ValueError, match=words):
        bvplab.solve(SINE, discretization=type("Wrong", (ThreePoint,), {"name": "wrong", **members}), intervals=8)


def test_solvers_that_give_up_or_lie_do_not_solve():
    class Quitter(methods.LinearSolver):
        name = "quitter"

        def prepare(self, a):
            raise methods.GiveUp("no wish")

    class Liar(methods.NonlinearSolver):
        name = "liar"

        def solve(self, task, u):
            return u

    with pytest.raises(bvplab.NotSolved, match="no wish"):
        bvplab.solve(SINE, linear=Quitter)
    with pytest.raises(bvplab.NotSolved, match="claimed"):
        bvplab.solve(SINE, nonlinear=Liar)


@pytest.mark.parametrize("text, words", [("x = (", "SyntaxError"), ("1 / 0", "line 1"), ("", "defines no method"),
                                         ("import bvplab; bvplab.study()", "__main__")])
def test_a_file_that_cannot_be_loaded(text, words, command):
    Path("bad.py").write_text(text)
    done = command("solve", "rod", "--plugins", "bad.py")
    assert done.returncode == 2 and words in done.stderr
