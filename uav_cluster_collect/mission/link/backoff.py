"""When to send again."""

import math
from dataclasses import dataclass


@dataclass
class Backoff:
    """Fires at once, and then less and less often, so that a slow receiver is not swamped."""

    first_s: float = 1.0
    quick: int = 1  # So many waits are `first_s`. Each later one is twice the last.
    most_s: float = 4.0
    fired: int = 0
    due_s: float = -math.inf
    wait_s: float = 0.0

    def is_due(self, now_s: float) -> bool:
        """Whether the wait is over, or the clock has gone back."""
        return not 0 < self.due_s - now_s <= self.most_s

    def fire(self, now_s: float) -> bool:
        if not self.is_due(now_s):
            return False
        self.fired += 1
        self.wait_s = min(
            self.first_s if self.fired <= self.quick else 2 * self.wait_s, self.most_s
        )
        self.due_s = now_s + self.wait_s
        return True
