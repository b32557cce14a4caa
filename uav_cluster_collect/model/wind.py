"""The wind that the UAV flies in."""

import math
from dataclasses import dataclass

from uav_cluster_collect.model.errors import check_number


@dataclass(frozen=True)
class Wind:
    """Steady, and the same everywhere."""

    speed_mps: float = 0.0
    from_deg: float = 0.0  # Clockwise from north, as in a forecast: 270 blows toward the east.
    # How wrong the forecast may be, from any side. `Scenario.wind_margin_mps` has the default.
    margin_mps: float | None = None

    def __post_init__(self) -> None:
        check_number("speed_mps", self.speed_mps, 0)
        check_number("from_deg", self.from_deg, 0, 360)
        check_number("margin_mps", self.margin_mps or 0, 0)

    @classmethod
    def blowing(cls, east_mps: float, north_mps: float) -> "Wind":
        from_deg = math.degrees(math.atan2(-east_mps, -north_mps)) % 360
        return cls(math.hypot(east_mps, north_mps), from_deg)

    @property
    def toward(self) -> tuple[float, float]:
        """A unit vector, east and north."""
        return -math.sin(math.radians(self.from_deg)), -math.cos(math.radians(self.from_deg))

    @property
    def velocity_mps(self) -> tuple[float, float]:
        east, north = self.toward
        return self.speed_mps * east, self.speed_mps * north

    def ground_speed_mps(self, airspeed_mps: float, east_m: float, north_m: float) -> float:
        """Return the speed along a track, with the nose turned into the wind enough to hold it."""
        if not self.speed_mps or not (length_m := math.hypot(east_m, north_m)):
            return airspeed_mps
        east, north = (self.speed_mps * part / length_m for part in self.toward)
        across_mps = east * north_m - north * east_m
        return math.sqrt(airspeed_mps**2 - across_mps**2) + east * east_m + north * north_m

    def mean_leg_s(self, airspeed_mps: float, east_m: float, north_m: float) -> float:
        """Return the mean of a leg's time at cruise, and that of the same leg flown back."""
        there_mps = self.ground_speed_mps(airspeed_mps, east_m, north_m)
        back_mps = (airspeed_mps**2 - self.speed_mps**2) / there_mps
        return math.hypot(east_m, north_m) * (1 / there_mps + 1 / back_mps) / 2
