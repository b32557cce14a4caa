"""Proven optima for small fields, from the shortest tour of every subset (Held and Karp)."""

import numpy as np

from uav_cluster_collect.model.problem import ROUNDING, Flags, Problem
from uav_cluster_collect.solvers import subsets
from uav_cluster_collect.solvers.base import NoTourError

MAX_EXACT_HEADS = 15


class ExactTables:
    """The size, unserved worth, head energy and shortest tour of every subset of heads."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._leg = problem.leg_matrix()
        self.size = subsets.subset_sizes(problem.size)
        self.unserved, self.energy = subsets.subset_totals(problem)

        # _path[subset, head]: the cheapest way from the start through `subset`, `head` last.
        count = problem.size
        self._path = np.full((1 << count, count), np.inf)
        self._path[1 << np.arange(count), np.arange(count)] = self._leg[problem.start, :count]
        for size in range(2, count + 1):
            layer = np.flatnonzero(self.size == size)
            for head in range(count):
                ending = layer[layer >> head & 1 == 1]
                before = self._path[ending ^ (1 << head)]
                self._path[ending, head] = (before + self._leg[:count, head]).min(axis=1)
        self.cost = (self._path + self._leg[:count, problem.end]).min(axis=1, initial=np.inf)
        self.cost[0] = problem.tour_cost([])

    def feasible(self) -> Flags:
        """Return which subsets hold the required heads and fit, or raise `NoTourError`."""
        fits = subsets.holds_required(self._problem) & (self.cost <= self._problem.limit)
        if not fits.any():
            needed = self.cost[subsets.required_subset(self._problem)]
            raise NoTourError("visiting the required heads", float(needed))
        return fits

    def best(self, among: Flags) -> int:
        """Return the subset that serves most; then of least energy, least flight, most heads."""
        for figure in (self.unserved, self.energy, self.cost):
            among = among & (figure <= figure[among].min() * (1 + ROUNDING))
        return int(np.argmax(np.where(among, self.size, -1)))

    def tour(self, subset: int) -> list[int]:
        backwards, after = [], self._problem.end
        while subset:
            after = int(np.argmin(self._path[subset] + self._leg[: self._problem.size, after]))
            backwards.append(after)
            subset ^= 1 << after
        return backwards[::-1]
