"""The time that the page shows."""

import math
from bisect import bisect_left

from uav_cluster_collect.mission.clock import STALL_S

HISTORY_STEP_S = 0.25
HISTORY = 40_000  # Steps, which is some hours.


class PageClock:
    """Starts at 0, and never runs backward.

    While a simulation's `/clock` ticks it goes by that, so a flight takes its true time at any
    speed-up. Otherwise it goes by real time.
    """

    def __init__(self) -> None:
        self.now_s = self.real_s = 0.0
        self._world_s, self._ticked_real_s = 0.0, -math.inf
        self._history = [(0.0, 0.0)]  # Real time, and ours.

    def advance(self, real_s: float) -> None:
        """`real_s` counts from the start of the bag, or of the watching."""
        by_real_time_from_s = max(self.real_s, self._ticked_real_s + STALL_S)
        self.now_s += max(0.0, real_s - by_real_time_from_s)
        self.real_s = max(self.real_s, real_s)
        if self.real_s - self._history[-1][0] >= HISTORY_STEP_S:
            self._history.append((self.real_s, self.now_s))
            if len(self._history) > HISTORY:
                del self._history[: HISTORY // 2]

    def on_tick(self, world_s: float) -> None:
        if self.real_s - self._ticked_real_s <= STALL_S:
            self.now_s += max(0.0, world_s - self._world_s)
        self._world_s, self._ticked_real_s = world_s, self.real_s

    def before_s(self, age_s: float) -> float:
        """Return our time of something whose age a node has counted on its patient clock.

        That clock runs with the slower of real time and the simulation's.
        """
        then_real_s = self.real_s - age_s
        index = bisect_left(self._history, (then_real_s, -math.inf))
        if index == 0:
            first_real_s, first_s = self._history[0]
            return min(first_s - (first_real_s - then_real_s), self.now_s - age_s)
        (real_a, ours_a), *later = self._history[index - 1 : index + 1]
        real_b, ours_b = later[0] if later else (self.real_s, self.now_s)
        then_s = ours_a + (ours_b - ours_a) * (then_real_s - real_a) / (real_b - real_a)
        return min(then_s, self.now_s - age_s)
