"""For what a flight takes beyond its problem's costs: climbs over terrain, holds rounded up, and
the ways around zones and the allowance for stops that are not overhead. With little time, all ways
around zones.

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

# Finding the ways takes about so long for two heads, and for a head and a corner of a zone.
PAIR_S, CORNER_S = 2e-7, 8e-7
LEAST_S = 0.3  # Less is always spent.
TIME_SHARE = 0.6  # Of what is left, for each solve.
HASTY_SHARE = 0.3  # For the first with straight legs, after which the ways are yet to be found.
GROWTH = 1.25  # Of what is kept back, at least, from one solve to the next.


def in_time(scenario: Scenario, seconds: float) -> Scenario:
    """Return it with straight legs, if the ways between all heads would take most of this time."""
    heads, corners = len(scenario.heads), scenario.zones.corner_count
    ways_s = heads * (heads * PAIR_S + corners * CORNER_S) if corners else 0.0
    return replace(scenario, straight_legs=True) if ways_s > max(seconds / 2, LEAST_S) else scenario


def may_arise(scenario: Scenario) -> bool:
    if scenario.straight_legs:
        return True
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
    first = plan = solve(
        scenario, effort.share(HASTY_SHARE if scenario.straight_legs else TIME_SHARE)
    )
    index, kept = {name: number for number, name in enumerate(scenario.positions())}, 0.0
    while True:
        worst = max(by_flight(scenario, plan), key=lambda each: _needed(*each) - each[0].available)
        if (needed := _needed(*worst)) <= (available := worst[0].available):
            break
        words, has_none_left = scenario.uav.in_words, kept >= available
        cause = "its climbs over the terrain" if scenario.terrain else "its holds in whole seconds"
        if (scenario.has_radii or scenario.straight_legs) and not scenario.terrain:
            cause = "the ways to its stops"
        no_plan = NoPlanError(
            f"{plan.solver} has no plan: with {cause}, the flight that is called for takes "
            f"{words(needed)}, and {words(available)} are available"
        )
        if has_none_left:
            raise no_plan
        # Stops fill any budget to the brim, and so all of the excess has to come off the last one.
        excess = needed - available
        if scenario.has_radii or scenario.straight_legs:
            excess = (excess + kept) * (1.5 if scenario.straight_legs else 1.1)
        kept = max(unforeseen(*worst), kept * GROWTH, excess)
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
