"""The two kinds of time that the mission needs."""

from typing import Any, NamedTuple

JITTER_S = 0.1  # A tick that comes this early or late costs no time.


class Now(NamedTuple):
    world_s: float  # ROS time, in which the UAV moves. It may race, stand still or jump back.
    patient_s: float  # For how long something has been silent.

    @classmethod
    def at(cls, seconds: float) -> "Now":
        return cls(seconds, seconds)


def stamp_of(message: Any) -> float:
    """Return the seconds in a message's header, from rclpy or from a bag. 0 is no stamp."""
    return (message.header.stamp.sec * 10**9 + message.header.stamp.nanosec) / 1e9


class PatientClock:
    """Runs with the slower of real time and ROS time, and never backward.

    So nothing falls silent because a simulation is paused, or because it runs fast.
    """

    def __init__(self) -> None:
        self._last: tuple[float, float] | None = None
        self._patient_s = 0.0
        self._ahead_s = 0.0  # Of ROS time over real time, lately.

    def read(self, world_s: float, real_s: float) -> Now:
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
        return Now(world_s, self._patient_s)
