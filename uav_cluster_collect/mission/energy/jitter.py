"""How noisy the UAV's poses are."""

import math
import statistics
from collections import deque

from uav_cluster_collect.mission.messages import Position

POSES = 15  # The jitter is the median over so many, which a few real turns do not move.


class Jitter:
    """`size_m` is how far a pose usually lies off the way between its neighbours."""

    def __init__(self) -> None:
        self._places: deque[Position] = deque(maxlen=3)
        self._swerves_m: deque[float] = deque(maxlen=POSES)

    @property
    def size_m(self) -> float | None:
        return statistics.median(self._swerves_m) if len(self._swerves_m) >= 3 else None

    def on_pose(self, at: Position) -> None:
        if self._places and at == self._places[-1]:
            return
        self._places.append(at)
        if len(self._places) == 3:
            self._swerves_m.append(_swerve_m(*self._places))


def _swerve_m(a: Position, b: Position, c: Position) -> float:
    east, north, up = c.x_m - a.x_m, c.y_m - a.y_m, c.z_m - a.z_m
    along = east * (b.x_m - a.x_m) + north * (b.y_m - a.y_m) + up * (b.z_m - a.z_m)
    share = min(max(along / (math.dist(a, c) ** 2 or 1.0), 0.0), 1.0)
    return math.dist(b, (a.x_m + share * east, a.y_m + share * north, a.z_m + share * up))
