"""How the heads die: under a schedule, under the plan of least energy, and under the baselines."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.results.lifetime import Decline, Lifetime, Stint, plans_in
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.spending import spending_j
from uav_cluster_collect.solvers.lifetime.reserves import Reserves
from uav_cluster_collect.solvers.planning import make_plan

BASELINES = "uav-oriented", "wsn-oriented", "direct"
ITERATIONS = 40  # The search's iterations for each plan after a death.
# On a large field, deaths within this share of the rounds so far count as one, to save plans.
LARGE_FIELD, TOGETHER = 40, 0.03
# A battery with less than this share left at the end of a schedule counts as empty.
USED_UP = 0.002
ENDLESS_CYCLES = 4  # How many times a schedule with no end is shown.


def declines(scenario: Scenario, life: Lifetime) -> Iterator[Decline]:
    """Yield how the batteries run down under the schedule, and under each rival.

    After each death the survivors get a new plan. Once a schedule is over, that is the plan of
    least energy. A baseline that has no plan for the whole field is left out.
    """
    if life.rounds is None:
        yield _decline("the schedule", scenario, life.schedule * ENDLESS_CYCLES, None)
    else:
        yield _decline("the schedule", scenario, life.schedule, life.repeated)
    yield _decline("least energy, repeated", scenario, (), life.repeated)
    for solver in BASELINES:
        try:
            first = make_plan(scenario, SolveOptions(solver, iterations=10 * ITERATIONS))
        except NoPlanError:
            continue
        yield _decline(solver, scenario, (), first)


def _decline(name: str, scenario: Scenario, stints: Sequence[Stint], plan: Plan | None) -> Decline:
    """Fly the stints, and then `plan` and its successors until half of the batteries are empty."""
    reserves = Reserves.of(scenario)
    rounds, levels_j = [0], [reserves.left_j]
    losses_j = {id(each): reserves.losses_under(scenario, each) for each in plans_in(stints)}
    for stint in stints:
        rounds.append(rounds[-1] + stint.rounds)
        levels_j.append(reserves.after(levels_j[-1], losses_j[id(stint.plan)], stint.rounds))

    ids = np.array([scenario.heads[head].id for head in reserves.heads], dtype=object)
    dead, deaths, living = np.zeros(len(ids), bool), list[int](), scenario
    while plan and 2 * len(deaths) < len(ids):
        spent_j = spending_j(living, plan)
        loss_j = reserves.losses_j(np.array([spent_j.get(h.id, 0.0) for h in scenario.heads]))
        lasts = reserves.rounds_to_empty(levels_j[-1], loss_j * ~dead)
        if stints and not deaths:  # A head that a schedule has used up counts as dead with it.
            lasts[levels_j[-1] < USED_UP * reserves.full_j] = 0
        if math.isinf(lasts.min()):
            break
        rounds.append(rounds[-1] + int(lasts.min()))
        together = TOGETHER * rounds[-1] if len(ids) > LARGE_FIELD else 0.0
        dying = lasts <= lasts.min() + together
        levels_j.append(reserves.after(levels_j[-1], loss_j, lasts.min()) * ~(dead | dying))
        dead, deaths = dead | dying, deaths + [rounds[-1]] * int(dying.sum())
        gone = set(ids[dead])
        living = replace(living, heads=tuple(h for h in living.heads if h.id not in gone))
        plan = _for_survivors(living, plan)
    half_dead = deaths[-1] if 2 * len(deaths) >= len(ids) else None
    shares = np.array(levels_j) / np.where(reserves.full_j > 0, reserves.full_j, 1.0)
    return Decline(name, np.array(rounds, float), shares, min(deaths, default=None), half_dead)


def _for_survivors(living: Scenario, last: Plan) -> Plan | None:
    try:
        options = SolveOptions(last.solver, iterations=ITERATIONS)
        return make_plan(living, options, warm_start=last.sequence)
    except NoPlanError:
        return None
