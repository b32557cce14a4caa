"""For what a flight takes beyond its problem's costs: climbs over terrain, holds rounded up, and
the ways around zones and the allowance for stops that are not overhead.

A climb depends on the legs before and after it, so no cost of a leg can hold it. The problem leaves
all that out, which keeps its bound true. If its tour does not fit, it is solved again with less.
"""

from collections.abc import Callable
from dataclasses import replace

from uav_cluster_collect.model.allowance import least_allowance
from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.itinerary import by_flight, drain, level_drain, waypoints
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.solvers.base import Effort

TIME_SHARE = 0.6  # Of what is left, for each solve.
GROWTH = 1.25  # Of what is kept back, at least, from one solve to the next.


def may_arise(scenario: Scenario) -> bool:
    if scenario.has_radii:
        return scenario.uav.has_battery or bool(scenario.zones)
    return scenario.uav.has_battery and (bool(scenario.terrain) or scenario.whole_holds)


def unforeseen(scenario: Scenario, plan: Plan) -> float:
    start, height_m = scenario.start, scenario.uav_height_m
    if not (may_arise(scenario) and (plan.tour or height_m)):
        return 0.0
    unrounded = waypoints(replace(scenario, whole_holds=False), plan)
    flown = drain(scenario, start, height_m, waypoints(scenario, plan))
    return flown - level_drain(scenario, start, height_m, unrounded)


def with_room_for_it(
    scenario: Scenario, effort: Effort, solve: Callable[[Scenario, Effort], Plan]
) -> Plan:
    first = plan = solve(scenario, effort.share(TIME_SHARE))
    index, kept = {name: number for number, name in enumerate(scenario.positions())}, 0.0
    while True:
        worst = max(by_flight(scenario, plan), key=lambda each: _needed(*each) - each[0].available)
        if (needed := _needed(*worst)) <= (available := worst[0].available):
            break
        words, has_none_left = scenario.uav.in_words, kept >= available
        cause = "its climbs over the terrain" if scenario.terrain else "its holds in whole seconds"
        if scenario.has_radii and not scenario.terrain:
            cause = "the ways to its stops"
        no_plan = NoPlanError(
            f"{plan.solver} has no plan: with {cause}, the flight that is called for takes "
            f"{words(needed)}, and {words(available)} are available"
        )
        if has_none_left:
            raise no_plan
        # Stops fill any budget to the brim, and so all of the excess has to come off the last one.
        excess = needed - available + kept * scenario.has_radii
        kept = max(unforeseen(*worst), kept * GROWTH, excess * (1 + 0.1 * scenario.has_radii))
        again = replace(effort, warm_start=[index[name] for name in plan.sequence]).share(
            TIME_SHARE
        )
        try:
            plan = solve(scenario.with_less(kept), again)
        except NoPlanError:
            raise no_plan from None
    is_as_good = (plan.head_energy_j, plan.unserved) == (first.head_energy_j, first.unserved)
    bound = min(first.lower_bound, plan.head_energy_j)
    return replace(plan, lower_bound=bound, optimal=first.optimal and is_as_good)


def _needed(scenario: Scenario, plan: Plan) -> float:
    if not plan.tour:
        return plan.uav_energy_j or 0.0
    way = waypoints(scenario, plan)
    return drain(scenario, scenario.start, scenario.uav_height_m, way) + least_allowance(
        scenario, way
    )
