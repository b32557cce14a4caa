"""From a robot's pose messages to where it is on our map."""

import math
import statistics
from collections import deque
from itertools import pairwise
from typing import Any

from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.ground.place import LatLon, Point
from uav_cluster_collect.model.pose_source import FRAME, PoseSource
from uav_cluster_collect.model.scenario import Scenario

MOVED_M = 0.5  # A robot has moved if it has by this much, unless a parameter says otherwise.
JITTER_STEPS = 4  # A move counts when it is this many times the usual step between two poses.
ALONE_S = 1.5  # After this, a pose that nothing has followed is believed on its own.
STOPPED_GAPS = 2.5  # Poses have stopped after this many times the usual wait between two.
STATUS_UNSET = -2  # Of a NavSatFix, from Jazzy on.


class BadPoseError(ValueError):
    """A pose that cannot be put on our map. The text says why."""


def pose_in(message: Any) -> Any:
    """Return the geometry_msgs/Pose in any of the pose types but NavSatFix."""
    return getattr(message.pose, "pose", message.pose)


def has_place(fix: Any) -> bool:
    """Whether a NavSatFix is on the Earth, and not at the (0, 0) of a receiver with no fix."""
    on_earth = abs(fix.latitude) <= 90 and abs(fix.longitude) <= 180
    return on_earth and bool(fix.latitude or fix.longitude)


class Locator:
    """Puts one robot's poses on our map. Takes any of the pose types, from rclpy or from a bag."""

    def __init__(self, scenario: Scenario, source: PoseSource) -> None:
        self._scenario, self._source = scenario, source
        self.ground_alt_m: float | None = None  # What a receiver says on the ground.

    def locate(self, message: Any) -> Position:
        at = self._from_fix(message) if hasattr(message, "latitude") else self._from_pose(message)
        if not all(map(math.isfinite, at)):
            raise BadPoseError("the pose is not finite")
        if not self._scenario.covers(Point(at.x_m, at.y_m)):
            raise BadPoseError(f"the pose ({at.x_m:g}, {at.y_m:g}) is far from the fusion center")
        return at

    def _from_pose(self, message: Any) -> Position:
        at = pose_in(message).position
        frame, offset = message.header.frame_id.lstrip("/"), self._source.offset
        if offset:
            return Position(*offset.to_map(at.x, at.y, at.z))
        if frame not in ("", FRAME):
            raise BadPoseError(
                f"the pose is in the frame {frame!r}, which may start anywhere; publish it in "
                f"{FRAME!r}, or give this robot's pose an offset in the scenario"
            )
        return Position(float(at.x), float(at.y), float(at.z))

    def _from_fix(self, fix: Any) -> Position:
        """Heights count from the first fix, since those of a receiver are not above our ground."""
        if not (origin := self._scenario.origin):
            raise BadPoseError("a NavSatFix needs an origin in the scenario")
        is_unset = fix.status.status == STATUS_UNSET
        has_failed = fix.status.status < 0 and not is_unset
        if has_failed or not has_place(fix):
            raise BadPoseError(f"there is no fix (status {fix.status.status})")
        if is_unset and not self._source.accept_unset_status:
            raise BadPoseError(
                f"the fix's status is not set ({STATUS_UNSET}); if its driver never sets one, give "
                "this robot's pose accept_unset_status: true in the scenario"
            )
        at, height_m = origin.to_map(LatLon(float(fix.latitude), float(fix.longitude))), 0.0
        if math.isfinite(fix.altitude):
            self.ground_alt_m = fix.altitude if self.ground_alt_m is None else self.ground_alt_m
            height_m = fix.altitude - self.ground_alt_m
        return Position(at.x_m, at.y_m, height_m)


class Track:
    """A robot's position, which changes when the robot moves and not when its poses jitter."""

    def __init__(self, first: Point, now_s: float, moved_m: float) -> None:
        self.heard_s = now_s
        self._moved_m = moved_m
        self._position = first
        self._recent = deque([first], maxlen=16)
        self._gaps_s: deque[float] = deque(maxlen=15)

    def update(self, position: Point, now_s: float) -> None:
        self._recent.append(position)
        self._gaps_s.append(now_s - self.heard_s)
        self.heard_s = now_s

    @property
    def last_said(self) -> Point:
        """What `position` last returned. Looking at this changes nothing."""
        return self._position

    def age_s(self, now_s: float) -> float:
        self.heard_s = min(self.heard_s, now_s)
        return now_s - self.heard_s

    def position(self, now_s: float, *, holds: bool = False) -> Point:
        """Return where the robot is. Call it often, since this is what notices a move.

        `holds` says that the driver sends poses only on movement. If they have then stopped, the
        last steps were a drive, and not jitter.
        """
        if self._position.distance_m(self._recent[-1]) <= self._moved_m:
            return self._position
        *earlier, last = self._recent
        witnesses = [last] if self.age_s(now_s) > ALONE_S else [*earlier[-2:], last]
        off_m = min(self._position.distance_m(at) for at in witnesses)
        if off_m > self._moved_m:
            steps_m = [a.distance_m(b) for a, b in pairwise(self._recent)]
            is_clear = len(steps_m) < 3 or off_m > JITTER_STEPS * statistics.median(steps_m)
            if is_clear or (holds and self._has_stopped(now_s)):
                self._position = last
        return self._position

    def _has_stopped(self, now_s: float) -> bool:
        return self.age_s(now_s) > max(ALONE_S, STOPPED_GAPS * statistics.median(self._gaps_s))
