"""study, which runs the command: its workers are forks, and a process with threads should not fork."""

from __future__ import annotations

import html
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from ._adapters import files_being_read
from ._flags import flags_of, items_of
from ._problem import Problem
from ._results import NotSolved

_AXES = ("problems", "tags", "discretization", "mesh", "nonlinear", "linear", "norms", "intervals", "tol", "plugins")
_PROGRESS = re.compile(r"^\d+ (of \d+ )?runs\b.*", re.MULTILINE)
_NOT_SOLVED, _BAD_INPUT, _INTERRUPTED = 1, 2, 130


class Study(list[dict[str, Any]]):
    """The records in a study's folder, one dict per run: pandas.DataFrame(study) makes a table of them.

    `folder` holds the reports and the tables, and `summary` is what the command printed.
    """

    def __init__(self, records: Sequence[dict[str, Any]], folder: Path, summary: str) -> None:
        super().__init__(records)
        self.folder, self.summary = folder, summary

    @property
    def records(self) -> list[dict[str, Any]]:
        return list(self)

    def __repr__(self) -> str:
        return f"<bvplab.Study: {self.summary}>"

    def _repr_html_(self) -> str | None:
        report = self.folder / "report.html"
        if not self or not report.exists():
            return None
        page = html.escape(report.read_text(encoding="utf-8"))
        return f'<iframe title="Report" style="width: 100%; height: 40em; border: 0" srcdoc="{page}"></iframe>'


def _as_files(problems: Any, folder: Path) -> list[Any]:
    named: list[Any] = []
    for problem in [] if problems is None else items_of(problems):
        if isinstance(problem, Problem):
            file = folder / f"{problem.name}.toml"
            if file.exists():
                raise ValueError(f'two problems are called "{problem.name}". Give each a name: Problem(name=...).')
            file.write_text(problem.text, encoding="utf-8")
            problem = file
        named.append(problem)
    return named


def _run(words: list[str]) -> tuple[int, str, str]:
    # The child finds this very package, however the caller did.
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(path or os.getcwd() for path in sys.path)}
    with subprocess.Popen([sys.executable, "-m", "bvplab", "study", *words], stdin=subprocess.DEVNULL, text=True,
                          errors="replace", stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=environment) as child:
        try:
            output, errors = child.communicate()
        except BaseException:
            child.send_signal(signal.SIGINT)
            child.communicate()
            raise
    return child.returncode, output.strip(), errors.strip()


def _records_in(folder: Path) -> list[dict[str, Any]]:
    with open(folder / "results.jsonl", encoding="utf-8") as lines:
        # Another shard may be in the middle of its line.
        return [json.loads(line) for line in lines if line.endswith("}\n")]


def study(file: str | os.PathLike[str] | None = None, *, out: str | os.PathLike[str] = "results",
          problems: Any = None, tags: str | Sequence[str] | None = None, set: Mapping[str, Any] | None = None,
          manufactured: Mapping[str, str] | None = None, discretization: str | Sequence[str] | None = None,
          mesh: str | Sequence[str] | None = None, nonlinear: str | Sequence[str] | None = None,
          linear: str | Sequence[str] | None = None, intervals: ArrayLike | None = None, tol: ArrayLike | None = None,
          reference: str | None = None, norms: str | Sequence[str] | None = None, by: str | None = None,
          plugins: Any = None, jobs: int | None = None, timeout: float | None = None, memory: int | None = None,
          shard: str | None = None, require_orders: bool = False, dry_run: bool = False) -> Study:
    """Runs combinations of methods on problems, writes records and reports into the folder `out`, and returns a Study.

    file: a study file. The keywords replace what it says.
    problems: Problems, files, folders, and names or tags of the catalogue. set: a grid, as {"eps": [0.1, 0.01]}.
    discretization, mesh, nonlinear, linear: the methods (all). plugins: files and folders with more of them.
    intervals: fixed meshes. tol: the tolerances of adaptive runs.
    by: "time" or "evaluations", the cost by which the report compares.

    The others are the flags of "bvplab study --help". The same call resumes a study. A run that fails is a record like
    any other. Raises NotSolved if require_orders is not met, and ValueError for bad input.
    """
    keywords = dict(locals())
    if files_being_read:
        raise RuntimeError('a file of methods may start a study only under if __name__ == "__main__":')
    if any(isinstance(item, type) for axis in _AXES for item in items_of(keywords[axis])):
        raise ValueError("a study reads its methods from files, so that it can tell when they have changed. Save the "
                         'class as FILE.py, and give plugins="FILE.py" and the name of the method.')
    if not isinstance(keywords.pop("file"), (str, os.PathLike, type(None))):
        raise ValueError("the first argument is a study file. Give problems as problems=[...].")
    with tempfile.TemporaryDirectory(prefix="bvplab-") as scratch:
        flags = flags_of({**keywords, "problems": _as_files(problems, Path(scratch))}, _AXES)
        words = [f"--{flag}={word}" for flag, values in flags.items() for word in values]
        words += [f"--{flag}" for flag, values in flags.items() if not values]
        status, output, errors = _run(words + ([] if file is None else [os.path.abspath(file)]))
    complaints = [said.strip() for said in _PROGRESS.sub("", "\n" + errors).split("\nbvplab: ")[1:]]
    if status == _BAD_INPUT:
        raise ValueError(complaints[-1] if complaints else errors)
    if status == _INTERRUPTED:
        raise KeyboardInterrupt(errors)
    if status not in (0, _NOT_SOLVED) or not output:
        raise RuntimeError(f"the study ended with status {status}. {errors}")
    done = Study([] if dry_run else _records_in(Path(out)), Path(out).absolute(), output)
    if status == _NOT_SOLVED:
        raise NotSolved("\n".join(complaints), done)
    for complaint in complaints:
        warnings.warn(complaint.removeprefix("warning: "), RuntimeWarning, stacklevel=2)
    return done
