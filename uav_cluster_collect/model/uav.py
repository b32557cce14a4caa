"""The UAV, and the wind that it flies in."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from uav_cluster_collect.model.errors import FieldError, check_number

J_PER_WH = 3600.0
CLIMB_OVER_HOVER = 1.25  # The power of a climb, unless it is given.

# docs/energy.md has their sources.
PRESETS: dict[str, dict[str, float]] = {
    "x500": {"battery_wh": 74, "cruise_power_w": 247, "hover_power_w": 247, "speed_mps": 5},
    "mavic3": {"battery_wh": 77, "cruise_power_w": 116, "hover_power_w": 116, "speed_mps": 9},
    "quad4s": {"battery_wh": 77, "cruise_power_w": 225, "hover_power_w": 225, "speed_mps": 5},
}


@dataclass(frozen=True)
class Uav:
    """It has either the paper's `range_m`, or a `battery_wh` and its powers.

    Its drain is counted in joules if it has a battery. Otherwise it is counted in metres of level
    flight through the air, and nothing else drains it.
    """

    range_m: float | None = None  # On a full battery; the paper's B / C_UAV.
    speed_mps: float = 5.0  # Through the air.
    altitude_m: float = 20.0
    battery_wh: float | None = None
    reserve: float | None = None  # The share of a full battery to land with: 0.2, or 0 of a range.
    cruise_power_w: float | None = None
    hover_power_w: float | None = None  # Also of the descent. By default the cruise power.
    climb_power_w: float | None = None
    climb_mps: float = 2.5
    descent_mps: float = 1.5
    hover_s: float = 0.0  # At each head.
    link_bps: float | None = None  # If given, it also hovers for as long as a download takes.

    def __post_init__(self) -> None:
        check_number("speed_mps", self.speed_mps, 0, 1000, above=True)
        check_number("altitude_m", self.altitude_m, 1, 10_000)
        check_number("hover_s", self.hover_s, 0, 65_535)
        for name in ("range_m", "battery_wh"):
            check_number(name, getattr(self, name) or 0, 0, 1e15)
        powers = ("cruise_power_w", "hover_power_w", "climb_power_w")
        for name in (*powers, "climb_mps", "descent_mps", "link_bps"):
            if (value := getattr(self, name)) is not None:
                check_number(name, value, 1e-3, 1e15)
        if self.reserve is not None and not 0 <= self.reserve < 1:
            cause = f"reserve must be a share from 0 to below 1, such as 0.2; not {self.reserve:g}"
            raise FieldError(("reserve",), cause)
        if (self.range_m is None) == (self.battery_wh is None):
            raise FieldError(("range_m",), "the UAV needs one of range_m and battery_wh")
        if self.has_battery and not self.cruise_power_w:
            raise FieldError(("battery_wh",), "a UAV with battery_wh needs cruise_power_w too")
        for name in powers:
            if getattr(self, name) and not self.has_battery:
                raise FieldError((name,), f"{name} needs battery_wh in place of range_m")

    @property
    def has_battery(self) -> bool:
        return self.battery_wh is not None

    @property
    def capacity(self) -> float:
        return self.range_m or (self.battery_wh or 0.0) * J_PER_WH

    @property
    def reserve_share(self) -> float:
        if self.reserve is not None:
            return self.reserve
        return 0.2 if self.has_battery else 0.0

    @property
    def cruise_rate(self) -> float:
        """The drain in a second, as are the other rates."""
        return self.cruise_power_w or self.speed_mps

    @property
    def hover_rate(self) -> float:
        return self.hover_power_w or self.cruise_power_w or 0.0

    @property
    def climb_rate(self) -> float:
        return self.climb_power_w or CLIMB_OVER_HOVER * self.hover_rate

    @property
    def reach_m(self) -> float:
        """`range_m`, or how far a battery would cruise in still air down to its reserve."""
        if self.range_m is not None:
            return self.range_m
        return self.usable(1.0) * self.speed_mps / self.cruise_rate

    def usable(self, charge: float) -> float:
        return self.capacity * max(0.0, charge - self.reserve_share)

    def in_words(self, drain: float) -> str:
        return f"{drain / J_PER_WH:.2f} Wh" if self.has_battery else f"{drain:.1f} m"

    def with_reach(self, reach_m: float) -> Uav:
        if not self.has_battery:
            return replace(self, range_m=reach_m)
        check_number("range_m", reach_m, 0)
        return replace(self, battery_wh=reach_m / replace(self, battery_wh=1.0).reach_m)

    def vertical_drain(self, height_m: float) -> float:
        """Return what it takes to get from this height up to `altitude_m`, and from there down."""
        climb_s = max(0.0, self.altitude_m - height_m) / self.climb_mps
        descent_s = max(self.altitude_m, height_m) / self.descent_mps
        return climb_s * self.climb_rate + descent_s * self.hover_rate

    def download_s(self, bits: float) -> float:
        return bits / self.link_bps if self.link_bps else 0.0


@dataclass(frozen=True)
class Wind:
    """Steady, and the same everywhere."""

    speed_mps: float = 0.0
    from_deg: float = 0.0  # Clockwise from north, as in a forecast: 270 blows toward the east.

    def __post_init__(self) -> None:
        check_number("speed_mps", self.speed_mps, 0)
        check_number("from_deg", self.from_deg, 0, 360)

    @property
    def toward(self) -> tuple[float, float]:
        """A unit vector, east and north."""
        return -math.sin(math.radians(self.from_deg)), -math.cos(math.radians(self.from_deg))

    def ground_speed_mps(self, airspeed_mps: float, east_m: float, north_m: float) -> float:
        """Return the speed along a track, with the nose turned into the wind enough to hold it."""
        if not self.speed_mps or not (length_m := math.hypot(east_m, north_m)):
            return airspeed_mps
        east, north = (self.speed_mps * part / length_m for part in self.toward)
        across_mps = east * north_m - north * east_m
        return math.sqrt(airspeed_mps**2 - across_mps**2) + east * east_m + north * north_m
