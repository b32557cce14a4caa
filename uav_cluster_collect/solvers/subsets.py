"""Tables over all 2^M subsets of heads. A subset is a bit mask, and indexes each table."""

from functools import cache

import numpy as np

from uav_cluster_collect.model.problem import Flags, Floats, Ints, Problem
from uav_cluster_collect.solvers.forwarding import path_costs, totals

BLOCK = 256  # Subsets that are combined at once.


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


def cheapest_unions(one: Floats, other: Floats) -> Floats:
    """Return for each subset the least of `one` for a part of it, plus `other` for the rest."""
    low = min(len(one), BLOCK)
    whole, part = _parts(low)
    ones, others = one.reshape(-1, low)[:, part], other.reshape(-1, low)[:, whole ^ part]
    sums = np.full(ones.shape, np.inf)
    for high, share in zip(*_parts(len(ones)), strict=True):
        np.minimum(sums[high], ones[share] + others[high ^ share], out=sums[high])
    return np.minimum.reduceat(sums, np.searchsorted(whole, np.arange(low)), axis=1).ravel()


@cache
def _parts(count: int) -> tuple[Ints, Ints]:
    """Return every pair of a subset below `count` and a part of that subset, as two arrays."""
    every = np.arange(count)
    whole, part = np.nonzero(every[:, None] & every == every)
    return whole, part


def required_subset(problem: Problem) -> int:
    return sum(1 << int(head) for head in np.flatnonzero(problem.required))


def holds_required(problem: Problem) -> Flags:
    required = required_subset(problem)
    return np.arange(1 << problem.size) & required == required
