"""Whether a head's last pose still holds when no more come."""

import math
from collections.abc import Callable
from typing import Any

from uav_cluster_collect.mission.poses import pose_in

# A localiser that speaks only on movement, as AMCL does, waits for more than these.
IDLE_M, IDLE_RAD = 0.1, 0.05
STREAM_POSES = 4  # So many in a row with no movement show a driver that streams.


class Cadence:
    """Tells a driver that streams poses from one that sends them only on movement.

    If the first kind falls silent, that is a fault. If the second does, the robot has parked, and
    its last pose still holds.
    """

    def __init__(self, on_holds: Callable[[bool], None]) -> None:
        """`on_holds` is told of each change. At first a pose does not hold."""
        self._on_holds = on_holds
        self._holds = self._is_present = self._is_latched = self._streams = False
        self._last: Any = None
        self._idle_poses = 0

    def on_publishers(self, present: bool, latched: bool) -> None:
        self._is_present = present
        if present:  # A latched pose outlasts its publisher.
            self._is_latched = latched
        self._tell()

    def on_pose(self, message: Any) -> None:
        """Takes any of the pose types, from rclpy or from a bag."""
        self._is_present = True
        # GPS receivers and odometry always stream.
        self._streams |= hasattr(message, "latitude") or hasattr(message, "twist")
        if not self._streams:
            pose = pose_in(message)
            is_idle = self._last is not None and _is_idle(self._last, pose)
            self._last, self._idle_poses = pose, self._idle_poses + 1 if is_idle else 0
            self._streams = self._idle_poses >= STREAM_POSES
        self._tell()

    def _tell(self) -> None:
        holds = self._is_latched or (self._is_present and not self._streams)
        if holds != self._holds:
            self._holds = holds
            self._on_holds(holds)


def _is_idle(before: Any, now: Any) -> bool:
    moved_m = math.hypot(now.position.x - before.position.x, now.position.y - before.position.y)
    a, b = ((q.x, q.y, q.z, q.w) for q in (before.orientation, now.orientation))
    turned_rad = 2 * math.dist(a, b)  # True of a small turn.
    return moved_m < IDLE_M and turned_rad < IDLE_RAD
