"""A `Problem` with ranges laid out for the kernels, and one run of them from a given tour."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from uav_cluster_collect.model.problem import ROUNDING, Floats, Problem, Ranges
from uav_cluster_collect.solvers.base import Effort, Score, Solution
from uav_cluster_collect.solvers.forwarding import forwarding_costs, totals, worthwhile
from uav_cluster_collect.solvers.search.kernels.compiler import COMPILED
from uav_cluster_collect.solvers.search.landscape import Landscape
from uav_cluster_collect.solvers.standoff.kernels import rebuild, stops
from uav_cluster_collect.solvers.standoff.kernels.basics import MODULUS
from uav_cluster_collect.solvers.standoff.kernels.rebuild import COST, PRICE, Rebuilding
from uav_cluster_collect.solvers.standoff.kernels.stops import Site, Tour
from uav_cluster_collect.solvers.standoff.pacing import paced

KNOTS = 2048  # The rows in the table of a hand-over's cost.
SAFE = 1 - 1e-8  # Shrinks radii and budget, since places are rounded on their way back to the map.
COLD = 0.002  # The last temperature of a run. All temperatures are in units of `Landscape.step`.
FITTINGS, PULLS = 26, 20  # The prices of flight that `_fit` tries, and the steps at each.
# How fast the price of flight moves: AGILITY_HEADS over the heads, and at most MOST_AGILITY.
MOST_AGILITY, AGILITY_HEADS = 0.02, 1.0
# A run from a tour that does not fit takes these steps, whatever the clock says, to cut it down.
CUTTING_STEPS = 300 if COMPILED else 0


class Found(NamedTuple):
    """One flight with its stops, and the price of flight that they were placed at."""

    tour: list[int]
    at: Floats  # Each head's stop, in metres along the wind and across it.
    score: Score
    price: float


class Workshop:
    """Makes and improves flights with stops. It never changes, so threads may share it."""

    def __init__(self, problem: Problem, ranges: Ranges) -> None:
        self._problem, self._ranges, size = problem, ranges, problem.size
        self._land = Landscape(replace(problem, sink_cost=None, ranges=None))
        spots = ranges.spots @ ranges.axes
        count = min(size, rebuild.MOST_NEAR)
        apart_m, near = cKDTree(spots[:size]).query(spots[:size], [*range(1, count + 1)])
        lengths_m = np.linspace(
            0, math.sqrt((ranges.radii**2 + ranges.beyond_m2).max()) or 1, KNOTS
        )
        costs = ranges.hop_cost(lengths_m**2)
        slopes = np.maximum(np.diff(costs) / np.diff(lengths_m**2), 0.0)
        self.site = Site(
            spots,
            ranges.radii * SAFE,
            ranges.per_metre,
            ramp=float(problem.stopping[0]),
            settle=float(problem.stopping[1]),
            detours=_detours(problem),
            visit_cost=np.append(problem.visit_cost, [0.0, 0.0]),
            required=np.append(problem.required, [True, True]),
            near=near.astype(np.int64),
            step_m=float(apart_m[:, :4].mean()) or float(np.ptp(spots)) or 1.0,
            prices=ranges.prices,
            beyond_m2=ranges.beyond_m2,
            table=np.column_stack([costs, np.append(slopes, slopes[-1])]),
            table_m=float(lengths_m[1]),
        )
        self._no_path = self._land.no_path(float(costs.max() * ranges.prices.max()))

    def overhead(self, tour: Sequence[int]) -> Found:
        """Return this tour with every stop at its head's spot."""
        return self.found(list(tour), self.site.spots[list(tour)], self._land.first_price)

    def found(self, tour: list[int], at: Floats, price: float) -> Found:
        """Score a tour with these stops, by the problem's own sums and not by the kernels'."""
        sink_cost = self._ranges.sink_costs(tour, at - self.site.spots[tour])
        problem = replace(self._problem, sink_cost=sink_cost)
        # A head that would rather forward is left out, which only shortens the flight.
        kept = np.isin(tour, worthwhile(problem, tour))
        tour, at = np.array(tour, int)[kept].tolist(), at[kept]
        unserved, energy = totals(problem, forwarding_costs(problem, tour))
        cost = stops.flight_cost(self.site, self._tour(tour, at))
        score = Score(max(0.0, cost - problem.limit), float(unserved), float(energy), 0, cost)
        return Found(tour, at, score, price)

    def solution(self, found: Found) -> Solution:
        """Turn the stops back to east and north. One that has not moved gets its spot exactly."""
        moved = (found.at - self.site.spots[found.tour]) @ self._ranges.axes.T
        at = found.at @ self._ranges.axes.T
        at = np.where(moved.any(axis=1, keepdims=True), at, self._ranges.spots[found.tour])
        return Solution(found.tour, stops=at, costs=np.array([found.score.cost]))

    def fitted(self, start: Found) -> Found:
        """Return the same heads in the same order, with the stops that use up the budget best."""
        tour, work = self._begin(start, 1)
        price = self._fit(tour, work)
        return self._best(work, price)

    def run(self, start: Found, hot: float, steps: int, effort: Effort, number: int) -> Found:
        """Anneal from the temperature `hot`. `number` gives each run its own random numbers."""
        luck = int(np.random.default_rng([effort.seed, number]).integers(1, MODULUS))
        tour, work = self._begin(start, luck)
        for progress, batch in paced(steps, effort, CUTTING_STEPS if start.score.excess else 0):
            temperature = self._land.step * hot * (COLD / hot) ** progress
            rebuild.rebuild(self.site, tour, work, temperature, batch)
        price = float(work.score[PRICE])
        best_so_far = self._best(work, price)
        self._fit(tour, work)
        fitted = self.fitted(best_so_far)
        return min(fitted, self._best(work, price), key=lambda found: found.score)

    def _tour(self, heads: list[int], at: Floats) -> Tour:
        size, places = self._problem.size, self.site.spots.copy()
        order = np.zeros(size + 3, np.int64)
        order[: len(heads) + 2], order[-1] = [size + 1, *heads, size], len(heads) + 2
        places[heads] = at
        grip, load, scratch = np.zeros(size + 2), np.zeros(size + 2), np.zeros((size + 3, 4))
        forest = self._land.forest(self._no_path)
        return Tour(order, places, grip, np.full(size + 2, np.inf), forest, load, scratch)

    def _begin(self, start: Found, luck: int) -> tuple[Tour, Rebuilding]:
        problem, tour = self._problem, self._tour(start.tour, start.at)
        worth = float(problem.worth.sum())
        work = Rebuilding(
            limit=float(problem.limit) * SAFE,
            width=max(float(problem.limit), self._land.step) / 10,
            agility=min(MOST_AGILITY, AGILITY_HEADS / problem.size),
            least_price=self._land.least_price,
            noise=1e3 * ROUNDING * worth,
            score=np.array([worth, 0.0, 0.0, start.price]),
            saved_order=tour.order.copy(),
            saved_at=tour.at.copy(),
            saved_grip=tour.grip.copy(),
            saved_sink=tour.sink.copy(),
            best_score=np.full(4, np.inf),
            best_order=tour.order.copy(),
            best_at=tour.at.copy(),
            touched=np.zeros(problem.size + 2, bool),
            tried=np.zeros(rebuild.MOST_NEAR, np.int64),
            luck=np.array([luck]),
        )
        stops.set_sink(tour, problem.end, 0.0)
        stops.relax(self.site, tour, 1, len(start.tour), start.price, 0)
        rebuild.note(self.site, tour, work)
        return tour, work

    def _fit(self, tour: Tour, work: Rebuilding) -> float:
        """Return the price of flight at which the tour just fits, or else the one that it had."""
        price = first_price = float(work.score[PRICE])
        factor, sides = 4.0, set[bool]()
        for _ in range(FITTINGS):
            stops.relax(self.site, tour, 1, int(tour.order[-1]) - 2, price, PULLS)
            rebuild.note(self.site, tour, work)
            sides.add(is_over := bool(work.score[COST] > work.limit))
            factor = factor**0.6 if len(sides) == 2 else factor
            price = price * factor if is_over else price / factor
        return price if len(sides) == 2 else first_price

    def _best(self, work: Rebuilding, price: float) -> Found:
        heads = work.best_order[1 : work.best_order[-1] - 1].tolist()
        return self.found(heads, work.best_at[heads], price)


def _detours(problem: Problem) -> Floats:
    """Return what the zones add to each leg. That is taken to be the same for any stops."""
    if problem.flight_matrix is None:
        return np.zeros((0, 0))
    ends = np.arange(problem.size + 2)
    straight = replace(problem, flight_matrix=None).flight_cost(ends[:, None], ends)
    return np.maximum(problem.flight_matrix - straight, 0.0)
