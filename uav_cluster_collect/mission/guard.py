"""The UAV's own judgement of when to turn home. It needs no planner."""

from uav_cluster_collect.mission.drain_meter import Estimate
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.itinerary import Waypoint, direct_way, drain
from uav_cluster_collect.model.place import Point
from uav_cluster_collect.model.scenario import Scenario

REACTION_S = 2.0  # To notice, and to turn.
ROUNDING = 1e-6  # Of the battery: a float32 percentage.


def ground(at: Position) -> Point:
    return Point(at.x_m, at.y_m)


def drain_via(scenario: Scenario, here: Position, stops: list[Waypoint]) -> float:
    """Return the modelled drain by `stops`, and around the zones, to the ground at home."""
    way = direct_way(scenario, ground(here), [*stops, Waypoint(scenario.fusion_center)])
    return drain(scenario, ground(here), max(0.0, here.z_m), way)


def must_turn_home(
    scenario: Scenario, here: Position, left: Estimate, errand: Waypoint | None
) -> bool:
    """It may go on while it can finish its errand, or can still turn a moment later."""
    uav = scenario.uav
    usable = left.usable(scenario, caution=1.0) + ROUNDING * uav.capacity
    if errand and drain_via(scenario, here, [errand]) <= usable:
        return False
    # A moment of flying away from home has to be flown back too, perhaps against the wind.
    wind = scenario.wind.speed_mps / uav.speed_mps
    moment = REACTION_S * (2 * uav.cruise_rate / (1 - wind) if errand else uav.hover_rate)
    return drain_via(scenario, here, []) + moment > usable
