"""Missions as MAVLink items, which both .plan and .waypoints files hold."""

from collections.abc import Iterable
from typing import NamedTuple

from uav_cluster_collect.formats.sites import Site, Survey
from uav_cluster_collect.model.itinerary import waypoints
from uav_cluster_collect.model.place import LatLon
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario

WAYPOINT, LAND, TAKEOFF, CHANGE_SPEED = 16, 21, 22, 178
ABOVE_SEA, NO_POSITION, ABOVE_HOME = 0, 2, 3
GROUND_SPEED = 1

_PLACES = (16, 17, 18, 19, 31, 82)  # Waypoints, loiters and spline waypoints.
_GLOBAL_FRAMES = (0, 3, 5, 6, 10, 11)


class Item(NamedTuple):
    command: int
    frame: int
    # None leaves a parameter, such as the heading, to the autopilot.
    params: tuple[float | None, float | None, float | None, float | None]
    lat_deg: float = 0.0
    lon_deg: float = 0.0
    alt_m: float = 0.0


def mission_items(scenario: Scenario, plan: Plan, origin: LatLon) -> list[Item]:
    """Take off, fly every waypoint, and land.

    It ends with a landing and not with "return to launch", which would climb to a height of its
    own, and take no notice of the zones.
    """
    uav, before, speed_mps = scenario.uav, scenario.fusion_center, 0.0
    home = origin.from_map(before)
    items = [Item(TAKEOFF, ABOVE_HOME, (0, 0, 0, None), home.lat_deg, home.lon_deg, uav.altitude_m)]
    for stop in waypoints(scenario, plan):
        # A multicopter holds a ground speed, so each leg gets the one that makes our airspeed.
        leg = stop.at.seen_from(before)
        wanted_mps = round(scenario.wind.ground_speed_mps(uav.speed_mps, leg.x_m, leg.y_m), 3)
        if wanted_mps != speed_mps:
            items.append(Item(CHANGE_SPEED, NO_POSITION, (GROUND_SPEED, wanted_mps, -1, 0)))
        at, hold = origin.from_map(stop.at), (round(stop.hold_s, 3), 0, 0, None)
        items.append(Item(WAYPOINT, ABOVE_HOME, hold, at.lat_deg, at.lon_deg, uav.altitude_m))
        before, speed_mps = stop.at, wanted_mps
    return [*items, Item(LAND, ABOVE_HOME, (0, 0, 0, None), home.lat_deg, home.lon_deg)]


def items_survey(home: tuple[int, float, float], items: Iterable[tuple[int, int, Item]]) -> Survey:
    """Home is a line, a latitude and a longitude. Each item comes with its line and number."""
    line, lat_deg, lon_deg = home
    sites = [Site(line, FUSION_CENTER, lon_deg, lat_deg)] if lat_deg or lon_deg else []
    for line, number, item in items:
        placed = item.frame in _GLOBAL_FRAMES and (item.lat_deg or item.lon_deg)
        if item.command in _PLACES and placed:
            sites.append(Site(line, f"wp{number}", item.lon_deg, item.lat_deg))
    return Survey(sites, in_degrees=True)
