"""What the rest of a flight takes, as both the UAV and the planner reckon it."""

from uav_cluster_collect.mission.messages import Position, ground
from uav_cluster_collect.model.itinerary import Waypoint, direct_way, drain
from uav_cluster_collect.model.scenario import Scenario


def drain_via(scenario: Scenario, here: Position, stops: list[Waypoint]) -> float:
    """Return the modelled drain by `stops`, and around the zones, to the ground at home."""
    way = direct_way(scenario, ground(here), [*stops, Waypoint(scenario.fusion_center)])
    return drain(scenario, ground(here), max(0.0, here.z_m), way)
