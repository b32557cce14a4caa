"""One round's plan, out of the mix that makes the heads last longest from how they stand now.

Nothing is carried from round to round but the heads' own reports. So whatever has happened to
them, the next mix makes up for it.
"""

import math
import random
import threading
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Head, Scenario
from uav_cluster_collect.solvers.lifetime import schedule
from uav_cluster_collect.solvers.lifetime.generation import Generation
from uav_cluster_collect.solvers.lifetime.longest import least_energy_plan
from uav_cluster_collect.solvers.lifetime.pool import Column, Pool, with_prices
from uav_cluster_collect.solvers.lifetime.reserves import Reserves
from uav_cluster_collect.solvers.planning import effort_for, make_plan, prepare_solver

MIXING_SHARE = 0.7  # Of the time.
LAST_ITERATIONS, LEAST_LAST_S = 50, 0.01  # For the final plan, whose tour is known by then.
# The most that one round may take of what a head has left. The true drain is known only roughly.
MOST_LOAD = 0.8
# The least price, as a share of the lowest battery's. A head on mains should still waste nothing.
MAINS_PRICE = 1e-6


def plan_for_lifetime(
    scenario: Scenario, options: SolveOptions, round_: int, cancel: threading.Event | None = None
) -> Plan:
    """Return a checked plan for this round, drawn at random from the best mix."""
    prepare_solver(scenario, options)
    started_s = time.monotonic()
    whole = effort_for(scenario, options, cancel)
    effort = replace(whole.share(MIXING_SHARE), wants_bound=False)
    # Backlog is sent once, and not in every round that is to come.
    steady = replace(scenario, heads=tuple(replace(h, backlog_bits=0.0) for h in _living(scenario)))
    first = least_energy_plan(steady, effort)
    pool = Pool(steady, Reserves.of(steady), first)
    Generation(pool).run(effort, effort.report)
    column = _drawn(pool, random.Random(f"{options.seed}/{round_}"))
    names = list(scenario.positions())
    tour = [names[stop] for stop in column.tour.heads]
    left_s = options.time_limit_s and max(whole.seconds_left(), LEAST_LAST_S)
    last = replace(options, time_limit_s=left_s, iterations=LAST_ITERATIONS)
    priced = with_prices(scenario, column.prices)
    plan = make_plan(priced, last, cancel=cancel, warm_start=tour, keep_within=1.0)
    if set(plan.unserved) == set(first.unserved):
        plan = replace(plan, lower_bound=min(first.lower_bound, plan.head_energy_j))
    return replace(plan, solve_time_s=time.monotonic() - started_s)


def sparing_the_weak(scenario: Scenario) -> Scenario:
    """Return the scenario with higher prices for the heads that have less energy left.

    This rule of thumb is for a replan in flight, which has no time to find a mix.
    """
    left_j = np.array([math.inf if h.left_j is None else h.left_j for h in _living(scenario)])
    prices = np.square(left_j.min() / left_j) * [head.drain_ratio for head in scenario.heads]
    return with_prices(scenario, np.maximum(prices, MAINS_PRICE * prices[prices > 0].min()))


def _living(scenario: Scenario) -> Sequence[Head]:
    """Return the heads, with each empty one given as much energy as the weakest of the others.

    A head that reports an empty battery is evidently still working.
    """
    heads = scenario.heads
    least_j = min((head.left_j for head in heads if head.left_j), default=1.0)
    return [
        replace(head, energy_j=least_j, battery_j=max(head.battery_j or 0, least_j))
        if head.left_j == 0
        else head
        for head in heads
    ]


def _drawn(pool: Pool, rng: random.Random) -> Column:
    """Draw a plan at random, each as likely as its share of the mix.

    That drains all heads evenly, and so leaves each some room for surprises.
    """
    plans, mix = schedule.few_plans(pool.loads)
    loads = pool.loads[plans]
    rounds = schedule.whole_rounds(loads, mix) * (loads.max(axis=1) <= MOST_LOAD)
    if not rounds.any():
        return pool.columns[int(pool.loads.max(axis=1).argmin())]
    return pool.columns[rng.choices(plans.tolist(), rounds.tolist())[0]]
