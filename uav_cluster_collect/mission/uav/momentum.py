"""A UAV that changes course at speed swings wide, perhaps through a zone."""

import cmath
import math

from uav_cluster_collect.mission.messages import Position, ground
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import Scenario

WINDOW_S = 1.0  # A velocity is measured over this long.
ON_COURSE_RAD = math.radians(15)
LEAST_SWING_M = 2.0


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

    def stop_first_at(self, here: Position, target: Position) -> Point | None:
        """Return where to brake to, straight ahead, if a turn to `target` would come near a zone.

        The turn stays within the triangle of here, that stop and the target.
        """
        if not (self._zones and self._accel_mps2):
            return None
        at_m, velocity_mps = complex(here.x_m, here.y_m), self._velocity_mps
        braking_m = velocity_mps * abs(velocity_mps) / (2 * self._accel_mps2)
        if abs(braking_m) < LEAST_SWING_M:
            return None
        if abs(cmath.phase((complex(target.x_m, target.y_m) - at_m) / braking_m)) < ON_COURSE_RAD:
            return None
        lines = math.ceil(abs(braking_m) / max(self._zones.margin_m, LEAST_SWING_M))
        ahead_m = (at_m + braking_m * line / lines for line in range(1, lines + 1))
        starts = [Point(start_m.real, start_m.imag) for start_m in ahead_m]
        clear_m = min(self._zones.clearance_m(start, ground(target)) for start in starts)
        return starts[-1] if clear_m <= self._zones.margin_m / 2 else None
