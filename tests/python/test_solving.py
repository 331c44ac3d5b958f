import json
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import bvplab

BRATU_FOLD = 3.513830719125162
BRATU = bvplab.Problem(equations="y'' + lambda*exp(y) = 0", conditions="y(0) = y(1) = 0", interval=(0, 1),
                       parameters={"lambda": 1}, outputs={"middle": "y(0.5)", "slope": "y'"})
SINH = bvplab.Problem(equations="y'' = k^2*y", conditions=["y(0) = 0", "y'(0) = 1"], interval=(0, 1),
                      parameters={"k": 1}, exact={"y": "sinh(k*x)/k"})


def test_a_result_is_a_function_of_points_in_any_shape():
    result = bvplab.solve(SINH, tol=1e-10, set={"k": 2})
    x = np.linspace(0, 1, 12).reshape(3, 4).T
    assert result["y"](x) == pytest.approx(np.sinh(2 * x) / 2, abs=2e-10)
    assert result["y'"](1) == pytest.approx(np.cosh(2), rel=1e-10) and isinstance(result["y"](1), float)
    assert result.error < 1e-10 and result.error_source == "exact" and result.error_estimate < 1e-10
    with pytest.raises(ValueError, match="outside"):
        result["y"](1.5)
    with pytest.raises(KeyError, match="only y, y'"):
        result["T"]


def test_its_fields_are_those_of_the_json(command):
    printed = json.loads(command("solve", "mathieu-constant", "--at", "0,1", "--format", "json").stdout)
    result = bvplab.solve("mathieu-constant", at=[0, 1])
    assert result.as_dict().keys() == printed.keys()
    assert result.unknowns == printed["unknowns"] and result.error == printed["error"]
    assert all(list(result.values[name]) == values for name, values in printed["values"].items())
    assert all(result[name] == value for name, value in printed["unknowns"].items())


def test_outputs():
    result = bvplab.solve(BRATU)
    assert result["middle"] == pytest.approx(result["y"](0.5))
    assert result["slope"](result.x) == pytest.approx(result.values["y'"], abs=1e-6)


def test_a_failure_carries_its_result():
    with pytest.raises(bvplab.NotSolved, match="no solution") as failure:
        bvplab.solve(BRATU, set={"lambda": 4})
    assert pickle.loads(pickle.dumps(failure.value)).result.status == "failed"
    with pytest.raises(bvplab.NotSolved):
        failure.value.result["y"]
    with pytest.raises(ValueError, match="failed"):
        bvplab.solve(BRATU, start=failure.value.result)


@pytest.mark.parametrize("problem, keywords", [
    ("rodd", {}), (5, {}), ("standing-wave", {}), (SINH, {"tol": -1}), (SINH, {"set": {"q": 1}}),
    (SINH, {"discretization": "magic"}), (SINH, {"plugins": "none.py"}), (SINH, {"start": {"y": [1, 2]}})])
def test_bad_input_is_a_value_error(problem, keywords):
    with pytest.raises(ValueError):
        bvplab.solve(problem, **keywords)


def test_an_edited_file_is_read_again():
    for k in 1, 2:
        Path("rod").write_text(SINH.text.replace("k = 1", f"k = {k}"))
        assert bvplab.solve("rod")["y"](1) == pytest.approx(np.sinh(k) / k)


def test_a_start_picks_the_solution():
    lower, upper = sorted(bvplab.solve(BRATU, all=True), key=lambda result: result["middle"])
    assert upper["middle"] > 4 > lower["middle"]
    x = np.linspace(0, 1, 9)
    for start in upper, pickle.loads(pickle.dumps(upper)), {"x": x, "y": 4 * np.sin(np.pi * x)}:
        assert bvplab.solve(BRATU, start=start)["middle"] == pytest.approx(upper["middle"], rel=1e-5)
    with pytest.raises(ValueError):
        bvplab.solve("falkner-skan", start=upper)


STRING = bvplab.Problem(equations="-y'' = E*y", conditions="y(0) = y(L) = 0", interval=(0, "L"), eigenvalue="E",
                        parameters={"L": "pi"})


def test_eigenvalues_and_eigenfunctions():
    spectrum = bvplab.eigen(STRING, count=3, tol=1e-9)
    assert spectrum.eigenvalues == pytest.approx([1, 4, 9], rel=1e-9)
    assert spectrum[1]["y"](1) == pytest.approx(np.sqrt(2 / np.pi) * np.sin(2))
    assert spectrum.eigenfunctions[2]["y"] == pytest.approx(np.sqrt(2 / np.pi) * np.sin(3 * spectrum.x), abs=1e-8)
    along = bvplab.eigen(STRING, count=2, over={"L": [1, 2]})
    assert [point.eigenvalues[0] * point.value**2 for point in along.points] == pytest.approx([np.pi**2] * 2)
    assert along.points[1][1]["y"](0.5) == pytest.approx(1)


def test_values_only(command):
    spectrum = bvplab.eigen(STRING, count=2, values_only=True)
    assert spectrum.eigenvalues == pytest.approx([1, 4]) and spectrum.eigenfunctions == []
    assert len(command("eigen", "paine", "--values-only", "--count", "3", "--format", "csv").stdout.splitlines()) == 4
    assert "y[1]" not in command("eigen", "paine", "--values-only").stdout
    with pytest.raises(ValueError, match="no eigenfunctions"):
        bvplab.eigen(STRING, values_only=True, at=1)


def test_a_sweep_goes_round_the_fold():
    branch = bvplab.sweep(BRATU, over={"lambda": (0, 4)}, until="y(0.5) > 5", tol=1e-9)
    [fold] = branch.folds
    assert fold.value == pytest.approx(BRATU_FOLD, rel=1e-9)
    assert all(point["y"](0.5) == pytest.approx(point["middle"]) for point in [*branch.points, fold])
    assert [point.value for point in bvplab.sweep(BRATU, over={"lambda": np.array([1, 2])}).points] == [1, 2]


def test_results_draw_themselves():
    for result in (bvplab.solve(SINH), bvplab.solve(BRATU, all=True), bvplab.eigen(STRING),
                   bvplab.sweep(BRATU, over={"lambda": (0, 1)})):
        assert ElementTree.fromstring(result._repr_svg_()).tag.endswith("svg")
        assert "solved" in repr(result)


def test_threads_share_a_problem():
    with ThreadPoolExecutor(4) as pool:
        ends = pool.map(lambda k: bvplab.solve(SINH, set={"k": k})["y"](1), range(1, 9))
    assert list(ends) == pytest.approx([np.sinh(k) / k for k in range(1, 9)])


@contextmanager
def interrupted():
    """The signal comes from another thread, which runs only if the solve has released the interpreter's lock."""
    timer = threading.Timer(0.3, signal.pthread_kill, [threading.main_thread().ident, signal.SIGINT])
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt) as caught:
        timer.start()
        yield caught
    signal.signal(signal.SIGINT, handler)


def test_ctrl_c_stops_a_solve_that_would_take_hours():
    with interrupted():
        bvplab.solve(BRATU, intervals=100_000, repeat=100_000)
    assert bvplab.solve(BRATU).status == "solved"


def test_ctrl_c_keeps_the_points_of_a_sweep():
    with interrupted() as caught:
        bvplab.sweep(BRATU, over={"lambda": np.linspace(1, 2, 400)}, intervals=20_000)
    assert caught.value.result.points[0]["middle"] == pytest.approx(0.14053921)
