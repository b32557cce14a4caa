"""How much it gains to plan several flights together, over planning one after another."""

import statistics
import time

import numpy as np

from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.problem import Problem
from uav_cluster_collect.solvers.auto import auto, prepare
from uav_cluster_collect.solvers.base import Effort
from uav_cluster_collect.solvers.forwarding import beside_sinks, score

from fields import FIRST_SEED, generated
from measuring import row

FLIGHTS = 2, 3, 5
SIZES = (12, 1.0), (60, 1.0), (300, 3.0), (1000, 10.0)  # Heads, and seconds for each method.


def problems(heads: int) -> list[Problem]:
    """Together the flights have 1.3 times the range of the generated field's one."""
    found = []
    for kind in ("uniform", "clumped"):
        for seed, flights in enumerate(FLIGHTS, start=FIRST_SEED):
            scenario = generated(kind, heads, seed).scenario
            each_m = max(1.3 * scenario.available / flights, 1000.0)
            found.append(formulate(scenario.with_range(each_m).with_flights(flights)))
    return found


def one_after_another(problem: Problem, seconds: float) -> list[int]:
    """Each flight is the best that the search finds, given those before it."""
    flights, effort = list[list[int]](), Effort(time.monotonic() + seconds, wants_bound=False)
    for left in range(problem.flights, 0, -1):
        visited = [head for flight in flights for head in flight]
        rest = beside_sinks(problem.one_flight(0), visited, np.zeros(problem.size))
        flights.append(list(auto(rest, effort.share(1 / left)).tour))
    return problem.joined(flights)


def compare(heads: int, seconds: float) -> None:
    prepare(heads)
    gains, gaps = [], []
    for problem in problems(heads):
        together = auto(problem, Effort(time.monotonic() + seconds))
        ours = score(problem, together.tour).energy
        theirs = score(problem, one_after_another(problem, seconds)).energy
        if theirs:
            gains.append(1 - ours / theirs)
        else:
            gains.append(-1.0 if ours else 0.0)
        gaps.append(1 - (together.lower_bound or 0) / ours if ours else 0.0)
    shares = min(gains), statistics.mean(gains), max(gains), max(gaps)
    row(f"{heads:,}", f"{seconds:g} s", *(f"{share:.1%}" for share in shares))


if __name__ == "__main__":
    row("Heads", "Time", "Least saving", "Mean", "Most", "Worst gap")
    for size in SIZES:
        compare(*size)
