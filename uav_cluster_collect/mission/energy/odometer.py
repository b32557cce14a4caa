"""The drain that the model gives the flight so far, from the UAV's poses."""

import math
import statistics
from collections import deque

from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.scenario import Scenario

# Adding up every step between jittery poses would count a hovering UAV as flying. So the track is
# measured in strides, which are long beside the jitter. A stride cuts a corner, though, so they are
# no longer than the poses call for: this many times their jitter,
STRIDE_JITTERS = 100
# and at most this share of the UAV's range, or this length if that is more.
LONGEST_STRIDE_SHARE = 1 / 500
LONGEST_STRIDE_M = 0.25
JITTER_POSES = 15  # The jitter is the median over so many, which a few real turns do not move.


class Odometer:
    """`drain` is in shares of a full battery.

    Between holds only progress counts, so a UAV that flies slowly is seen to drain more.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.drain = 0.0
        self._uav, self._wind = scenario.uav, scenario.wind
        self._longest_stride_m = max(LONGEST_STRIDE_M, scenario.uav.reach_m * LONGEST_STRIDE_SHARE)
        self._stride_start: Position | None = None
        self._drain_before_stride = 0.0
        self._last: tuple[Position, float, bool] | None = None
        self._places: deque[Position] = deque(maxlen=3)
        self._swerves_m: deque[float] = deque(maxlen=JITTER_POSES)

    def on_pose(self, at: Position, time_s: float, *, holding: bool) -> None:
        before, before_s, was_holding = self._last or (at, time_s, holding)
        self._last = at, time_s, holding
        self._note_jitter(at)
        start = self._stride_start = self._stride_start or at
        capacity = self._uav.capacity or 1.0
        if holding:
            hover_s = time_s - before_s - self._move(before, at)[1]
            self._drain_before_stride += max(0.0, hover_s) * self._uav.hover_rate / capacity
        self.drain = self._drain_before_stride + self._move(start, at)[0] / capacity
        if holding != was_holding or math.dist(start, at) > self._stride_m():
            self._stride_start, self._drain_before_stride = at, self.drain

    def _note_jitter(self, at: Position) -> None:
        if self._places and at == self._places[-1]:
            return
        self._places.append(at)
        if len(self._places) == 3:
            self._swerves_m.append(_swerve_m(*self._places))

    def _stride_m(self) -> float:
        if len(self._swerves_m) < 3:
            return self._longest_stride_m
        return min(self._longest_stride_m, STRIDE_JITTERS * statistics.median(self._swerves_m))

    def _move(self, a: Position, b: Position) -> tuple[float, float]:
        """Return the drain and the time that the model gives a move."""
        uav, east_m, north_m, up_m = self._uav, b.x_m - a.x_m, b.y_m - a.y_m, b.z_m - a.z_m
        speed_mps = self._wind.ground_speed_mps(uav.speed_mps, east_m, north_m)
        level_s = math.hypot(east_m, north_m) / speed_mps
        upright_s = abs(up_m) / (uav.climb_mps if up_m > 0 else uav.descent_mps)
        upright = upright_s * (uav.climb_rate if up_m > 0 else uav.hover_rate)
        return level_s * uav.cruise_rate + upright, level_s + upright_s


def _swerve_m(a: Position, b: Position, c: Position) -> float:
    """Return how far `b` lies from the straight way between `a` and `c`."""
    way = [end - start for start, end in zip(a, c, strict=True)]
    along = sum(part * (at - start) for part, start, at in zip(way, a, b, strict=True))
    share = min(max(along / (math.dist(a, c) ** 2 or 1.0), 0.0), 1.0)
    return math.dist(b, [start + share * part for start, part in zip(a, way, strict=True)])
