"""What a plan leaves unspent above the reserve, so that the guard need not cut it short.

The guard (mission/uav/guard.py) keeps enough charge to get home in any wind that the flight so far
has not ruled out. A flight that has gone as planned rules out most of the wind margin. The rest is
worked out here, as a share of the way home from each head.
"""

import math
from collections.abc import Sequence

import numpy as np

from uav_cluster_collect.model.itinerary import Waypoint
from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario
from uav_cluster_collect.model.uav import Uav

# Drag takes power by the cube of the airspeed. It is assumed to double a multicopter's power no
# sooner than this: a Matrice 100 draws about a tenth more at 12 m/s than at 10.
DRAG_DOUBLES_MPS = 20.0
SPEED_DOUBT = 0.02  # The share by which a measured ground speed is distrusted.
CRAWL_SHARE = 0.05  # Of the airspeed: the least ground speed that is reckoned with.
LANDING_DOUBT = 0.3  # Of `landing_s`, for ground that is lower than the height says.


def drag_factor(airspeed_mps: float, more_mps: float) -> float:
    """Return the factor on the power when the airspeed changes by `more_mps`.

    It errs toward a large change, both for a rise and for a fall.
    """
    other_mps = max(0.0, airspeed_mps + more_mps)
    return (DRAG_DOUBLES_MPS**3 + other_mps**3) / (DRAG_DOUBLES_MPS**3 + airspeed_mps**3)


def landing_doubt(uav: Uav) -> float:
    """Return what the guard keeps for a landing that takes longer than it should."""
    return LANDING_DOUBT * uav.manoeuvre("landing_s") * uav.hover_rate


def unseen_shares(scenario: Scenario, places: Floats) -> Floats:
    """Return by what share the way home may cost more than planned, after a flight out as planned.

    `places` has a row for each place to return from, in metres from the fusion center.
    """
    air_mps, margin_mps = scenario.uav.speed_mps, scenario.wind_margin_mps
    if not margin_mps and not any(scenario.uav.stopping):  # The paper's model may fit exactly.
        return np.zeros(len(places))
    # An aircraft that holds its ground speed may have had a tailwind, and pays for it coming back.
    by_power = drag_factor(air_mps, margin_mps) / drag_factor(air_mps, -margin_mps)

    # One that holds its airspeed shows a wind along its track, but not one across it. Any wind that
    # gives the same speed out only turns its nose further, and that slows the way back.
    heading = np.arctan2(places[:, 1], places[:, 0])
    east_mps, north_mps = scenario.wind.velocity_mps
    crab = np.arcsin(abs(east_mps * np.sin(heading) - north_mps * np.cos(heading)) / air_mps)
    out_mps = air_mps * np.cos(crab) + east_mps * np.cos(heading) + north_mps * np.sin(heading)
    turned = crab + math.asin(margin_mps / air_mps)
    slowest_mps = 2 * air_mps * np.cos(turned) - out_mps - SPEED_DOUBT * air_mps
    back_mps = 2 * air_mps * np.cos(crab) - out_mps
    by_crab = back_mps / np.maximum(slowest_mps, CRAWL_SHARE * air_mps)
    return np.maximum(by_crab, by_power * (1 + SPEED_DOUBT)) - 1


def allowances(scenario: Scenario, places: Floats, home_drains: Floats) -> Floats:
    """Return what a tour through each place has to leave unspent, in the units of `Uav`.

    That includes one extra stop and start, since the guard counts each leg from rest, wherever the
    UAV is.
    """
    uav = scenario.uav
    fixed = sum(uav.stopping) * uav.cruise_rate + landing_doubt(uav)
    return unseen_shares(scenario, places) * home_drains + fixed


def least_allowance(scenario: Scenario, way: Sequence[Waypoint]) -> float:
    """Return the greatest allowance among these visits, taking each way home to be straight."""
    uav, center = scenario.uav, scenario.fusion_center
    visits = [stop.at.seen_from(center) for stop in way if stop.name not in ("", FUSION_CENTER)]
    places = np.array([(at.x_m, at.y_m) for at in visits]).reshape(-1, 2)
    speeds_mps = [scenario.wind.ground_speed_mps(uav.speed_mps, -x, -y) for x, y in places]
    home_drains = np.hypot(*places.T) / speeds_mps * uav.cruise_rate
    return float(allowances(scenario, places, home_drains).max(initial=0.0))
