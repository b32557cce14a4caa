"""Column generation: mix the known plans, price each battery by that, and search for a new plan."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from uav_cluster_collect.solvers.base import Effort
from uav_cluster_collect.solvers.lifetime.mixing import central_mix
from uav_cluster_collect.solvers.lifetime.pool import Pool

# The gap, in shares of the worst load, that is none to an exact search, and to any other.
CLOSED, STALLED = 1e-5, 3e-3
# Each mix is solved to this share of the gap, and at most to a tolerance that shrinks every step.
CENTRALITY, SHRINKING = 0.5, 0.95
SMOOTHING = 0.5  # The share of the best prices so far in the next (Wentges 1997).
# Of each search. They double whenever it stalls three times in a row.
LEAST_ITERATIONS, MOST_ITERATIONS, STALLS = 40, 320, 3
TOURS, NEW_ROUTINGS = 60, 10  # In each step, so many tours get new routes, and so many are kept.
PLANS_A_BATTERY, SPARE_PLANS = 3, 30  # The pool's size.
MOST_EXACT_STEPS = 1000
LEAST_SCALE = 1e-4  # Of the mean load.
BOUND_SHARE = 0.12  # Of the time.


class Generation:
    """`bound` is on the worst load of every mix."""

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
            return True  # It lives for ever.
        return self.worst_load - self.bound <= CLOSED * self._scale

    @property
    def _scale(self) -> float:
        """Of gaps. With harvest the worst load may be 0."""
        return max(abs(self.worst_load), LEAST_SCALE * float(abs(self._pool.loads).mean()))

    def _step(self, effort: Effort, smoothing: float) -> None:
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
        if pool.unserved_worth < served:  # All that was known is of plans that serve less.
            self.bound, self.worst_load, self._gap = bound, float(pool.loads.max()), math.inf
            return
        loads = pool.loads
        self._best_prices = max(self._best_prices, prices, key=lambda each: (loads @ each).min())
        self.bound, self.worst_load = max(self.bound, bound), mix.worst_load
        self._gap = max(0.0, mix.worst_load - float((loads @ self._best_prices).min()))
