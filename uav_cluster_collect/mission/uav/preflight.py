"""The UAV's own check of a tour before it takes off. The planner may have another scenario."""

from uav_cluster_collect.mission.energy.way_home import drain_via
from uav_cluster_collect.mission.messages import Position, Tour, ground
from uav_cluster_collect.mission.uav.visits import visits_in
from uav_cluster_collect.model.scenario import Scenario

ROUNDING = 1e-6  # Of a full battery, whose charge comes as a float32.


def fault_of(tour: Tour, scenario: Scenario, here: Position, charge: float) -> str:
    """Return why this tour must not be flown, or nothing."""
    if not all(scenario.allows(ground(at)) for at in tour.waypoints):
        return "the tour enters a zone of this node's scenario"
    uav = scenario.uav
    needed, usable = drain_via(scenario, here, visits_in(tour)), uav.usable(charge)
    if tour.head_ids and needed > usable + ROUNDING * (uav.capacity + 1):
        return f"the tour takes {uav.in_words(needed)}, and it has {uav.in_words(usable)} to give"
    return ""
