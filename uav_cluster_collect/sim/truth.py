"""What the built-in world is really like. No robot is told any of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from uav_cluster_collect.mission.messages import ORIGIN, Position
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.model.wind import Wind


@dataclass(frozen=True)
class Truth:
    """The default is a world in which the scenario is right."""

    wind: Wind | None = None  # In place of the forecast.
    gust_mps: float = 0.0  # The standard deviation of the wind, east and north alike.
    # An aircraft that holds the planned ground speed pays for a wind in power, and not in time.
    holds_ground_speed: bool = False
    # For such an aircraft: the airspeed at which drag doubles the power.
    drag_doubles_mps: float = 24.0
    sluggishness: float = 1.0  # Stops, take-offs and landings take so many times as long.
    hold_error_m: Position = ORIGIN  # The aircraft holds so far off a setpoint, as its pose shows.
    # The pose is so far off, and nothing shows that. The height drifts there in the first flight.
    pose_error_m: Position = ORIGIN
    slope: tuple[float, float] = (0.0, 0.0)  # Metres up, for a metre east and a metre north.
    link_bps: float = math.inf  # From a head to the UAV, in a rehearsal.
    # By head: its true drain over what the models say.
    head_drain_ratios: Mapping[str, float] = field(default_factory=dict)
    # By head: how near the UAV must truly be, in place of `collect_radius_m`.
    collect_radii_m: Mapping[str, float] = field(default_factory=dict)
    seed: int = 0

    @property
    def miss_m(self) -> float:
        """The most by which the aircraft misses a place that it is sent to."""
        return math.hypot(*self.hold_error_m) + math.hypot(*self.pose_error_m)

    def rate_at(self, uav: Uav, airspeed_mps: float) -> float:
        """Return the drain a second at this airspeed. Drag's part grows with the cube."""
        cube = self.drag_doubles_mps**3
        return uav.cruise_rate * (cube + airspeed_mps**3) / (cube + uav.speed_mps**3)
