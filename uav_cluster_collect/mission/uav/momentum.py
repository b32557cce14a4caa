"""A UAV that changes course at speed swings wide, perhaps through a zone."""

import math

from uav_cluster_collect.mission.messages import Position, ground
from uav_cluster_collect.model.scenario import Scenario

WINDOW_S = 1.0  # A velocity is measured over this long.
STOPPED_MPS = 2.0
LEAST_SWING_M = 1.0  # A swing below this, or below half the zones' margin, is ignored.


class Momentum:
    def __init__(self, scenario: Scenario) -> None:
        self._zones, self._accel_mps2 = scenario.zones, scenario.uav.manoeuvre("accel_mps2")
        self.forget()

    def forget(self) -> None:
        self._velocity_mps = 0j  # East, and north as the imaginary part.
        self._start_m: complex | None = None
        self._elapsed_s = 0.0

    def on_pose(self, here: Position, step_s: float) -> None:
        at_m, self._elapsed_s = complex(here.x_m, here.y_m), self._elapsed_s + step_s
        if self._start_m is None:
            self._start_m, self._elapsed_s = at_m, 0.0
        elif self._elapsed_s >= WINDOW_S:
            self._velocity_mps = (at_m - self._start_m) / self._elapsed_s
            self._start_m, self._elapsed_s = at_m, 0.0

    def must_brake_first(self, here: Position, target: Position) -> bool:
        """Whether a turn to `target` could reach a zone."""
        if not (self._zones and self._accel_mps2):
            return False
        at_m, velocity_mps = complex(here.x_m, here.y_m), self._velocity_mps
        way_m = complex(target.x_m, target.y_m) - at_m
        # Along the way to the target, and across it. Only the speed toward it need not be shed.
        turned_mps = velocity_mps * abs(way_m) / way_m if way_m else -abs(velocity_mps)
        astray_mps = math.hypot(min(turned_mps.real, 0.0), turned_mps.imag)
        if astray_mps**2 / (2 * self._accel_mps2) < max(LEAST_SWING_M, self._zones.margin_m / 2):
            return False
        # In a turn only part of the thrust brakes, so the UAV may go twice its braking distance.
        reach_m = abs(velocity_mps) ** 2 / self._accel_mps2
        return self._zones.clearance_m(ground(here)) <= reach_m + self._zones.margin_m


class Braking:
    """A UAV that was told to hold at `at`, and overshoots until it has all but stopped.

    The place where it will stop is not predicted, since a gap in the poses or the clock can falsify
    a measured velocity.
    """

    def __init__(self, at: Position) -> None:
        self._at, self._past_m, self._elapsed_s = at, 0.0, 0.0
        self._has_begun = False

    def has_stopped(self, here: Position, step_s: float) -> bool:
        if not self._has_begun:  # This step may be from before the braking.
            self._has_begun, self._past_m = True, math.dist(here[:2], self._at[:2])
            return False
        self._elapsed_s += step_s
        if self._elapsed_s < WINDOW_S:
            return False
        before_m, self._past_m = self._past_m, math.dist(here[:2], self._at[:2])
        elapsed_s, self._elapsed_s = self._elapsed_s, 0.0
        return (self._past_m - before_m) / elapsed_s < STOPPED_MPS
