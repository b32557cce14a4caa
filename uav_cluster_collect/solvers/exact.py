"""Proven optima for small fields, from the shortest tour of every subset (Held and Karp)."""

import numpy as np

from uav_cluster_collect.model.problem import ROUNDING, Flags, Problem
from uav_cluster_collect.solvers import subsets
from uav_cluster_collect.solvers.base import NoTourError

MAX_EXACT_HEADS = 15


class _Shortest:
    """The cheapest single flight through every subset of heads."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._leg = problem, problem.leg_matrix()
        # _path[subset, head]: the cheapest way from the start through `subset`, `head` last.
        count, sizes = problem.size, subsets.subset_sizes(problem.size)
        self._path = np.full((1 << count, count), np.inf)
        self._path[1 << np.arange(count), np.arange(count)] = self._leg[problem.start, :count]
        for size in range(2, count + 1):
            layer = np.flatnonzero(sizes == size)
            for head in range(count):
                ending = layer[layer >> head & 1 == 1]
                before = self._path[ending ^ (1 << head)]
                self._path[ending, head] = (before + self._leg[:count, head]).min(axis=1)
        self.cost = (self._path + self._leg[:count, problem.end]).min(axis=1, initial=np.inf)
        self.cost[0] = problem.tour_cost([])

    def flight(self, subset: int) -> list[int]:
        backwards, after = [], self._problem.end
        while subset:
            after = int(np.argmin(self._path[subset] + self._leg[: self._problem.size, after]))
            backwards.append(after)
            subset ^= 1 << after
        return backwards[::-1]


class ExactTables:
    """For every subset of heads: its size, unserved worth and head energy, and how to fly it.

    Each subset is flown with the fewest `landings`, and then at the least `cost`.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.size = subsets.subset_sizes(problem.size)
        self.unserved, self.energy = subsets.subset_totals(problem)
        self._first = self._later = _Shortest(problem)
        if problem.flights > 1 and problem.flight_cost(problem.start, problem.end):
            self._later = _Shortest(problem.one_flight(1))
        self.cost, self.landings = self._first.cost.copy(), np.zeros(len(self.size), int)
        self.fits = self.cost <= problem.limit
        self._one_more = np.where(self._later.cost <= problem.limits[-1], self._later.cost, np.inf)
        # The least cost with no landing, with at most one, and so on; infinite if none fits.
        self._totals = [np.where(self.fits, self.cost, np.inf)]
        while len(self._totals) < problem.flights and not self.fits.all():
            total = subsets.cheapest_unions(self._totals[-1], self._one_more)
            if not (new := np.isfinite(total) & ~self.fits).any():
                break
            self.cost[new], self.landings[new], self.fits[new] = total[new], len(self._totals), True
            self._totals.append(total)

    def feasible(self) -> Flags:
        """Return which subsets hold the required heads and fit, or raise `NoTourError`."""
        fits = subsets.holds_required(self._problem) & self.fits
        if not fits.any():
            needed = self.cost[subsets.required_subset(self._problem)]
            raise NoTourError("visiting the required heads", float(needed))
        return fits

    def best(self, among: Flags) -> int:
        """Return the subset that serves most; then of least energy, least flight, most heads."""
        for figure in (self.unserved, self.energy, self.landings, self.cost):
            among = among & (figure <= figure[among].min() * (1 + ROUNDING))
        return int(np.argmax(np.where(among, self.size, -1)))

    def tour(self, subset: int) -> list[int]:
        """Return the best tour through a subset that fits."""
        later, every = [], np.arange(len(self.size))
        for before in reversed(self._totals[: self.landings[subset]]):
            parts = every[every & subset == every]
            last = int(parts[np.argmin(self._one_more[parts] + before[subset ^ parts])])
            later.append(self._later.flight(last))
            subset ^= last
        return self._problem.joined([self._first.flight(subset), *later])
