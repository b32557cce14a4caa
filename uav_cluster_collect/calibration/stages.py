"""What each stage of a flight took: the way up, the legs, the holds and the way down."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from uav_cluster_collect.calibration.flights import LEAST_HEIGHT_M, STEP_S, Flight, Mask, steps
from uav_cluster_collect.calibration.route import REST_MPS, Route, route_of

TOUCHDOWN_S = 2.0  # A flight that is still on a leg this near its end did not land: it crashed.


class Spell(NamedTuple):
    time_s: float = 0.0
    energy_j: float = 0.0


class Vertical(NamedTuple):
    """All that lies between the ground and the legs, but for holds."""

    height_m: float
    energy_j: float
    steady: Spell  # The middle of the climb or descent; empty if that is too low.
    steady_m: float


@dataclass(frozen=True)
class Stages:
    name: str
    energy_j: float
    route: Route
    up: Vertical | None  # None where the log starts in the air.
    moving: Spell
    settling: Spell  # At rest between two legs.
    holding: Spell
    down: Vertical | None


def stages_of(flight: Flight) -> Stages:
    route = route_of(flight)
    index, free = np.arange(len(flight.flying)), ~route.holding
    before, after = index < route.legs.start, index >= route.legs.stop
    on_legs, resting = free & ~before & ~after, flight.speed_mps < REST_MPS

    took_off = flight.starts_on_ground
    landed = flight.ends_on_ground and (flight.flying & after).sum() >= steps(TOUCHDOWN_S)
    if not route.points:  # Half a hover does not show how high it was.
        took_off = landed = took_off and landed
    return Stages(
        flight.name,
        flight.energy_j,
        route,
        up=_vertical(flight, free & before, route.legs.start) if took_off else None,
        moving=_spell(flight, on_legs & ~resting),
        settling=_spell(flight, on_legs & resting),
        holding=_spell(flight, route.holding),
        down=_vertical(flight, free & after, route.legs.stop) if landed else None,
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
