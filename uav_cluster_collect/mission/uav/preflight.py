"""The UAV's own check of a tour before it takes off. The planner may have another scenario."""

from uav_cluster_collect.mission.energy.way_home import WayHome
from uav_cluster_collect.mission.messages import Position, Tour, ground
from uav_cluster_collect.mission.uav.visits import visits_in
from uav_cluster_collect.model.scenario import Scenario

ROUNDING = 1e-6  # Of a full battery, whose charge comes as a float32.


def fault_of(tour: Tour, scenario: Scenario, here: Position, charge: float) -> str:
    """Return why this tour must not be flown, or nothing."""
    if not all(scenario.allows(ground(at)) for at in tour.waypoints):
        return "the tour enters a zone of this node's scenario"
    if tour.head_ids and scenario.zones and not scenario.zones.clearance_m(ground(here)):
        return "it stands in a keep-out zone, or outside a fence"
    uav = scenario.uav
    needed, usable = (
        WayHome(scenario, here._replace(z_m=0.0), visits_in(tour)).planned,
        uav.usable(charge),
    )
    if tour.head_ids and needed > usable + ROUNDING * (uav.capacity + 1):
        return f"the tour takes {uav.in_words(needed)}, and it has {uav.in_words(usable)} to give"
    return ""
