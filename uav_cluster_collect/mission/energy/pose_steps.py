"""How much of a flight's time each pose stands for."""

from typing import NamedTuple

from uav_cluster_collect.mission.messages import Position

LATE_S = 1.5  # With no new pose for so long, time is counted without one: the battery drains on.


class Step(NamedTuple):
    seconds: float
    stamp_s: float  # The pose's, or 0 if that is not to be trusted.
    is_news: bool


class PoseSteps:
    """Goes by the poses' own stamps where they have any, since messages arrive unevenly."""

    def __init__(self) -> None:
        self.at: Position | None = None
        self._world_s = self._stamp_s = 0.0
        self._waited_s = 0.0  # Since the last new pose,
        self._counted_s = 0.0  # and how much of that has been counted.

    def on_pose(self, at: Position, world_s: float, stamp_s: float) -> Step:
        """The same pose may be given again, as time goes on."""
        if self.at is None:
            self.at, self._world_s, self._stamp_s = at, world_s, stamp_s
        is_news = at != self.at or stamp_s != self._stamp_s
        by_clock_s, before_stamp_s = max(0.0, world_s - self._world_s), self._stamp_s
        self.at, self._world_s, self._stamp_s = at, world_s, stamp_s
        if is_news and stamp_s == before_stamp_s:
            stamp_s = 0.0  # The driver does not keep its stamps.

        self._waited_s += by_clock_s
        if not (stamp_s and before_stamp_s):
            passed_s = self._counted_s + by_clock_s
        elif is_news:
            passed_s = stamp_s - before_stamp_s
        else:
            passed_s = self._waited_s if self._waited_s > LATE_S else 0.0
        step_s = max(0.0, passed_s - self._counted_s)
        self._counted_s += step_s
        if is_news:
            self._waited_s = self._counted_s = 0.0
        return Step(step_s, stamp_s, is_news)
