"""What goes wrong in a rehearsal, beyond a world that differs from the plan."""

from collections.abc import Callable
from dataclasses import dataclass

Spans = tuple[tuple[float, float], ...]  # From when and until when, in true seconds.


@dataclass(frozen=True)
class Faults:
    drain_ratio: Callable[[float], float] = lambda now_s: 1.0
    loss: float = 0.0  # Of every message between two robots.
    delay_s: float = 0.0  # The longest delay of a message. Delays also reorder messages.
    jitter_m: float = 0.0  # Of every pose.
    battery_noise: float = 0.0
    battery_step: float = 0.0  # The gauge rounds to this.
    sag: float = 0.0  # The gauge reads this much too little in the air.
    # Who is down, from when and until when. Each comes back with nothing but its store.
    outages: tuple[tuple[str, float, float], ...] = ()
    cuts: tuple[set[str], ...] = ()  # Pairs between which no packet passes, however near they are.
    without_pose: tuple[str, ...] = ()  # Heads that have no pose topic.
    without_gauge: tuple[str, ...] = ()  # Heads that have no battery topic.
    pose_gaps_s: Spans = ()  # Of the UAV's.
    clock_stalls_s: Spans = ()  # ROS time stands still, and the world goes on.
    clock_resets_s: tuple[float, ...] = ()

    def down(self, time_s: float) -> set[str]:
        return {name for name, start_s, end_s in self.outages if start_s <= time_s < end_s}

    def has_pose(self, time_s: float) -> bool:
        return not any(start_s <= time_s < end_s for start_s, end_s in self.pose_gaps_s)

    def ros_time_s(self, time_s: float) -> float:
        reset_s = max((at_s for at_s in self.clock_resets_s if at_s < time_s), default=0.0)
        stalls_s = (min(end, time_s) - max(start, reset_s) for start, end in self.clock_stalls_s)
        return round(time_s - reset_s - sum(stall_s for stall_s in stalls_s if stall_s > 0), 9)
