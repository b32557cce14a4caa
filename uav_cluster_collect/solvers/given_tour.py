"""A plan for somebody else's tour, with our routes and our checker."""

import math
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from uav_cluster_collect.model.errors import InputError, NoPlanError
from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.itinerary import by_flight
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario
from uav_cluster_collect.model.words import count, some
from uav_cluster_collect.solvers import downloads
from uav_cluster_collect.solvers.base import Solution
from uav_cluster_collect.solvers.finishing import to_plan
from uav_cluster_collect.solvers.planning import checked
from uav_cluster_collect.solvers.unforeseen import needed_for

SOLVER = "given"


def plan_of_tour(scenario: Scenario, names: Sequence[str]) -> Plan:
    """`names` is like `Plan.sequence`, and may begin and end with the fusion center."""
    started_s = time.monotonic()
    _check_names(scenario, names)
    problem = formulate(scenario)
    index = scenario.numbers()
    flights = [flight for flight in problem.split([index[name] for name in names]) if flight]
    if len(flights) > scenario.uav.flights:
        allowed = scenario.uav.flights
        raise NoPlanError(f"the tour has {count(len(flights), 'flight')}, and flights is {allowed}")
    tour = problem.joined(flights or [[]])
    heads = scenario.heads
    if barred := [heads[n].id for n in problem.heads_of(tour) if math.isinf(problem.visit_cost[n])]:
        raise NoPlanError(f"the zones keep the UAV from {some(barred)}")

    is_in_budget = len(flights) <= problem.flights and not problem.excess(
        problem.flight_costs(tour)
    )
    solution = Solution(tour, lower_bound=None if is_in_budget else 0.0, keeps_order=True)
    plan = to_plan(scenario, problem, solution, SOLVER)
    _check_fits(scenario, plan)
    # The solvers' budget is stricter than the checker's, and a fair comparison needs one for all.
    # Where downloads crowd out a visit, the solvers go beyond it too.
    if not (is_in_budget or downloads.may_crowd_out(scenario, problem)):
        raise NoPlanError(
            "the tour fits the battery, but not the budget that every solver gets. That keeps back "
            "an allowance for the furthest head in reach, and the time to download all the data"
        )
    return replace(checked(scenario, plan), solve_time_s=time.monotonic() - started_s)


def _check_names(scenario: Scenario, names: Sequence[str]) -> None:
    ids = [head.id for head in scenario.heads]
    visits = Counter(name for name in names if name != FUSION_CENTER)
    if unknown := sorted(visits.keys() - ids):
        raise InputError(f"the tour names {some(unknown)}; the scenario's heads are {some(ids)}")
    if repeated := [name for name, times in visits.items() if times > 1]:
        raise InputError(f"the tour names {some(repeated)} more than once")
    if missed := [head.id for head in scenario.heads if head.required and head.id not in visits]:
        raise NoPlanError(f"the tour leaves out {some(missed)}, which the scenario requires")


def _check_fits(scenario: Scenario, plan: Plan) -> None:
    for number, (state, flight) in enumerate(by_flight(scenario, plan), start=1):
        if (needed := needed_for(state, flight)) > state.available * (1 + 1e-12):
            which = f"flight {number} of the tour" if len(plan.flights) > 1 else "the tour"
            takes, has = map(state.uav.in_words, (needed, state.available))
            takes = "slightly more than that" if takes == has else takes
            how = ", stopping above each head" if scenario.has_radii else ""
            raise NoPlanError(f"a flight has {has} to spend, and {which} takes {takes}{how}")
