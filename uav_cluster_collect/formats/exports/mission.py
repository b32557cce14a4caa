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
from uav_cluster_collect.model.ground.place import LatLon, Point
from uav_cluster_collect.model.itinerary import flight_line, waypoints
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.stopping import Stopping

# To save items, a leg keeps the speed of the leg before it while the error is small: within
# LEG_SHARE of the leg's planned time, and within FLIGHT_SHARE of the flight's time so far.
LEG_SHARE, FLIGHT_SHARE = 0.1, 0.01
NOT_ZERO_M = 0.1  # To ArduPilot, a height of 0 means "stay at the present height".


def mission_items(scenario: Scenario, plan: Plan, origin: LatLon) -> list[Item]:
    """Return the items that take off, fly every waypoint, and land.

    The last is a landing and not "return to launch", which would climb to a height of its own, and
    take no notice of the zones.
    """
    first, *line = flight_line(scenario, plan)
    home, speeds_mps = origin.from_map(scenario.fusion_center), iter(_speeds_mps(scenario, plan))
    takeoff_m = _altitude_m(first.z_m)
    items = [Item(TAKEOFF, ABOVE_HOME, (0, 0, 0, None), home.lat_deg, home.lon_deg, takeoff_m)]
    starts_a_leg, last_stop = True, None
    for point in line:
        if starts_a_leg and (speed_mps := next(speeds_mps)):
            items.append(Item(CHANGE_SPEED, NO_POSITION, (GROUND_SPEED, speed_mps, -1, 0)))
        at, hold_s = origin.from_map(point.stop.at), point.stop.hold_s
        is_visit = point.stop.name in plan.routes
        if is_visit and point.stop.at == last_stop:
            # Heads that share a stop get one waypoint, with their holds added up.
            hold_s += items.pop().params[0] or 0.0
        last_stop = point.stop.at if is_visit else None
        params, alt_m = (round(hold_s, 3), 0, 0, None), _altitude_m(point.z_m)
        items.append(Item(WAYPOINT, ABOVE_HOME, params, at.lat_deg, at.lon_deg, alt_m))
        starts_a_leg = not point.is_on_the_way
    return [*items, Item(LAND, ABOVE_HOME, (0, 0, 0, None), home.lat_deg, home.lon_deg)]


def _altitude_m(z_m: float) -> float:
    return NOT_ZERO_M if abs(z_m) < NOT_ZERO_M else round(z_m, 2)


def _speeds_mps(scenario: Scenario, plan: Plan) -> list[float | None]:
    """Return for each leg the speed to set, or None to keep the last one.

    An autopilot holds a speed over the ground. So each leg gets the ground speed that gives the
    planned airspeed in the forecast wind.
    """
    uav, before = scenario.uav, scenario.fusion_center
    speeds_mps: list[float | None] = []
    set_mps = flown_s = late_s = 0.0
    for stop in waypoints(scenario, plan):
        leg, before = stop.at.seen_from(before), stop.at
        wanted_mps = round(scenario.wind.ground_speed_mps(uav.speed_mps, leg.x_m, leg.y_m), 3)
        planned_s = _leg_s(scenario, leg, wanted_mps)
        flown_s += planned_s
        off_s = _leg_s(scenario, leg, set_mps or wanted_mps) - planned_s
        matters = abs(off_s) > LEG_SHARE * planned_s or abs(late_s + off_s) > FLIGHT_SHARE * flown_s
        # At more than the planned speed, the UAV could not climb as steeply as the terrain needs.
        is_too_fast = bool(scenario.terrain) and off_s < 0
        if (planned_s and (matters or is_too_fast)) or not set_mps:
            set_mps = wanted_mps
            speeds_mps.append(set_mps)
        else:
            speeds_mps.append(None)
            late_s += off_s
    return speeds_mps


def _leg_s(scenario: Scenario, leg: Point, speed_mps: float) -> float:
    """Return a leg's time, with speeding up and braking. A short leg never reaches the speed."""
    accel_mps2 = scenario.uav.manoeuvre("accel_mps2")
    cruise_s = leg.distance_m(Point(0, 0)) / speed_mps
    return cruise_s + Stopping(speed_mps / accel_mps2 if accel_mps2 else 0.0).extra(cruise_s)
