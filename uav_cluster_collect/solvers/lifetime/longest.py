"""Scenario in, the schedule that keeps every head alive longest out."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.results.lifetime import Lifetime, Stint
from uav_cluster_collect.model.scenario import MAX_DENSE_HEADS, Scenario
from uav_cluster_collect.solvers.base import Effort
from uav_cluster_collect.solvers.lifetime import schedule
from uav_cluster_collect.solvers.lifetime.generation import Generation
from uav_cluster_collect.solvers.lifetime.pool import Pool
from uav_cluster_collect.solvers.lifetime.reserves import Reserves
from uav_cluster_collect.solvers.planning import checked, effort_for, prepare_solver, priced_plan

FIRST_SHARE = 0.1  # Of the effort, for the plan of least energy.
# The time kept to make and check the schedule's plans: FINISHING_S for each head of each plan, and
# at most FINISHING_SHARE of the time.
FINISHING_S, FINISHING_SHARE = 8e-5, 0.3
# The most routes in all entries of a schedule. It limits how often plans alternate.
MOST_ROUTES = 200_000
LIMITING_SHARE = 0.01  # A head limits the life if its price is above this share of the highest.


def check_lifetime(scenario: Scenario, options: SolveOptions) -> None:
    """Raise `InputError` unless a lifetime can be planned."""
    if all(head.battery_j is None for head in scenario.heads):
        raise InputError("no head has a battery; give each a battery_j, or all --head-battery-j J")
    if options.solver != "auto":
        raise InputError(f"a lifetime is planned by the solver auto, and not by {options.solver}")
    if (count := len(scenario.heads)) > MAX_DENSE_HEADS:
        raise InputError(f"{count:,} heads; the limit for a lifetime is {MAX_DENSE_HEADS:,}")


def least_energy_plan(scenario: Scenario, effort: Effort) -> Plan:
    return checked(scenario, priced_plan(scenario, effort.portion(FIRST_SHARE)))


def longest_life(
    scenario: Scenario,
    options: SolveOptions,
    *,
    cancel: threading.Event | None = None,
    report: Callable[[float, float], None] = Effort.report,
) -> Lifetime:
    """Return the best schedule found in time, or by the moment that `cancel` is set.

    `report` is called with the rounds and their bound so far, which may be infinite.
    """
    check_lifetime(scenario, options)
    prepare_solver(scenario, options)
    started_s, effort = time.monotonic(), effort_for(scenario, options, cancel)
    reserves, first = Reserves.of(scenario), least_energy_plan(scenario, effort)
    life = _repeating(scenario, reserves, first)
    if life.rounds is not None and life.upper_bound != 0:
        life = _mixing(scenario, reserves, life, effort, report)
    warnings = tuple(dict.fromkeys(w for plan in (first, *life.plans) for w in plan.warnings))
    return replace(life, warnings=warnings, solve_time_s=time.monotonic() - started_s)


def _repeating(scenario: Scenario, reserves: Reserves, plan: Plan) -> Lifetime:
    """Return the life when this one plan is flown every round."""
    if len(empty := reserves.heads[reserves.left_j == 0]):
        return Lifetime(0, 0.0, 0, plan, (), tuple(scenario.heads[head].id for head in empty))
    lasts = reserves.rounds_to_empty(reserves.left_j, reserves.losses_under(scenario, plan))
    if math.isinf(lasts.min()):
        return Lifetime(None, None, None, plan, (Stint(1, plan),))
    rounds = int(lasts.min())
    return Lifetime(rounds, None, rounds, plan, (Stint(rounds, plan),) if rounds else ())


def _mixing(
    scenario: Scenario,
    reserves: Reserves,
    plain: Lifetime,
    effort: Effort,
    report: Callable[[float, float], None],
) -> Lifetime:
    """Return the life under the best mix of plans found, or `plain` where that is no shorter."""
    size, pool = len(scenario.heads), Pool(scenario, reserves, plain.repeated)
    finishing_s = FINISHING_S * size * min(size, schedule.MOST_PLANS)
    finishing_s = min(finishing_s, FINISHING_SHARE * effort.seconds_left())
    generation = Generation(pool)
    generation.run(
        replace(effort, deadline_s=effort.deadline_s - finishing_s),
        lambda *loads: report(*map(_rounds, loads)),
    )
    kept, mix = schedule.few_plans(pool.loads)
    plans = [pool.plan_of(pool.columns[index]) for index in kept]
    # From here on, the losses come from the checked plans, and not from the pool's own sums.
    losses_j = np.array([reserves.losses_under(scenario, plan) for plan in plans])
    most_stints = max(MOST_ROUTES // size, len(plans))
    if mix.worst_load <= 0 and (
        cycle := schedule.endless_cycle(reserves, losses_j, mix, most_stints)
    ):
        stints = tuple(Stint(rounds, plans[plan]) for rounds, plan in cycle)
        return replace(plain, rounds=None, schedule=stints)

    counts = schedule.whole_rounds(losses_j / reserves.left_j, mix)
    order = schedule.in_order(reserves, losses_j, counts, most_stints)
    life, rounds = plain, schedule.rounds_in(order)
    if rounds > (plain.rounds or 0) or pool.serves_more_than_first:
        life = replace(life, rounds=rounds, schedule=tuple(Stint(n, plans[k]) for n, k in order))
    dearest = np.argsort(-mix.prices, kind="stable")
    limiting = reserves.heads[dearest[mix.prices[dearest] > LIMITING_SHARE * mix.prices.max()]]
    bound = max(_rounds(generation.bound), life.rounds or 0)
    return replace(
        life,
        upper_bound=bound if math.isfinite(bound) else None,
        limiting=tuple(scenario.heads[head].id for head in limiting),
    )


def _rounds(load: float) -> float:
    return 1 / load if load > 0 else math.inf
