"""How often a stream's messages really come."""

import math
import statistics
from collections import deque

KEPT_GAPS, LEAST_GAPS = 9, 2
SILENT_GAPS = 3.5  # So two messages in a row may be lost.
MOST_GAP_S = 5.0  # A slower stream gets no longer a timeout than one with this gap.


class Arrivals:
    def __init__(self) -> None:
        self.last_s = -math.inf
        self._gaps_s: deque[float] = deque(maxlen=KEPT_GAPS)

    def on_message(self, now_s: float) -> None:
        if now_s > self.last_s > -math.inf:
            self._gaps_s.append(now_s - self.last_s)
        self.last_s = now_s

    @property
    def gap_s(self) -> float | None:
        """The usual time between two messages, or None until a few have come."""
        return statistics.median_low(self._gaps_s) if len(self._gaps_s) >= LEAST_GAPS else None

    def timeout_s(self, least_s: float) -> float:
        """Return after how long a silence something is wrong."""
        return max(least_s, SILENT_GAPS * min(self.gap_s or 0.0, MOST_GAP_S))

    def is_slower_than(self, rate_hz: float, now_s: float) -> bool:
        """A stream that has stopped, or has not begun, is slower too."""
        return (self.gap_s or math.inf) > 1 / rate_hz or now_s - self.last_s > SILENT_GAPS / rate_hz
