"""The true wind: a steady part, and gusts."""

import math
import random

from uav_cluster_collect.model.wind import Wind

GUST_S = 4.0  # About how long a gust lasts.


class Air:
    """Velocities are complex numbers: east, and north as the imaginary part."""

    def __init__(self, wind: Wind, gust_mps: float, seed: int) -> None:
        self.wind_mps = self._steady_mps = complex(*wind.velocity_mps)
        self._gust_mps, self._rng = gust_mps, random.Random(seed)

    def advance(self, step_s: float) -> None:
        if self._gust_mps:
            kept = math.exp(-step_s / GUST_S)
            new_mps = self._gust_mps * math.sqrt(1 - kept**2)
            kick_mps = complex(self._rng.gauss(0, new_mps), self._rng.gauss(0, new_mps))
            self.wind_mps = self._steady_mps + kept * (self.wind_mps - self._steady_mps) + kick_mps

    def ground_speed_mps(self, airspeed_mps: float, way_m: complex) -> float:
        """Return 0 where the wind is too strong: a multicopter can still hold its place."""
        wind_mps = self.wind_mps * abs(way_m) / way_m  # Along the way, and across it.
        forward_mps = math.sqrt(max(airspeed_mps**2 - wind_mps.imag**2, 0.0))
        return max(forward_mps + wind_mps.real, 0.0)
