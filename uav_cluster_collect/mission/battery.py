"""From what a battery driver reports to a charge that can be trusted."""

import math

FRACTION_MAX = 1.5  # A greater report shows that the driver counts from 0 to 100.


class BatteryGauge:
    """`charge` is from 0 to 1, or None while it is unknown; `doubt` then says why."""

    def __init__(self) -> None:
        self.charge: float | None = None
        self.doubt = "no reading has come"
        self._full = 1.0

    def update(self, percentage: float) -> None:
        # The message holds a float32, in which 0.7 is 0.69999999: an exact fit would not fit.
        percentage = float(f"{percentage:.7g}")
        if FRACTION_MAX < percentage <= FRACTION_MAX * 100:
            self._full = 100.0
        if 0 <= percentage <= FRACTION_MAX * self._full:
            self.charge, self.doubt = min(percentage / self._full, 1.0), ""
        else:
            meaning = "unknown" if percentage < 0 or math.isnan(percentage) else "on no known scale"
            self.charge, self.doubt = None, f"its percentage is {percentage:g}, which is {meaning}"
