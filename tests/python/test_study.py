from pathlib import Path

import pandas as pd
import pytest

import bvplab

SOLVERS = {"nonlinear": "newton", "linear": "sparse-lu"}


def test_records_go_into_a_data_frame():
    problem = bvplab.Problem(name="own", equations="y'' = a^2*y", conditions=["y(0) = 1", "y(1) = exp(a)"],
                             interval=(0, 1), parameters={"a": 1}, exact={"y": "exp(a*x)"})
    study = bvplab.study(problems=[problem], set={"a": [1, 2]}, discretization="fd", intervals=[16, 32], **SOLVERS)
    frame = pd.DataFrame(study)
    assert list(frame.problem) == ["own"] * 4
    assert list(frame.observed_order.dropna()) == pytest.approx([2, 2], abs=0.1)
    assert "interpreted" not in frame and "srcdoc" in study._repr_html_()


def test_mistakes_and_unmet_orders():
    with pytest.raises(ValueError, match="rodd"):
        bvplab.study(problems="rodd")
    with pytest.raises(ValueError, match="Save the class"):
        bvplab.study(discretization=bvplab.methods.Discretization)
    assert "runs" in bvplab.study(problems="rod", dry_run=True).summary and not Path("results").exists()
    floating = bvplab.Problem(equations="y'' = 1", conditions="y'(0) = y'(1) = 0", interval=(0, 1))
    with pytest.raises(bvplab.NotSolved, match="order") as failure:
        bvplab.study(problems=floating, discretization="fd", intervals=[8, 16], require_orders=True, **SOLVERS)
    assert len(failure.value.result) == 2


def test_a_method_in_python_is_marked_resumed_and_outdated(command):
    command("plugin", "new", "discretization", "mine", "--python")

    def run(**more):
        study = bvplab.study(problems="rod", plugins="mine.py", discretization=["fd", "mine"], intervals=[16, 32],
                             require_orders=True, **SOLVERS, **more)
        return {(each["discretization"], each["mesh"]): each for each in study}

    first = run()
    assert first["mine", 32]["interpreted"] and "interpreted" not in first["fd", 32]
    assert "interpreted" in Path("results/report.md").read_text()
    assert run(by="evaluations") == first
    with open("mine.py", "a") as file:
        file.write("# edited\n")
    with pytest.warns(RuntimeWarning, match="2 records are outdated"):
        again = run()
    assert again["fd", 32] == first["fd", 32] and again["mine", 32]["fingerprint"] != first["mine", 32]["fingerprint"]


@pytest.mark.parametrize("line, status, words", [
    ("while True: pass", "timed-out", ""), ("1 / 0", "crashed", "ZeroDivision"),
    ("import os; os.abort()", "crashed", "")])
def test_a_bad_method_costs_only_its_run(line, status, words):
    Path("bad.py").write_text("import bvplab\nclass Bad(bvplab.methods.Discretization):\n name, order = 'bad', 2\n"
                              f" def residual(self, u):\n  {line}\n")
    study = bvplab.study(problems="rod", plugins="bad.py", discretization=["bad", "fd"], intervals=8, timeout=3,
                         **SOLVERS)
    by_method = {each["discretization"]: each for each in study}
    assert by_method["fd"]["status"] == "solved"
    assert by_method["bad"]["status"] == status and words in by_method["bad"]["message"]
