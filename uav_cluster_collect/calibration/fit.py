"""The `uav` keys that give each stage of the flights the energy that it took.

Each key comes from its own stage, and not from the flights' totals, so that the keys still hold
for a flight with more stops, longer legs or another height.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import fmean, median

import numpy as np
from scipy.optimize import brentq

from uav_cluster_collect.calibration.route import REST_MPS
from uav_cluster_collect.calibration.stages import Spell, Stages, Vertical
from uav_cluster_collect.model.uav import SLOW_BELOW_M, Uav

Keys = dict[str, float]

LEAST_SAMPLE_S = 2.0  # The least time that a mean power or a rate is taken over.
ACCEL_MPS2 = (0.2, 20.0)  # The least and the most that a fit may give.
# The flights' heights must differ this much, to tell a slower descent from a longer landing.
LEAST_SPREAD_M = 15.0


def uav_with(keys: Keys) -> Uav:
    """Return a UAV with these keys. Its battery is a stand-in, as that changes no flight's cost."""
    cruise_power_w = keys.get("cruise_power_w") or keys["hover_power_w"]
    return Uav(flights=1, **keys | {"battery_wh": 1.0, "cruise_power_w": cruise_power_w})


def fit(flights: Sequence[Stages]) -> Keys:
    """Return only the keys that these flights determine. Each step builds on those before it."""
    keys: Keys = {}
    for step in (_powers, _legs, _way_up, _way_down):
        keys |= step(flights, keys)
    return keys


def shows_power(flight: Stages) -> bool:
    """Whether the flight cruises or hovers for long enough to give a mean power."""
    return max(flight.moving.time_s, flight.holding.time_s) >= LEAST_SAMPLE_S


def _total(spells: Iterable[Spell]) -> Spell:
    return Spell(*map(sum, zip(*spells, strict=True)))


def _powers(flights: Sequence[Stages], _: Keys) -> Keys:
    spells = {
        "cruise_power_w": _total(flight.moving for flight in flights),
        "hover_power_w": _total(flight.holding for flight in flights),
        "climb_power_w": _total(flight.up.steady for flight in flights if flight.up),
    }
    return {key: s.energy_j / s.time_s for key, s in spells.items() if s.time_s >= LEAST_SAMPLE_S}


def _legs(flights: Sequence[Stages], keys: Keys) -> Keys:
    """Fit the speed, the altitude, the acceleration and the time to settle at a corner."""
    if "cruise_power_w" not in keys:
        return {}
    uav, flown = uav_with(keys), [flight for flight in flights if flight.route.points]
    moving_s = _total(flight.moving for flight in flown).time_s
    corners = sum(flight.route.corners for flight in flown)

    def creeping_s(accel_mps2: float) -> float:
        """The time around a corner in which the UAV moves, but too slowly to tell from rest."""
        return 2 * REST_MPS / accel_mps2

    def excess_s(accel_mps2: float) -> float:
        """How much longer the planner would take on the legs than the logs did."""
        planned_s = 0.0
        for route in (flight.route for flight in flown):
            flier = replace(uav, speed_mps=route.speed_mps, accel_mps2=accel_mps2, settle_s=0)
            planned_s += flier.stopping.added_to(np.array(route.lengths_m) / route.speed_mps).sum()
        return planned_s - corners * creeping_s(accel_mps2) - moving_s

    slowest, fastest = ACCEL_MPS2
    found = {"speed_mps": median(flight.route.speed_mps for flight in flown)}
    if heights_m := [flight.route.altitude_m for flight in flown if flight.up or flight.down]:
        found["altitude_m"] = max(median(heights_m), 1.0)
    if excess_s(fastest) >= 0:
        found["accel_mps2"] = fastest
    else:
        found["accel_mps2"] = brentq(excess_s, *ACCEL_MPS2) if excess_s(slowest) > 0 else slowest
    if unheld := corners - sum(flight.route.held_corners for flight in flown):
        resting_s = _total(flight.settling for flight in flown).energy_j / uav.cruise_rate
        found["settle_s"] = max(resting_s / unheld - creeping_s(found["accel_mps2"]), 0.0)
    return found


def _way_up(flights: Sequence[Stages], keys: Keys) -> Keys:
    """Fit the climb rate. What else the way up took becomes `takeoff_s`, as seconds of hover."""
    if not (ups := [flight.up for flight in flights if flight.up]):
        return {}
    found = _steady_rate("climb_mps", ups)
    uav = uav_with(keys | found)
    beyond_j = fmean(up.energy_j - up.height_m / uav.climb_mps * uav.climb_rate for up in ups)
    return found | {"takeoff_s": max(beyond_j / uav.hover_rate, 0.0)}


def _way_down(flights: Sequence[Stages], keys: Keys) -> Keys:
    """Fit the descent rate. What else the way down took becomes `landing_s`, in hover seconds."""
    uav = uav_with(keys)
    landed = [(flight.down, bool(flight.route.points)) for flight in flights if flight.down]
    if not landed:
        return {}
    # A plan has already paid for settling at the end of its last leg.
    settle_j = uav.manoeuvre("settle_s") * uav.cruise_rate
    paid_j = np.array([settle_j if had_legs else 0.0 for _, had_legs in landed])
    time_s = (np.array([down.energy_j for down, _ in landed]) - paid_j) / uav.hover_rate
    height_m = np.array([down.height_m for down, _ in landed])

    found = _steady_rate("descent_mps", [down for down, _ in landed])
    high = height_m >= SLOW_BELOW_M
    if high.sum() >= 3 and np.ptp(height_m[high]) >= LEAST_SPREAD_M:
        # Some autopilots slow down all the way, so what counts is the time for a metre more.
        s_per_m, rest_s = np.polyfit(height_m[high], time_s[high], 1)
        if s_per_m > 0.1 and rest_s >= 0:
            found["descent_mps"] = float(1 / s_per_m)
    beyond_s = time_s - height_m / uav_with(keys | found).descent_mps
    slow_share = np.minimum(height_m / SLOW_BELOW_M, 1.0)
    if slow_share.sum() >= 0.5:
        found["landing_s"] = max(float(beyond_s.sum() / slow_share.sum()), 0.0)
    return found


def _steady_rate(key: str, verticals: Sequence[Vertical]) -> Keys:
    time_s = _total(each.steady for each in verticals).time_s
    height_m = sum(each.steady_m for each in verticals)
    return {key: height_m / time_s} if time_s >= LEAST_SAMPLE_S and height_m >= 1 else {}
