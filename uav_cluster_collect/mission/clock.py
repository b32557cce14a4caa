"""The two kinds of time that the mission needs."""

import math
from typing import Any, NamedTuple

JITTER_S = 0.1  # A tick that comes this early or late costs no time.
STALL_S = 2.0  # Of real time, with no tick of ROS time.


class Now(NamedTuple):
    world_s: float  # ROS time, in which the UAV moves. It may race, stand still or jump back.
    patient_s: float  # The time of `PatientClock`, by which silences are measured.
    ticking: bool = True  # ROS time has lately moved.

    @classmethod
    def at(cls, seconds: float) -> "Now":
        return cls(seconds, seconds)


def stamp_of(message: Any) -> float:
    """Return the seconds in a message's header, from rclpy or from a bag. 0 is no stamp."""
    return (message.header.stamp.sec * 10**9 + message.header.stamp.nanosec) / 1e9


class PatientClock:
    """The time for timeouts. It runs with the slower of real and ROS time, and never backward.

    So nothing seems silent because a simulation is paused, or because it runs fast. But a world
    that goes on changing while ROS time stands still is not paused: its clock has failed. Both
    times then go on by real time, until ROS time moves again.
    """

    def __init__(self) -> None:
        self._last: tuple[float, float] | None = None
        self._patient_s = 0.0
        self._ticked_real_s = -math.inf
        self._failed_real_s: float | None = None
        self._ahead_s = 0.0  # Of ROS time over real time, lately.

    def on_change(self, real_s: float) -> None:
        """Call after `read`, when a driver has reported another position or another charge."""
        if self._failed_real_s is None and real_s - self._ticked_real_s > STALL_S:
            self._failed_real_s = real_s

    def read(self, world_s: float, real_s: float) -> Now:
        failed_s = 0.0 if self._failed_real_s is None else real_s - self._failed_real_s
        # With no ROS time at all, the patient time goes by real time anyway.
        unseen_s = failed_s if self._last and self._last[0] else 0.0
        if not self._last or world_s != self._last[0]:
            self._ticked_real_s, self._failed_real_s = real_s, None
            self._patient_s += unseen_s
            if unseen_s:
                self._last = world_s, real_s
            failed_s = unseen_s = 0.0
        self._advance(world_s, real_s)
        ticking = bool(world_s) and real_s - self._ticked_real_s <= STALL_S
        return Now(world_s + failed_s, self._patient_s + unseen_s, ticking)

    def _advance(self, world_s: float, real_s: float) -> None:
        last_world_s, last_real_s = self._last or (world_s, real_s)
        # ROS time comes in ticks, so real time is counted from the last of those.
        if world_s != last_world_s or not world_s or not self._last:
            self._last, passed_s = (world_s, real_s), real_s - last_real_s
            if world_s > last_world_s:
                by_world_s = world_s - last_world_s + max(self._ahead_s, 0.0)
                by_real_s = passed_s + max(-self._ahead_s, 0.0)
                self._patient_s += min(by_world_s, by_real_s)
                self._ahead_s = min(max(by_world_s - by_real_s, -JITTER_S), JITTER_S)
            elif not world_s:
                self._patient_s += passed_s
