"""Where the autopilot's local frame lies on our map.

The autopilot's metres are not quite ours: PX4 and ArduPilot each flatten the Earth in their own
way, and are off by up to 7 m in a kilometre. So the offset goes on following the global position in
flight.
"""

import math
from collections import deque
from dataclasses import astuple, replace
from typing import Any, NamedTuple

import numpy as np

from uav_cluster_collect.mission.messages import Position, ground
from uav_cluster_collect.model.ground.place import LatLon, Point
from uav_cluster_collect.model.pose_source import Offset
from uav_cluster_collect.model.scenario import Scenario

FRESH_S = 2.0  # A fix and a pose that are further apart than this say nothing of each other.
FOLLOW_S, MOST_FOLLOW_MPS = 1.0, 0.5  # The offset follows slowly, so that no setpoint jumps.
DRIFT_M = 0.1  # On the ground, a smaller change of height is jitter.
# What the operator must do to get an alignment, for each way of finding it.
NEEDS = {
    "": "give the scenario an origin, or set align:=pad with it on the pad",
    "gps": "that needs a GPS fix while it is disarmed",
    "pad": "disarm it on the fusion center",
}


class _Seen(NamedTuple):
    at: Position
    stamp_s: float
    came_s: float


class Alignment:
    """`how` is the offset itself, or a key of `NEEDS`. `noted` are the last run's `notes`."""

    def __init__(self, scenario: Scenario, how: str | Offset, noted: dict[str, Any]) -> None:
        self._scenario, self._how = scenario, how
        self.offset = how if isinstance(how, Offset) else None
        # A place on the Earth, and where that is on the map.
        self._anchor = (scenario.origin, Point(0, 0)) if how == "gps" and scenario.origin else None
        if not self.offset and noted.get("alignment"):
            self.offset = Offset(*noted["alignment"])
        if how == "pad" and (anchor := noted.get("anchor")):
            self._anchor = LatLon(*anchor[0]), Point(*anchor[1])
        self._locals: deque[_Seen] = deque()
        self._fix: _Seen | None = None  # A fix that waits for the next local pose.
        self._parked_at: Point | None = None
        self._followed_s = -math.inf

    @property
    def uses_fixes(self) -> bool:
        return self._how in ("gps", "pad")

    @property
    def fault(self) -> str:
        if self.offset:
            return ""
        return f"its origin is not aligned with the map: {NEEDS[str(self._how)]}"

    def notes(self) -> dict[str, Any]:
        anchor = self._anchor and [astuple(each) for each in self._anchor]
        return {"alignment": self.offset and astuple(self.offset), "anchor": anchor}

    def on_fix(self, place: LatLon, stamp_s: float, now_s: float) -> None:
        if not self._anchor and self._parked_at:
            self._anchor = place, self._parked_at
        if self._anchor and (not self._fix or now_s - self._fix.came_s > FRESH_S):
            origin, origin_at = self._anchor
            way = origin.to_map(place)
            at = Position(origin_at.x_m + way.x_m, origin_at.y_m + way.y_m)
            self._fix = _Seen(at, stamp_s, now_s)

    def on_local(self, local: Position, stamp_s: float, now_s: float, *, parked: bool) -> None:
        self._locals.append(_Seen(local, stamp_s, now_s))
        while now_s - self._locals[0].came_s > FRESH_S:
            self._locals.popleft()
        if self._fix and now_s - self._fix.came_s > FRESH_S:
            self._fix = None
        if self.uses_fixes and parked:
            self._find(local)
        elif self.offset and self._fix and (then := self._local_at(self._fix)):
            self._follow(self.offset, self._fix.at, then, now_s)
        self._parked_at = ground(self.to_map(local)) if parked and self.offset else None

    def to_map(self, local: Position) -> Position:
        return Position(*(self.offset or Offset()).to_map(*local))

    def _find(self, local: Position) -> None:
        """Set the offset while the aircraft is parked."""
        if self._fix:
            at, self._fix = ground(self._fix.at), None
        elif self.offset:  # The pad counts only once, since a landing may be elsewhere.
            at = ground(self.to_map(local))
        elif self._how == "pad":
            at = self._scenario.fusion_center
        else:
            return
        z_m = self._scenario.ground_m(at) - local.z_m  # A barometer drifts.
        if self.offset and abs(z_m - self.offset.z_m) < DRIFT_M:
            z_m = self.offset.z_m
        self.offset = Offset(at.x_m - local.x_m, at.y_m - local.y_m, z_m)

    def _local_at(self, fix: _Seen) -> Point | None:
        """Return the local position at the moment of this fix, once a later pose has come."""
        last = self._locals[-1]
        by_stamps = fix.stamp_s > 0 and abs(fix.stamp_s - last.stamp_s) < FRESH_S
        fix_s, *times_s = (s.stamp_s if by_stamps else s.came_s for s in (fix, *self._locals))
        if not times_s[0] <= fix_s <= times_s[-1]:
            return None
        east_m, north_m = ([seen.at[axis] for seen in self._locals] for axis in (0, 1))
        return Point(*(float(np.interp(fix_s, times_s, part)) for part in (east_m, north_m)))

    def _follow(self, offset: Offset, at: Position, local: Point, now_s: float) -> None:
        """Move the offset a little toward one that puts `local` at the fix `at`."""
        step_s, self._followed_s, self._fix = min(now_s - self._followed_s, FOLLOW_S), now_s, None
        east_m, north_m = at.x_m - local.x_m - offset.x_m, at.y_m - local.y_m - offset.y_m
        share = step_s * min(1 / FOLLOW_S, MOST_FOLLOW_MPS / (math.hypot(east_m, north_m) or 1.0))
        self.offset = replace(
            offset, x_m=offset.x_m + share * east_m, y_m=offset.y_m + share * north_m
        )
