"""What the built-in world is really like. No robot is told any of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from uav_cluster_collect.mission.messages import ORIGIN, Position
from uav_cluster_collect.model.wind import Wind


@dataclass(frozen=True)
class Truth:
    """The default is a world in which the scenario is right."""

    wind: Wind | None = None  # In place of the forecast.
    gust_mps: float = 0.0  # The standard deviation of the wind, east and north alike.
    # An aircraft that holds the planned ground speed pays for a wind in power, and not in time.
    holds_ground_speed: bool = False
    drag_doubles_mps: float = 24.0  # The airspeed at which drag has then doubled its power.
    sluggishness: float = 1.0  # Its stops, take-offs and landings take so many times as long.
    hold_error_m: Position = ORIGIN  # It holds so far off every setpoint, and its pose shows that.
    # Its pose is so far off, and nothing shows that. The height drifts there in the first flight.
    pose_error_m: Position = ORIGIN
    slope: tuple[float, float] = (0.0, 0.0)  # Metres up, for a metre east and a metre north.
    link_bps: float = math.inf  # From a head to the UAV, in a rehearsal.
    # By head: it truly spends so many times what the models say.
    head_drain_ratios: Mapping[str, float] = field(default_factory=dict)
    # By head: it truly hears the UAV only from so near, and not from its `collect_radius_m`.
    collect_radii_m: Mapping[str, float] = field(default_factory=dict)
    seed: int = 0

    @property
    def miss_m(self) -> float:
        """The most by which the aircraft misses a place that it is sent to."""
        return math.hypot(*self.hold_error_m) + math.hypot(*self.pose_error_m)
