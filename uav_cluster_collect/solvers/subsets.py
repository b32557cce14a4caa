"""Tables over all 2^M subsets of heads. A subset is a bit mask, and indexes each table."""

import numpy as np

from uav_cluster_collect.model.problem import Flags, Floats, Ints, Problem
from uav_cluster_collect.solvers.forwarding import path_costs, totals


def members(subset: int) -> list[int]:
    return [head for head in range(subset.bit_length()) if subset >> head & 1]


def subset_sizes(head_count: int) -> Ints:
    sizes = np.zeros(1, dtype=np.int64)
    for _ in range(head_count):
        sizes = np.concatenate([sizes, sizes + 1])
    return sizes


def subset_totals(problem: Problem) -> tuple[Floats, Floats]:
    """Return the unserved worth and the energy under MSPDFS, for each visited subset."""
    to_sink = path_costs(problem)
    cheapest = to_sink[[problem.end]]
    for head in range(problem.size):
        cheapest = np.vstack([cheapest, np.minimum(cheapest, to_sink[head])])
    return totals(problem, cheapest)


def required_subset(problem: Problem) -> int:
    return sum(1 << int(head) for head in np.flatnonzero(problem.required))


def holds_required(problem: Problem) -> Flags:
    required = required_subset(problem)
    return np.arange(1 << problem.size) & required == required
