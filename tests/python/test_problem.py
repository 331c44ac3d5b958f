import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sympy

import bvplab
from bvplab._flags import flags_of

ENDS = {"conditions": ["y(0) = 0", "y(1) = 1"], "interval": (0, 1)}


def test_its_text_is_a_problem_file():
    problem = bvplab.Problem(equations="y'' = β*y", parameters={"β": np.float32(4), "big": 10**30}, **ENDS,
                             title='A "quoted"\\ title\non two lines', name="named")
    Path("saved.toml").write_text(problem.text, encoding="utf-8")
    for same in "saved.toml", Path("saved.toml"), pickle.loads(pickle.dumps(problem)):
        assert bvplab.solve(same, tol=1e-10)["y"](0.5) == pytest.approx(np.sinh(1) / np.sinh(2), rel=1e-10)


def test_an_end_may_be_infinite():
    decay = bvplab.Problem(equations="y'' = y", conditions=["y(0) = 1", "y(inf) = 0"], interval=(0, np.inf))
    assert bvplab.solve(decay)["y"]([2, np.inf]) == pytest.approx([np.exp(-2), 0], abs=1e-6)


def test_sympy_expressions_are_read():
    x, y = sympy.Symbol("x"), sympy.Function("y")
    problem = bvplab.Problem(equations=sympy.Eq(y(x).diff(x, 2), 6 * x), conditions=[y(0), y(1) - 1],
                             interval=(0, sympy.Integer(1)))
    assert bvplab.solve(problem)["y"](0.5) == pytest.approx(0.125)


AT = np.linspace(0, 1, 7)


@pytest.mark.parametrize("table", [(AT, 6 * AT), pd.Series(6 * AT, AT), "q.csv",
                                   {"at": AT, "values": list(6 * AT), "interpolation": "linear"}])
def test_tables(table):
    np.savetxt("q.csv", np.column_stack([AT, 6 * AT]), delimiter=",")
    problem = bvplab.Problem(equations="y'' = q(x)", tables={"q": table}, **ENDS)
    assert bvplab.solve(problem)["y"](0.5) == pytest.approx(0.125)


@pytest.mark.parametrize("keys, words", [
    ({"equation": "y'' = 0"}, "equations"),
    ({"equations": "y'' = z"}, "z"),
    ({"equations": lambda x, y: y}, "solve_bvp"),
    ({"equations": "y'' = a", "parameters": {"a": 1j}}, "parameters.a takes a real number"),
    ({"equations": "y'' = a", "parameters": {"a": np.nan}}, "nan"),
    ({"equations": "y'' = q(x)", "tables": {"q": np.zeros(3)}}, "tables.q takes a pair"),
    ({"equations": "y'' = 0", "name": "a/b"}, "slashes"),
])
def test_mistakes_are_named(keys, words):
    with pytest.raises(ValueError, match=words):
        bvplab.Problem(**keys, **ENDS)


def test_keywords_become_flags():
    keywords = {"tol": np.float64(1e-8), "max_intervals": 50, "continue_": {"eps": 1}, "at": np.array([0, 0.5]),
                "set": {"a": 1, "b": "pi"}, "all": True, "trace": False, "plot": Path("p.svg"), "show": []}
    assert flags_of(keywords) == {"tol": ["1e-08"], "max-intervals": ["50"], "continue": ["eps=1"], "all": [],
                                  "at": ["0.0", "0.5"], "set": ["a=1", "b=pi"], "plot": ["p.svg"]}
    assert flags_of({"over": {"a": (0, 4)}}) == {"over": ["a=0:4"]}
    assert flags_of({"over": {"a": [0, 4]}}) == {"over": ["a=0,4"]}
    with pytest.raises(ValueError, match="tol takes one value"):
        flags_of({"tol": [1e-3, 1e-6]})
