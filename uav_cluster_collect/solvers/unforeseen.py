"""What a flight takes beyond its problem's costs, and planning again until that fits too.

The problem leaves out climbs over terrain and the rounding up of holds. For stops that are not
overhead, it leaves out their own ways around zones and their own allowance. With little time, it
leaves out all ways around zones.

No cost of a single leg can hold these: a climb, for one, depends on the legs before and after it.
Leaving them out keeps the problem's bound true. If the tour then does not fit, the problem is
solved again with a smaller budget.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from uav_cluster_collect.model.allowance import least_allowance
from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.itinerary import by_flight, drain, level_drain, waypoints
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.solvers.base import Effort

# The time to find the ways around zones: for each pair of heads, and for each head and corner.
PAIR_S, CORNER_S = 2e-7, 8e-7
LEAST_S = 0.3  # The ways are always found if they take less than this.
TIME_SHARE = 0.6  # Of the time that is left, for each solve.
HASTY_SHARE = (
    0.3  # The same for the first solve with straight legs, whose ways are yet to be found.
)
GROWTH = 1.25  # The least factor by which the budget that is kept back grows from solve to solve.
# Factors on the whole overrun, for a search with straight legs and for one with stops.
STRAIGHT_MARGIN, STOPS_MARGIN = 1.5, 1.1


class _Need(NamedTuple):
    """What one flight really takes, in the units of `Uav`."""

    scenario: Scenario
    flight: Plan
    needed: float

    @property
    def overrun(self) -> float:
        return self.needed - self.scenario.available


def in_time(scenario: Scenario, seconds: float) -> Scenario:
    """Return the scenario, with straight legs if the ways around zones would take too long."""
    heads, corners = len(scenario.heads), scenario.zones.corner_count
    ways_s = heads * (heads * PAIR_S + corners * CORNER_S) if corners else 0.0
    return replace(scenario, straight_legs=True) if ways_s > max(seconds / 2, LEAST_S) else scenario


def may_arise(scenario: Scenario) -> bool:
    """Whether a flight may take more than the problem's costs say."""
    if scenario.straight_legs:
        return True
    if scenario.has_radii:
        return scenario.uav.has_battery or bool(scenario.zones)
    return scenario.uav.has_battery and (bool(scenario.terrain) or scenario.whole_holds)


def unforeseen(scenario: Scenario, plan: Plan) -> float:
    """Return what the climbs and the rounded holds add to a plan of one flight."""
    start, height_m = scenario.start, scenario.uav_height_m
    if not (may_arise(scenario) and (plan.tour or height_m)):
        return 0.0
    unrounded = waypoints(replace(scenario, whole_holds=False), plan)
    flown = drain(scenario, start, height_m, waypoints(scenario, plan))
    return flown - level_drain(scenario, start, height_m, unrounded)


def with_room_for_it(
    scenario: Scenario, effort: Effort, solve: Callable[[Scenario, Effort], Plan]
) -> Plan:
    """Solve, and solve again with less budget until every flight really fits.

    The bound is that of the first solve, which had the whole budget.
    """
    first_share = HASTY_SHARE if scenario.straight_legs else TIME_SHARE
    first = plan = solve(scenario, effort.share(first_share))
    index, kept = scenario.numbers(), 0.0
    while (worst := _tightest_flight(scenario, plan)).overrun > 0:
        if kept >= worst.scenario.available:
            raise _no_plan(worst)
        kept = _to_keep_back(worst, kept)
        again = replace(effort, warm_start=[index[name] for name in plan.sequence])
        try:
            plan = solve(scenario.with_less(kept), again.share(TIME_SHARE))
        except NoPlanError:
            raise _no_plan(worst) from None
    is_as_good = (plan.head_energy_j, plan.unserved) == (first.head_energy_j, first.unserved)
    bound = min(first.lower_bound, plan.head_energy_j)
    return replace(plan, lower_bound=bound, optimal=first.optimal and is_as_good)


def _tightest_flight(scenario: Scenario, plan: Plan) -> _Need:
    needs = (_Need(*each, needed_for(*each)) for each in by_flight(scenario, plan))
    return max(needs, key=lambda need: need.overrun)


def needed_for(scenario: Scenario, plan: Plan) -> float:
    """Return all that a plan of one flight has to have, the allowance included."""
    if not plan.tour:
        return plan.uav_energy_j or 0.0
    way = waypoints(scenario, plan)
    flown = drain(scenario, scenario.start, scenario.uav_height_m, way)
    return flown + least_allowance(scenario, way)


def _to_keep_back(worst: _Need, kept: float) -> float:
    """Return what to take off the budget for the next solve, where `kept` was too little."""
    overrun = worst.overrun
    # These two searches use up any budget, so the overrun comes on top of what was kept back.
    if worst.scenario.straight_legs:
        overrun = (overrun + kept) * STRAIGHT_MARGIN
    elif worst.scenario.has_radii:
        overrun = (overrun + kept) * STOPS_MARGIN
    return max(unforeseen(worst.scenario, worst.flight), kept * GROWTH, overrun)


def _no_plan(worst: _Need) -> NoPlanError:
    scenario, words = worst.scenario, worst.scenario.uav.in_words
    if scenario.terrain:
        cause = "its climbs over the terrain"
    elif scenario.has_radii or scenario.straight_legs:
        cause = "the ways to its stops"
    else:
        cause = "its holds in whole seconds"
    return NoPlanError(
        f"{worst.flight.solver} has no plan: with {cause}, the flight that is called for takes "
        f"{words(worst.needed)}, and {words(scenario.available)} are available"
    )
