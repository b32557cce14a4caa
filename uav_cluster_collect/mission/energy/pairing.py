"""Which pose a battery report belongs with.

The two come on different topics, and either may be the later by several messages. Pairing each
report with the latest pose would make an exact battery look noisy, so they go by their stamps.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

KEPT_POSES = 64
MOST_WAITING = 8  # A report waits for its pose until so many more reports have come.


class Sample(NamedTuple):
    world_s: float
    modelled: float  # The odometer's drain when the charge was measured.
    charge: float


class Pairing:
    """Gives each report the modelled drain at the moment of its stamp.

    A report keeps the drain of the latest pose if a stamp is 0, or if the two are on different
    clocks.
    """

    def __init__(self) -> None:
        self._poses: deque[tuple[float, float]] = deque(maxlen=KEPT_POSES)  # Stamp and drain.
        self._waiting: deque[tuple[float, Sample]] = deque()

    def on_pose(self, stamp_s: float, modelled: float) -> None:
        while self._poses and self._poses[-1][0] >= stamp_s:  # A repeat, or a clock gone back.
            self._poses.pop()
        if stamp_s:
            self._poses.append((stamp_s, modelled))

    def on_report(self, stamp_s: float, sample: Sample) -> None:
        """`sample` has the drain of the latest pose."""
        self._waiting.append((stamp_s, sample))

    def take(self) -> Iterator[Sample]:
        """Yield the reports whose poses have come, in order."""
        while self._waiting:
            stamp_s, sample = self._waiting[0]
            if self._poses and stamp_s > self._poses[-1][0]:
                if len(self._waiting) <= MOST_WAITING:
                    return
            elif self._poses and stamp_s >= self._poses[0][0]:
                stamps_s, drains = zip(*self._poses, strict=True)
                sample = sample._replace(modelled=float(np.interp(stamp_s, stamps_s, drains)))
            self._waiting.popleft()
            yield sample
