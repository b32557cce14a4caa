"""A plan as the items of an autopilot's mission."""

from uav_cluster_collect.formats.mavlink import (
    ABOVE_HOME,
    CHANGE_SPEED,
    GROUND_SPEED,
    LAND,
    NO_POSITION,
    TAKEOFF,
    WAYPOINT,
    Item,
)
from uav_cluster_collect.model.ground.place import LatLon
from uav_cluster_collect.model.itinerary import waypoints
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Scenario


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
