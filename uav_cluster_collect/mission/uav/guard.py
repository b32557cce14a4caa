"""The UAV's own judgement of when to turn home. It needs no planner."""

from uav_cluster_collect.mission.energy.drain_meter import Estimate
from uav_cluster_collect.mission.energy.way_home import drain_via
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.itinerary import Waypoint
from uav_cluster_collect.model.scenario import Scenario

REACTION_S = 2.0  # To notice, and to turn.
# Of a full battery. A charge comes as a float32, whose rounding the meter sees as an error of the
# gauge and of the ratio. A tour that fits exactly must not be cut short by that.
ROUNDING = 5e-5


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
