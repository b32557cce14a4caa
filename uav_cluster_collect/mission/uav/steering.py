"""From a target to the velocity that gets there as planned."""

import math

from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.mission.uav.contour import most_lead_m
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.uav import SLOW_BELOW_M, Uav

CLIMB_FIRST_M = 1.0  # A UAV that is further than this below its target climbs before it travels.
BRAKING_MPS2, MOST_MPS2 = 1.5, 4.0  # The acceleration if the plan counts none, and the most.
GAIN_HZ = 1.2  # Near the target, the speed is this times the distance left.
TOUCHDOWN_MPS = 0.3

Vector = tuple[float, float, float]


def must_climb_first(scenario: Scenario, here: Position, target: Position) -> bool:
    """Whether the UAV is too far below its target to travel.

    Over terrain a target is set early for each slope, so more is allowed there. The navigator then
    says when to wait.
    """
    is_low = target.z_m - here.z_m > CLIMB_FIRST_M + 2 * most_lead_m(scenario)
    return is_low and math.dist(here[:2], target[:2]) > CLIMB_FIRST_M


def acceleration_mps2(uav: Uav) -> float:
    return min(uav.manoeuvre("accel_mps2") or BRAKING_MPS2, MOST_MPS2)


def velocity_mps(
    scenario: Scenario, here: Position, target: Position, most_level_mps: float = math.inf
) -> Vector:
    """Return east, north and up: the planned speeds, less in time to stop at the target."""
    uav = scenario.uav
    east_m, north_m, up_m = (to - at for at, to in zip(here, target, strict=True))

    def speed_mps(most_mps: float, left_m: float) -> float:
        return min(most_mps, math.sqrt(2 * acceleration_mps2(uav) * left_m), GAIN_HZ * left_m)

    up_mps = math.copysign(
        speed_mps(uav.climb_mps if up_m > 0 else uav.descent_mps, abs(up_m)), up_m
    )
    if target.z_m <= 0:
        if here.z_m < SLOW_BELOW_M:
            up_mps = max(up_mps, -SLOW_BELOW_M / uav.descent_s(SLOW_BELOW_M))
        up_mps = min(up_mps, -TOUCHDOWN_MPS)
    left_m = math.hypot(east_m, north_m)
    if not left_m or must_climb_first(scenario, here, target):
        return 0.0, 0.0, up_mps
    cruise_mps = scenario.wind.ground_speed_mps(uav.speed_mps, east_m, north_m)
    rate_hz = speed_mps(min(cruise_mps, most_level_mps), left_m) / left_m
    return rate_hz * east_m, rate_hz * north_m, up_mps


def in_body_frame(vector: Vector, orientation: tuple[float, float, float, float]) -> Vector:
    """`orientation` is the body's quaternion in the world: x, y, z and w."""
    (x, y, z, w), (east, north, up) = orientation, vector
    return (
        (1 - 2 * (y * y + z * z)) * east + 2 * (x * y + z * w) * north + 2 * (x * z - y * w) * up,
        2 * (x * y - z * w) * east + (1 - 2 * (x * x + z * z)) * north + 2 * (y * z + x * w) * up,
        2 * (x * z + y * w) * east + 2 * (y * z - x * w) * north + (1 - 2 * (x * x + y * y)) * up,
    )
