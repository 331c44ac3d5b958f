"""bvplab and its peers behind one call. The peers get exact Jacobians and the same starting guess."""

from __future__ import annotations

import hashlib
import json
import os
import re
import signal
import statistics
import subprocess
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np
import sympy as sp
from cases import Answer, Case
from problem import Problem
from scipy.integrate import solve_bvp

TIME_LIMIT = 10


class NotApplicable(Exception):
    """The solver has no way to state this problem."""


def run(command: list[str]) -> subprocess.CompletedProcess[str] | None:
    try:
        return subprocess.run(command, capture_output=True, text=True, timeout=TIME_LIMIT)
    except subprocess.TimeoutExpired:
        return None


class Bvplab:
    """The program named by $BVPLAB, or else the one built in the current folder."""

    def __init__(self, case: Case) -> None:
        self.case = case
        expected = case.expected
        self.command = [os.environ.get("BVPLAB", "build/bin/bvplab")]
        self.command += ["solve", str(case.path), "--at=" + ",".join(map(repr, expected.x))]
        for name, value in case.settings.items():
            self.command += ["--set", f"{name}={value!r}"]

    def solve(self, tol: float, repeats: int = 1) -> Answer:
        repeat = ["--repeat", str(repeats)] if repeats > 1 else []
        done = run([*self.command, "--tol", repr(tol), "--format", "json", *repeat])
        if done is None:
            return Answer(False, "timed out")
        if done.returncode not in (0, 1):
            return Answer(False, f"exit {done.returncode}: {done.stderr.strip()[:120]}")
        out = json.loads(done.stdout)
        if done.returncode == 1:
            return Answer(False, out["message"])
        values = {key: list(np.array(row, float)) for key, row in out.get("values", {}).items()}
        return Answer(True, "", out["seconds"], out["intervals"], values, out["unknowns"])


class Scipy:
    """scipy.integrate.solve_bvp, the algorithm of MATLAB's bvp4c, or another `solver` on the same callbacks."""

    def __init__(self, case: Case, solver: Callable[..., Any] = solve_bvp, has_jacobians: bool = True) -> None:
        p = self.problem = case.problem
        self.case, self.solver, self.has_jacobians = case, solver, has_jacobians
        a, b = p.interval[0], p.interval[-1]
        if any(point not in (a, b) for c in p.conditions for _, _, point in points_of(p, c)):
            raise NotApplicable
        y, q = [p.symbol(*s) for s in p.state], list(p.unknowns.values())
        top = dict(zip(p.orders, p.highest))
        f = sp.Matrix([top[n] if k + 1 == p.orders[n] else p.symbol(n, k + 1) for n, k in p.state])
        ya, yb = ([p.value_at(n, k, end) for n, k in p.state] for end in (a, b))
        g = sp.Matrix(p.conditions)
        self.f, self.f_y = (self.on_mesh([p.x, y, q], m) for m in (f, f.jacobian(y)))
        self.f_q = self.on_mesh([p.x, y, q], f.jacobian(q)) if q else None
        self.g = sp.lambdify([ya, yb, q], list(g), "scipy")
        self.g_jacobians = sp.lambdify([ya, yb, q], [g.jacobian(v) for v in (ya, yb, q) if v], "scipy")
        self.mesh = np.unique(np.append(np.linspace(float(a), float(b), 11), [float(v) for v in p.interval]))
        self.guess = self.on_mesh([p.x], sp.Matrix([p.guess(*s) for s in p.state]))(self.mesh)[:, 0]
        self.start = [float(p.parse(v)) for v in p.table("unknowns").values()] or None

    @staticmethod
    def on_mesh(arguments: list, matrix: sp.Matrix) -> Callable[..., np.ndarray]:
        entries = sp.lambdify(arguments, list(smooth(matrix)), "scipy", cse=True)

        def evaluate(x: np.ndarray, *rest: np.ndarray) -> np.ndarray:
            out = np.empty((len(matrix), len(x)))
            for i, row in enumerate(entries(x, *rest)):
                out[i] = row
            return out.reshape(*matrix.shape, len(x))

        return evaluate

    def once(self, tol: float) -> Any:
        def jacobian(x: np.ndarray, y: np.ndarray, q: Any = ()) -> Any:
            return (self.f_y(x, y, q), self.f_q(x, y, q)) if self.f_q else self.f_y(x, y, q)

        jacobians = {"fun_jac": jacobian, "bc_jac": lambda ya, yb, q=(): self.g_jacobians(ya, yb, q)}
        with np.errstate(all="ignore"):
            return self.solver(
                lambda x, y, q=(): self.f(x, y, q)[:, 0], lambda ya, yb, q=(): np.array(self.g(ya, yb, q)),
                self.mesh, self.guess, self.start, tol=tol, max_nodes=50000, **(jacobians if self.has_jacobians else {})
            )

    def solve(self, tol: float, repeats: int = 1) -> Answer:
        def give_up(*_: object) -> None:
            raise TimeoutError

        signal.signal(signal.SIGALRM, give_up)
        seconds = []
        try:
            signal.alarm(TIME_LIMIT)
            for _ in range(repeats):
                start = time.perf_counter()
                result = self.once(tol)
                seconds.append(time.perf_counter() - start)
        except TimeoutError:
            return Answer(False, "timed out")
        finally:
            signal.alarm(0)
        if not result.success:
            return Answer(False, result.message)
        rows = result.sol(np.array(self.case.expected.x))
        values = {n + "'" * k: list(row) for (n, k), row in zip(self.problem.state, rows)}
        constants = dict(zip(self.problem.unknowns, result.p if self.start else []))
        return Answer(True, "", statistics.median(seconds), len(result.x) - 1, values, constants)


class Colnew:
    """Bader and Ascher's Fortran code, with the problem compiled from C at -O3 -march=native."""

    def __init__(self, case: Case, stages: int = 0) -> None:
        p = case.problem
        if max(p.orders.values()) > 4 or len(p.orders) + len(p.unknowns) > 20:
            raise NotApplicable
        self.case = case
        top = max(p.orders.values())
        self.stages = stages or max(top + 1, 5 - top)
        source = self.source() + (Path(__file__).parent / "colnew_main.c").read_text()
        folder = Path("build", "peers")
        folder.mkdir(parents=True, exist_ok=True)
        self.program = folder / ("colnew-" + hashlib.sha256(source.encode()).hexdigest()[:16])
        if not self.program.exists():
            flags = ["-O3", "-march=native", "-w", "-rdynamic", "-x", "c", "-", "-lm", "-o", str(self.program)]
            subprocess.run(["gcc", *flags, *scilab_link_flags()], input=source, text=True, check=True)

    def source(self) -> str:
        p = self.case.problem
        a, b = p.interval[0], p.interval[-1]
        z = [p.symbol(*s) for s in p.state] + list(p.unknowns.values())
        f = sp.Matrix([*p.highest, *[0] * len(p.unknowns)])
        conditions = []
        for condition in p.conditions:
            places = {point for _, _, point in points_of(p, condition)} or {a}
            if len(places) > 1:
                raise NotApplicable
            conditions.append((places.pop(), condition.subs({s: p.symbol(n, k) for s, (n, k, _) in p.points.items()})))
        conditions.sort(key=lambda pair: pair[0])
        g = sp.Matrix([condition for _, condition in conditions])
        fixed = sorted({*p.interval, *(place for place, _ in conditions)} - {a, b})
        start = [p.guess(*s) for s in p.state] + [p.parse(v) for v in p.table("unknowns").values()]
        start_top = [p.guess(*s) for s in p.orders.items()] + [0] * len(p.unknowns)
        names = {s: sp.Symbol(f"z[{i}]") for i, s in enumerate(z)} | {p.x: sp.Symbol("(*x)")}

        def assign(target: str, values: list) -> str:
            common, rest = sp.cse([smooth(sp.sympify(v)) for v in values], sp.numbered_symbols("t_"))
            lines = [f"double {s} = {to_c(v.xreplace(names))};" for s, v in common]
            lines += [f"{target}[{i}] = {to_c(v.xreplace(names))};" for i, v in enumerate(rest)]
            return "{" + " ".join(lines) + "}"

        def by_condition(rows: list[list]) -> str:
            return "{" + " ".join(f"if (*i == {i}) {assign('out', row)}" for i, row in enumerate(rows, 1)) + "}"

        def array(values: list) -> str:
            return "{" + ", ".join(repr(float(v)) for v in values or [0]) + "}"

        nonlinear = f.jacobian(z).has(*z) or g.jacobian(z).has(*z)
        return f"""#include <math.h>
enum {{ FUNCTIONS = {len(f)}, STATE = {len(z)}, NONLINEAR = {int(nonlinear)}, FIXED = {len(fixed)} }};
static int orders[] = {array([*p.orders.values(), *[1] * len(p.unknowns)])};
static double ends[] = {array([a, b])}, fixed_points[] = {array(fixed)};
static double condition_points[] = {array([place for place, _ in conditions])};
static void highest(double *x, double *z, double *out) {assign("out", list(f))}
static void highest_jacobian(double *x, double *z, double *out) {assign("out", list(f.jacobian(z).T))}
static void condition(int *i, double *z, double *out) {by_condition(g.tolist())}
static void condition_gradient(int *i, double *z, double *out) {by_condition(g.jacobian(z).tolist())}
static void guess(double *x, double *z, double *top) {{ {assign("z", start)} {assign("top", start_top)} }}
"""

    def solve(self, tol: float, repeats: int = 1) -> Answer:
        p = self.case.problem
        x = self.case.expected.x
        done = run([str(self.program), repr(tol), str(self.stages), str(repeats), *map(repr, x)])
        if done is None or done.returncode:
            return Answer(False, "timed out" if done is None else f"exit {done.returncode} {done.stderr}")
        flag, intervals, seconds, *numbers = done.stdout.splitlines()[-1].split()
        if flag != "1":
            reasons = {"0": "singular matrix", "-1": "mesh limit", "-2": "no convergence"}
            return Answer(False, reasons.get(flag, "input error"))
        rows = np.array(numbers, float).reshape(len(x), -1).T
        values = {n + "'" * k: list(row) for (n, k), row in zip(p.state, rows)}
        constants = dict(zip(p.unknowns, rows[len(p.state):, 0]))
        return Answer(True, "", float(seconds), int(intervals), values, constants)


def scilab_link_flags() -> list[str]:
    """Scilab's libraries depend on one another without saying so: link all that its own program does."""
    needed = subprocess.check_output(["readelf", "-d", "/usr/bin/scilab-cli-bin"], text=True)
    libraries = [f"-l:{name}" for name in re.findall(r"\[(libsci[^]]+)\]", needed)]
    return ["-L/usr/lib/scilab", "-Wl,-rpath,/usr/lib/scilab,--no-as-needed,--allow-shlib-undefined", *libraries]


def points_of(problem: Problem, condition: sp.Expr) -> list[tuple[str, int, sp.Expr]]:
    return [problem.points[s] for s in condition.free_symbols if s in problem.points]


def smooth(value: Any) -> Any:
    """Drops the impulses that differentiating abs or sign leaves behind."""
    return value.replace(sp.DiracDelta, lambda *_: sp.Integer(0))


def to_c(value: sp.Expr) -> str:
    """C text with constants folded and small powers multiplied out, as a careful user would write it."""
    value = value.replace(lambda e: e.is_number and not e.is_Integer and not e.is_Rational, lambda e: e.evalf(17))
    value = value.replace(lambda e: e.is_Rational and max(abs(e.p), e.q) > 2**31, lambda e: sp.Float(e, 17))
    powi = sp.Function("__builtin_powi")
    value = value.replace(lambda e: e.is_Pow and e.exp.is_Integer and abs(e.exp) > 1, lambda e: powi(*e.args))
    text = sp.ccode(value, user_functions={"__builtin_powi": "__builtin_powi"})
    if "Not supported" in text:
        raise NotApplicable
    return text


def drop_in(case: Case, has_jacobians: bool) -> Scipy:
    import bvplab

    return Scipy(case, bvplab.solve_bvp, has_jacobians)


Solver = Bvplab | Colnew | Scipy
SOLVERS: dict[str, Callable[[Case], Solver]] = {
    "bvplab": Bvplab,
    "colnew": Colnew,
    "colnew:stages=7": lambda case: Colnew(case, 7),
    "scipy": Scipy,
    "solve_bvp": lambda case: drop_in(case, True),
    "scipy-differenced": lambda case: Scipy(case, has_jacobians=False),
    "solve_bvp-differenced": lambda case: drop_in(case, False),
}
