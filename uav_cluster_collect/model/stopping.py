"""What a leg takes beyond cruising, since the UAV starts it from rest and stops at its end."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Stopping(NamedTuple):
    """What starting and stopping add to a leg, in that leg's unit: seconds, metres or joules.

    A long leg takes `ramp` more than at cruise. One too short to reach cruise speed takes twice the
    geometric mean of `ramp` and its cost at cruise. That is concave, so no detour is ever cheaper
    than the direct leg. Every leg also takes `settle`.
    """

    ramp: float = 0.0  # The cruise speed over the acceleration.
    settle: float = 0.0  # The pause at the leg's end.

    def scaled(self, factor: float) -> "Stopping":
        return Stopping(self.ramp * factor, self.settle * factor)

    def extra(self, cruise: float) -> float:
        """Return what to add to a leg that would take `cruise` at a steady speed."""
        if not cruise:
            return 0.0
        ramp = self.ramp if cruise >= self.ramp else 2 * math.sqrt(cruise * self.ramp) - cruise
        return ramp + self.settle

    def added_to(self, cruise: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return many legs, each with its `extra`."""
        if not any(self):
            return cruise
        short = 2 * np.sqrt(np.minimum(cruise, self.ramp) * self.ramp)
        whole = np.where(cruise >= self.ramp, cruise + self.ramp, short)
        return np.where(cruise > 0, whole + self.settle, 0.0)


NO_STOPPING = Stopping()
