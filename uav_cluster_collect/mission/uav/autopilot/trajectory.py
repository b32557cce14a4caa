"""The setpoint that an autopilot follows: a place that moves as planned, and its velocity.

With a place alone an autopilot plans to stop there, and so never gets up to speed.
"""

import math
from typing import NamedTuple

from uav_cluster_collect.mission.messages import Position, ground
from uav_cluster_collect.mission.uav.steering import (
    Vector,
    acceleration_mps2,
    must_climb_first,
    velocity_mps,
)
from uav_cluster_collect.model.scenario import Scenario

AT_REST: Vector = 0.0, 0.0, 0.0
LEASH_M = 3.0  # The setpoint slows for a UAV this far behind, and waits for one twice as far.
CATCH_UP = 1.15  # Braking may be this much harder than planned, since it begins a step late.


class Setpoint(NamedTuple):
    at: Position
    velocity_mps: Vector = AT_REST


def toward(
    scenario: Scenario,
    last: Setpoint,
    here: Position,
    target: Position,
    step_s: float,
    lag_s: float,
) -> Setpoint:
    """Return the setpoint after `last`, one step nearer to `target`.

    `last` is on the map. The heights of `here` and `target` count from the ground below the UAV.
    `lag_s` is by how much a pose that is on time may trail the setpoint.
    """
    at = last.at._replace(z_m=last.at.z_m - scenario.ground_m(ground(here)))
    most_level_mps = 0.0 if must_climb_first(scenario, here, target) else math.inf
    wanted_mps = velocity_mps(scenario, at, target, most_level_mps)
    if speed_mps := math.hypot(*wanted_mps):
        behind_m = (
            sum((a - b) * v for a, b, v in zip(at, here, wanted_mps, strict=True)) / speed_mps
        )
        share = min(max(2 - (behind_m - lag_s * speed_mps) / LEASH_M, 0.0), 1.0)
        wanted_mps = share * wanted_mps[0], share * wanted_mps[1], share * wanted_mps[2]
    return _steered(scenario, last, wanted_mps, step_s)


def braked(scenario: Scenario, last: Setpoint, step_s: float) -> Setpoint:
    """Return the next setpoint of a stop. Left with its last velocity, an aircraft flies on."""
    return _steered(scenario, last, AT_REST, step_s)


def _steered(scenario: Scenario, last: Setpoint, wanted_mps: Vector, step_s: float) -> Setpoint:
    is_braking = math.hypot(*wanted_mps) < math.hypot(*last.velocity_mps)
    most_mps = (CATCH_UP if is_braking else 1.0) * acceleration_mps2(scenario.uav) * step_s
    east, north, up = last.velocity_mps
    if (change_mps := math.dist((east, north), wanted_mps[:2])) <= most_mps:
        east, north = wanted_mps[:2]
    else:
        east += (wanted_mps[0] - east) * most_mps / change_mps
        north += (wanted_mps[1] - north) * most_mps / change_mps
    up = min(max(wanted_mps[2], up - most_mps), up + most_mps)
    x_m, y_m, z_m = last.at
    at = Position(x_m + east * step_s, y_m + north * step_s, z_m + up * step_s)
    return Setpoint(at, (east, north, up))
