"""Times bvplab's eigenvalues beside Matslise's (pyslise), both asked for 1e-8.

Matslise's time includes making its mesh, less what its calls of the potential in Python take by themselves.
"""

from __future__ import annotations

import json
import math
import os
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import pyslise

TOLERANCE = 1e-8
COUNTS = [10, 100]
REPEATS = 41


@dataclass
class Well:
    """-y'' + V y = lambda y, with y = 0 at both ends."""

    name: str
    potential: str
    left: float
    right: float

    def function(self) -> Callable[[float], float]:
        return eval("lambda x: " + self.potential, vars(math).copy())


WELLS = [
    Well("Coffey-Evans", "900*sin(2*x)**2 - 60*cos(2*x)", -math.pi / 2, math.pi / 2),
    Well("Mathieu", "2*cos(2*x)", 0, math.pi),
    Well("Paine", "1/(x + 0.1)**2", 0, math.pi),
    Well("Woods-Saxon", "-50/(1 + exp((x - 7)/0.6))*(1 - 5/3/(1 + exp((7 - x)/0.6)))", 0, 15),
    Well("hydrogen", "2/x**2 - 1/x", 0, 1000),
    Well("quartic", "x**4 + x**2", -10, 10),
]


def ours(well: Well, count: int) -> tuple[float, list[float]]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "well.toml")
        file.write_text(f'eigenvalue = "E"\ninterval = [{well.left}, {well.right}]\n'
                        f'equations = "-y\'\' + ({well.potential})*y = E*y"\n'
                        f'conditions = "y({well.left}) = y({well.right}) = 0"\n')
        found = json.loads(subprocess.check_output([
            os.environ.get("BVPLAB", "build/bin/bvplab"), "eigen", str(file), "--values-only", f"--count={count}",
            f"--tol={TOLERANCE}", f"--repeat={REPEATS}", "--format=json"]))
    return found["seconds"], found["eigenvalues"]


def median_time(action: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def theirs(well: Well, count: int) -> tuple[float, dict[int, float]]:
    """The eigenvalues are by their index, since some of a cluster may be missing."""
    potential = well.function()
    points: list[float] = []

    def recording(x: float) -> float:
        points.append(x)
        return potential(x)

    def solve(function: Callable[[float], float]) -> dict[int, float]:
        solver = pyslise.Pyslise(function, well.left, well.right, tolerance=TOLERANCE)
        return dict(solver.eigenvaluesByIndex(0, count, (0, 1)))

    values = solve(recording)
    return median_time(lambda: solve(potential)) - median_time(lambda: list(map(potential, points))), values


def main() -> None:
    for count in COUNTS:
        print(f"{count} eigenvalues: microseconds of bvplab and of Matslise, and the largest relative difference")
        ratios = []
        for well in WELLS:
            (our_time, our_values), (their_time, their_values) = ours(well, count), theirs(well, count)
            spacing = (our_values[5] - our_values[0]) / 6
            apart = max(abs(our_values[i] - value) / max(abs(value), spacing) for i, value in their_values.items())
            ratios.append(our_time / their_time)
            print(f"  {well.name:14}{1e6 * our_time:8.0f}{1e6 * their_time:8.0f}{apart:10.1e}",
                  f"(Matslise found {len(their_values)})" if len(their_values) < count else "")
        print(f"  our time over Matslise's, in the geometric mean: {statistics.geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
