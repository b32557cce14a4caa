"""What an autopilot, as it ships, would refuse or change in a mission.

docs/exports.md has the sources.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from uav_cluster_collect.formats.mavlink import CHANGE_SPEED, WAYPOINT, Item
from uav_cluster_collect.model.ground.place import LatLon
from uav_cluster_collect.model.ground.zones import Zones, as_circle
from uav_cluster_collect.model.scenario import Scenario


class Limits(NamedTuple):
    """How much common boards of an autopilot hold, and its default limit on speed."""

    name: str
    items: int
    fence_points: int
    speed_mps: float
    speed_parameter: str


LIMITS = {
    "px4": Limits("PX4", 500, 64, 12.0, "MPC_XY_VEL_MAX"),
    "ardupilot": Limits("ArduPilot", 718, 70, 10.0, "WPNAV_SPEED"),
}
FENCE_RADIUS_M, FENCE_HEIGHT_M = 300.0, 100.0  # ArduCopter's, once its fence is on.


def fence_points(zones: Zones) -> int:
    """Return how many points the zones take up in an autopilot. A circle takes one."""
    sides = ((False, zones.keep_out), (True, zones.keep_in))
    return sum(
        1 if as_circle(o, keep_in=keep_in) else len(o) for keep_in, each in sides for o in each
    )


def cautions(scenario: Scenario, items: list[Item], autopilot: str, suffix: str) -> Iterator[str]:
    """Yield a warning for each thing that may keep the mission from being flown as planned."""
    limits, points = LIMITS[autopilot], fence_points(scenario.zones)
    count = len(items)
    if autopilot == "ardupilot":
        count += 1  # ArduPilot stores home as an item.
    if count > limits.items:
        yield (
            f"the mission has {count:,} items, and many {limits.name} boards hold only "
            f"{limits.items}; check yours, or visit fewer heads (--range-m)"
        )
    if suffix == ".plan" and points > limits.fence_points:
        yield (
            f"the geofence has {points:,} points, and many {limits.name} boards hold only "
            f"{limits.fence_points}. The mission keeps off the zones without it"
        )
    if suffix == ".waypoints" and (scenario.zones or scenario.rally_points):
        yield "a .waypoints file holds no geofence and no rally points; a .plan does"
    if suffix == ".waypoints" and autopilot == "px4":
        yield (
            "a .waypoints file starts with home, which MAVSDK loads as a waypoint before the "
            "take-off, and PX4 rejects that; write a .plan"
        )
    fastest_mps = max(item.params[1] or 0.0 for item in items if item.command == CHANGE_SPEED)
    if fastest_mps > limits.speed_mps:
        yield (
            f"the mission asks for {fastest_mps:.3g} m/s over the ground, and {limits.name}'s "
            f"default is {limits.speed_mps:g} m/s ({limits.speed_parameter}); raise that, or the "
            "flight may take longer than was planned"
        )
    if autopilot == "ardupilot":
        yield from _default_fence_cautions(items)


def _default_fence_cautions(items: list[Item]) -> Iterator[str]:
    home, flown = items[0], [item for item in items if item.command == WAYPOINT]
    center = LatLon(home.lat_deg, home.lon_deg)
    places = (center.to_map(LatLon(item.lat_deg, item.lon_deg)) for item in flown)
    far_m = max(math.hypot(at.x_m, at.y_m) for at in places)
    high_m = max(item.alt_m for item in flown)
    if far_m > FENCE_RADIUS_M:
        yield (
            f"the mission goes {far_m:,.0f} m from home, and ArduCopter's fence, once it is on, "
            f"includes a circle of {FENCE_RADIUS_M:g} m (FENCE_RADIUS)"
        )
    if high_m > FENCE_HEIGHT_M:
        yield (
            f"the mission goes {high_m:,.0f} m above home, and ArduCopter's fence, once it is on, "
            f"ends at {FENCE_HEIGHT_M:g} m (FENCE_ALT_MAX)"
        )
