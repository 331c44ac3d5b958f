"""Times bvplab, COLNEW and SciPy over a ladder of tolerances, and writes result records.

It prints, for each peer, the geometric mean of its time over bvplab's to reach the same true error.
"""

from __future__ import annotations

import argparse
import json
import math
import statistics
import sys
from pathlib import Path
from typing import Any, Iterator

from cases import Case, load
from solvers import SOLVERS, NotApplicable

TOLERANCES = [10.0**-k for k in range(2, 13)]
TARGETS = [1e-6, 1e-9]
TIMING_SECONDS = 0.05

Record = dict[str, Any]


def runs(name: str, case: Case) -> Iterator[Record]:
    """From the loosest tolerance on, until the last target is reached or two runs have failed."""
    common: Record = {"format": 1, "problem": case.path.stem, "parameters": case.settings, "discretization": name,
                      "nonlinear": "none", "linear": None, "message": ""}
    try:
        solver = SOLVERS[name](case)
    except NotApplicable:
        yield common | {"status": "not-applicable", "tol": TOLERANCES[0], "message": f"{name} cannot state it"}
        return
    failures = 0
    for tol in TOLERANCES:
        answer = solver.solve(tol)
        error = case.error(answer) if answer.solved else math.inf
        if math.isinf(error):
            yield common | {"status": "failed", "tol": tol, "message": answer.message}
            failures += 1
        else:
            timed = solver.solve(tol, max(3, min(501, int(TIMING_SECONDS / answer.seconds))))
            yield common | {"status": "solved", "tol": tol, "intervals": answer.intervals, "error": error,
                            "error_source": "reference", "seconds": (timed if timed.solved else answer).seconds}
        if failures == 2 or error <= TARGETS[-1]:
            return


def time_to_reach(records: list[Record], code: str, target: float) -> float:
    """Each variant of a code runs at its loosest tolerance that meets the target, and the faster counts."""
    times: dict[str, float] = {}
    for record in records:
        if record["discretization"].split(":")[0] == code and record.get("error", math.inf) <= target:
            times.setdefault(record["discretization"], record["seconds"])
    return min(times.values(), default=math.inf)


def summarize(by_case: dict[str, list[Record]], own: str, peer: str) -> None:
    ratios, only_ours, only_theirs = {}, 0, 0
    for case, records in by_case.items():
        for target in TARGETS:
            ours, theirs = (time_to_reach(records, code, target) for code in (own, peer))
            only_ours += math.isinf(theirs) and not math.isinf(ours)
            only_theirs += math.isinf(ours) and not math.isinf(theirs)
            if max(ours, theirs) < math.inf:
                ratios[f"{case} to {target:g}"] = theirs / ours
    if not ratios:
        return
    print(f"{own} is {statistics.geometric_mean(ratios.values()):.3g} times as fast as {peer} over {len(ratios)} "
          f"targets; {only_ours} are reached by {own} only, and {only_theirs} by {peer} only")
    for case in sorted(ratios, key=ratios.__getitem__):
        if ratios[case] < 1:
            print(f"  slower on {case}: {ratios[case]:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="a new folder for the records")
    parser.add_argument("--groups", default="course,classic,layers", help="folders of the catalogue")
    parser.add_argument("--grades", default="mild,hard", help="of the layers: mild, hard, extreme")
    parser.add_argument("--ours", default="bvplab", choices=[name for name in SOLVERS if "bvp" in name])
    parser.add_argument("--peers", default="colnew,scipy", help="also scipy-differenced, which gets no Jacobians")
    options = parser.parse_args()
    peers = options.peers.split(",")
    if "colnew" in peers and not Path("/usr/bin/scilab-cli-bin").exists():
        print("COLNEW is left out: install scilab-minimal-bin to get it", file=sys.stderr)
        peers.remove("colnew")
    names = [name for name in SOLVERS if name.split(":")[0] in [options.ours, *peers]]
    cases = [case for group in options.groups.split(",") for case in load(group, options.grades.split(","))]
    if not cases or (options.out / "results.jsonl").exists():
        parser.error(f"{options.out} holds results already" if cases else "no problem is in those groups")
    options.out.mkdir(parents=True, exist_ok=True)
    by_case = {}
    with (options.out / "results.jsonl").open("x") as results:
        for case in cases:
            print(case.name, file=sys.stderr)
            by_case[case.name] = [record for name in names for record in runs(name, case)]
            results.writelines(json.dumps(record) + "\n" for record in by_case[case.name])
    for peer in peers:
        summarize(by_case, options.ours, peer)


if __name__ == "__main__":
    main()
