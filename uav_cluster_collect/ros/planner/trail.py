"""Where the UAV has flown, in few enough points to draw again and again."""

import math

from uav_cluster_collect.mission.messages import Position

MOST_POINTS = 400
MOST_SKIPPED = 50


class Trail:
    """A point is left out if the line that replaces it passes within `tolerance_m`."""

    def __init__(self, tolerance_m: float) -> None:
        self.points: list[Position] = []
        self._tolerance_m = tolerance_m
        self._skipped: list[Position] = []  # Between the last two points.

    def add(self, at: Position) -> None:
        points = self.points
        if points and math.dist(points[-1], at) < self._tolerance_m:
            return
        skipped = [*self._skipped, *points[-1:]]
        if len(points) > 1 and all(_off_m(p, points[-2], at) < self._tolerance_m for p in skipped):
            self.points = [*points[:-1], at]
            self._skipped = skipped[::2] if len(skipped) > MOST_SKIPPED else skipped
        else:
            self.points, self._skipped = [*points[1 - MOST_POINTS :], at], []


def _off_m(at: Position, start: Position, end: Position) -> float:
    share = min(1.0, math.dist(start, at) / (math.dist(start, end) or 1.0))
    return math.dist(at, [a + share * (b - a) for a, b in zip(start, end, strict=True)])
