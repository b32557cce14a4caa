"""The drain that the model gives the flight so far, in shares of a full battery."""

import math

from uav_cluster_collect.mission.energy.jitter import Jitter
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.scenario import Scenario

# Adding up every step between jittery poses would count a hovering UAV as flying. So the track is
# measured in strides of this many times the jitter.
STRIDE_JITTERS = 100
# A long stride cuts corners. So it is at most this share of the UAV's range, or this length if that
# is more.
LONGEST_STRIDE_SHARE = 1 / 500
LONGEST_STRIDE_M = 0.25
DIP_M = 1.0  # A smaller loss of height is taken for jitter.
LEVEL_SHARE = 0.9  # Of the altitude. A UAV that has not been so high is still taking off.


class ByTheMetre:
    """For the paper's UAV, which only level flight drains."""

    def __init__(self, scenario: Scenario) -> None:
        self.drain = 0.0
        self._uav, self._wind = scenario.uav, scenario.wind
        self._longest_stride_m = max(LONGEST_STRIDE_M, scenario.uav.reach_m * LONGEST_STRIDE_SHARE)
        self._stride_start: Position | None = None
        self._drain_before_stride = 0.0
        self._was_holding = False
        self._jitter = Jitter()

    def on_pose(self, at: Position, step_s: float, *, holding: bool) -> None:
        self._jitter.on_pose(at)
        start = self._stride_start = self._stride_start or at
        uav, east_m, north_m = self._uav, at.x_m - start.x_m, at.y_m - start.y_m
        level_s = math.hypot(east_m, north_m) / self._wind.ground_speed_mps(
            uav.speed_mps, east_m, north_m
        )
        self.drain = self._drain_before_stride + level_s * uav.cruise_rate / (uav.capacity or 1.0)
        if holding != self._was_holding or math.dist(start, at) > self._stride_m():
            self._stride_start, self._drain_before_stride = at, self.drain
        self._was_holding = holding

    def _stride_m(self) -> float:
        if (jitter_m := self._jitter.size_m) is None:
            return self._longest_stride_m
        return min(self._longest_stride_m, STRIDE_JITTERS * jitter_m)


class ByTheSecond:
    """For a UAV that draws power all the time.

    The drain goes by the time flown, and not by the distance. So the meter's ratio compares powers
    alone, whatever the wind and the stops do to the time. How long the way home takes is left to
    outlook.py.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.drain = 0.0
        self._uav = scenario.uav
        # The greatest height since the UAV last flew down a slope.
        self._highest_m: float | None = None
        self._dip_m = DIP_M if scenario.terrain else math.inf
        self._has_taken_off = False

    def on_pose(self, at: Position, step_s: float, *, holding: bool) -> None:
        uav, before_m = self._uav, at.z_m if self._highest_m is None else self._highest_m
        # Only a new greatest height counts as a climb, so that jitter does not.
        self._highest_m = min(max(before_m, at.z_m), at.z_m + self._dip_m)
        climb_s = min(step_s, max(0.0, self._highest_m - before_m) / uav.climb_mps)
        self._has_taken_off |= before_m >= LEVEL_SHARE * uav.altitude_m
        rate = uav.cruise_rate if self._has_taken_off and not holding else uav.hover_rate
        self.drain += (climb_s * uav.climb_rate + (step_s - climb_s) * rate) / (uav.capacity or 1.0)
