"""Column generation: mix the known plans, price each battery by that, and search for a new plan.

A load is the share of what is left in a battery that one round takes. A mix lasts for 1 over its
worst load, in rounds.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from uav_cluster_collect.solvers.base import Effort
from uav_cluster_collect.solvers.lifetime.mixing import central_mix
from uav_cluster_collect.solvers.lifetime.pool import Pool

# A gap below this share of the worst load counts as closed: for an exact search, and for any other.
CLOSED, STALLED = 1e-5, 3e-3
# Each mix is solved only to within CENTRALITY times the gap. A cap on that tolerance shrinks by
# SHRINKING at every step.
CENTRALITY, SHRINKING = 0.5, 0.95
SMOOTHING = 0.5  # The share of the best prices so far in the next (Wentges 1997).
# The iterations of each search. They double whenever STALLS steps in a row have stalled.
LEAST_ITERATIONS, MOST_ITERATIONS, STALLS = 40, 320, 3
# In each step, TOURS tours get new routes, and the best NEW_ROUTINGS are kept.
TOURS, NEW_ROUTINGS = 60, 10
PLANS_A_BATTERY, SPARE_PLANS = 3, 30  # The pool's size.
MOST_EXACT_STEPS = 1000
LEAST_SCALE = 1e-4  # Gaps are measured against at least this share of the mean load.
BOUND_SHARE = 0.12  # Of the time, kept for the bound at the end.


class Generation:
    """Fills a pool with better plans. No mix has a worst load below `bound`."""

    def __init__(self, pool: Pool) -> None:
        self.bound, self.worst_load = pool.first_bound, float(pool.loads.max(axis=1).min())
        self._pool, self._steps = pool, 0
        self._gap = math.inf  # Between the mix, and the best plan found at the best prices.
        self._best_prices = np.full(pool.loads.shape[1], 1 / pool.loads.shape[1])

    def run(self, effort: Effort, report: Callable[[float, float], None]) -> None:
        """`report` is called with the worst load and the bound so far."""
        is_exact = self._pool.is_exact
        ends_with_a_bound = effort.wants_bound and not is_exact
        searching = effort.share(1 - BOUND_SHARE) if ends_with_a_bound else effort
        iterations_left = (
            MOST_EXACT_STEPS * LEAST_ITERATIONS if is_exact else effort.iterations or math.inf
        )
        iterations, stalls = LEAST_ITERATIONS, 0
        while searching.seconds_left() and iterations_left > 0 and not self._is_done:
            self._step(replace(searching, iterations=iterations, wants_bound=False), SMOOTHING)
            report(self.worst_load, self.bound)
            iterations_left -= iterations
            has_stalled = self._gap <= (CLOSED if is_exact else STALLED) * self._scale
            stalls = stalls + 1 if has_stalled else 0
            if stalls == STALLS and (is_exact or iterations == MOST_ITERATIONS):
                break
            if stalls == STALLS:
                iterations, stalls = 2 * iterations, 0
        # A proof may turn up a plan that the search has missed, and then it is worth another.
        while ends_with_a_bound and effort.seconds_left() and not self._is_done:
            before = self.bound
            self._step(effort, 0.0 if self._gap <= STALLED * self._scale else 1.0)
            if effort.iterations or self.bound <= before:
                break

    @property
    def _is_done(self) -> bool:
        if self._gap < -self.worst_load or self._pool.loads.max(axis=1).min() <= 0:
            return True  # The network lives for ever.
        return self.worst_load - self.bound <= CLOSED * self._scale

    @property
    def _scale(self) -> float:
        """The load that gaps are measured against. With harvest the worst load may be 0."""
        return max(abs(self.worst_load), LEAST_SCALE * float(abs(self._pool.loads).mean()))

    def _step(self, effort: Effort, smoothing: float) -> None:
        """Mix the pool, and add the plans that are best at the mix's prices."""
        pool, scale = self._pool, self._scale
        shrunk = max(CENTRALITY * SHRINKING**self._steps, CLOSED / 10) * scale
        mix = central_mix(pool.loads, min(CENTRALITY * self._gap, shrunk))
        prices = smoothing * self._best_prices + (1 - smoothing) * mix.prices
        heaviest = np.argsort(-mix.shares, kind="stable")
        tours = {(tour := pool.columns[index].tour).key: tour for index in heaviest}
        pool.keep(heaviest[: PLANS_A_BATTERY * len(prices) + SPARE_PLANS])

        self._steps += 1
        warm = pool.reroute(list(tours.values())[:TOURS], prices, NEW_ROUTINGS)
        served = pool.unserved_worth
        bound = pool.search(
            prices, replace(effort, seed=effort.seed + self._steps, warm_start=warm)
        )
        # The new plan serves more, so the pool has started afresh.
        if pool.unserved_worth < served:
            self.bound, self.worst_load, self._gap = bound, float(pool.loads.max()), math.inf
            return
        loads = pool.loads
        self._best_prices = max(self._best_prices, prices, key=lambda each: (loads @ each).min())
        self.bound, self.worst_load = max(self.bound, bound), mix.worst_load
        self._gap = max(0.0, mix.worst_load - float((loads @ self._best_prices).min()))
