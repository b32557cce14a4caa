"""What each stage of a flight took: the way up, the legs, the holds and the way down."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from uav_cluster_collect.calibration.flights import LEAST_HEIGHT_M, STEP_S, Flight, Mask, steps
from uav_cluster_collect.calibration.route import REST_MPS, Route, route_of

TOUCHDOWN_S = 2.0  # A flight that is still on a leg this near its end did not land: it crashed.


class Spell(NamedTuple):
    """Some part of a flight: how long it lasted, and the energy that it took."""

    time_s: float = 0.0
    energy_j: float = 0.0


class Vertical(NamedTuple):
    """The way from the ground up to the first leg, or down from the last, without its holds."""

    height_m: float
    energy_j: float
    steady: Spell  # The middle of the climb or descent; empty if that is too low.
    steady_m: float  # The height gained or lost during `steady`.


@dataclass(frozen=True)
class Stages:
    name: str
    energy_j: float
    route: Route
    up: Vertical | None  # None if the log starts in the air.
    moving: Spell
    settling: Spell  # At rest between two legs.
    holding: Spell
    down: Vertical | None  # None if the log shows no landing.


def stages_of(flight: Flight) -> Stages:
    route = route_of(flight)
    index, not_holding = np.arange(len(flight.flying)), ~route.holding
    before, after = index < route.legs.start, index >= route.legs.stop
    on_legs, resting = not_holding & ~before & ~after, flight.speed_mps < REST_MPS

    took_off = flight.starts_on_ground
    landed = flight.ends_on_ground and (flight.flying & after).sum() >= steps(TOUCHDOWN_S)
    if not route.points:  # A hover's height is known only if both of its ends are logged.
        took_off = landed = took_off and landed
    return Stages(
        flight.name,
        flight.energy_j,
        route,
        up=_vertical(flight, not_holding & before, route.legs.start) if took_off else None,
        moving=_spell(flight, on_legs & ~resting),
        settling=_spell(flight, on_legs & resting),
        holding=_spell(flight, route.holding),
        down=_vertical(flight, not_holding & after, route.legs.stop) if landed else None,
    )


def _spell(flight: Flight, during: Mask) -> Spell:
    return Spell(float(during.sum() * STEP_S), float(flight.power_w[during].sum() * STEP_S))


def _vertical(flight: Flight, during: Mask, top: int) -> Vertical:
    height_m = max(float(flight.height_m[top]), 0.0)
    steady = during & (flight.height_m > 0.3 * height_m) & (flight.height_m < 0.9 * height_m)
    if height_m < LEAST_HEIGHT_M:
        steady[:] = False
    steady_m = abs(float(np.gradient(flight.height_m)[steady].sum()))
    return Vertical(height_m, _spell(flight, during).energy_j, _spell(flight, steady), steady_m)
