"""The UAV: its battery or its range, its speeds and its powers."""

from __future__ import annotations

from dataclasses import dataclass, replace
from numbers import Integral
from typing import TYPE_CHECKING

from uav_cluster_collect.model.errors import FieldError, check_number

if TYPE_CHECKING:
    from uav_cluster_collect.model.stopping import Stopping

J_PER_WH = 3600.0
MAX_FLIGHTS = 50
CLIMB_OVER_HOVER = 1.25  # The power of a climb, unless it is given.
SLOW_BELOW_M = 10.0  # Autopilots slow their descent from about this height.
# For a UAV with a battery. They are on the slow side of PX4's, ArduCopter's and DJI's.
MANOEUVRES = {"accel_mps2": 1.5, "settle_s": 1.0, "takeoff_s": 5.0, "landing_s": 14.0}

# docs/energy.md has their sources.
PRESETS: dict[str, dict[str, float]] = {
    "x500": {"battery_wh": 74, "cruise_power_w": 247, "hover_power_w": 247, "speed_mps": 5},
    "mavic3": {"battery_wh": 77, "cruise_power_w": 116, "hover_power_w": 116, "speed_mps": 9},
    "quad4s": {"battery_wh": 77, "cruise_power_w": 225, "hover_power_w": 225, "speed_mps": 5},
    "matrice100": {  # From `uav-collect calibrate`; see docs/calibration.md.
        "battery_wh": 99.9,
        "speed_mps": 8,
        "cruise_power_w": 472,
        "hover_power_w": 483,
        "climb_power_w": 552,
        "climb_mps": 3.04,
        "descent_mps": 2.9,
        "accel_mps2": 1.91,
        "settle_s": 0.444,
        "takeoff_s": 6.16,
        "landing_s": 15.2,
    },
}


@dataclass(frozen=True)
class Uav:
    """An aircraft, with either the paper's `range_m`, or a `battery_wh` and its powers.

    Drains and budgets are "in the units of `Uav`". Those are joules if it has a battery. Otherwise
    they are metres of level flight through the air, and nothing else drains it.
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
    # These four are for a battery, and `MANOEUVRES` has their defaults. 0 leaves any of them out.
    accel_mps2: float | None = None  # Speeding up and braking, at each stop and corner.
    settle_s: float | None = None  # At each stop and corner, before it flies on.
    takeoff_s: float | None = None  # Beyond the climb: spinning up, and levelling off.
    landing_s: float | None = None  # Beyond the descent: the slow last metres, and spinning down.
    flights: int = 1  # In a round, at most. Each after the first has a full battery.

    def __post_init__(self) -> None:
        if not isinstance(self.flights, Integral):
            raise FieldError(("flights",), f"flights must be a whole number, not {self.flights!r}")
        check_number("flights", self.flights, 1, MAX_FLIGHTS)
        check_number("speed_mps", self.speed_mps, 0, 1000, above=True)
        check_number("altitude_m", self.altitude_m, 1, 10_000)
        check_number("hover_s", self.hover_s, 0, 65_535)
        for name in ("range_m", "battery_wh"):
            check_number(name, getattr(self, name) or 0, 0, 1e15)
        powers = ("cruise_power_w", "hover_power_w", "climb_power_w")
        for name in (*powers, "climb_mps", "descent_mps", "link_bps"):
            if (value := getattr(self, name)) is not None:
                check_number(name, value, 1e-3, 1e15)
        for name in MANOEUVRES:
            check_number(name, getattr(self, name) or 0, 0, 3600)
        if self.accel_mps2:
            check_number("accel_mps2", self.accel_mps2, 0.01)
        if self.reserve is not None and not 0 <= self.reserve < 1:
            cause = f"reserve must be a share from 0 to below 1, such as 0.2; not {self.reserve:g}"
            raise FieldError(("reserve",), cause)
        if (self.range_m is None) == (self.battery_wh is None):
            raise FieldError(("range_m",), "the UAV needs one of range_m and battery_wh")
        if self.has_battery and not self.cruise_power_w:
            raise FieldError(("battery_wh",), "a UAV with battery_wh needs cruise_power_w too")
        for name in (*powers, *MANOEUVRES):
            if getattr(self, name) and not self.has_battery:
                raise FieldError((name,), f"{name} needs battery_wh in place of range_m")

    @property
    def has_battery(self) -> bool:
        return self.battery_wh is not None

    @property
    def capacity(self) -> float:
        """A full battery or range, in the units of `Uav`."""
        return self.range_m or (self.battery_wh or 0.0) * J_PER_WH

    @property
    def reserve_share(self) -> float:
        if self.reserve is not None:
            return self.reserve
        return 0.2 if self.has_battery else 0.0

    @property
    def cruise_rate(self) -> float:
        """The drain in one second of cruise. The other rates are for a second too."""
        return self.cruise_power_w or self.speed_mps

    @property
    def hover_rate(self) -> float:
        return self.hover_power_w or self.cruise_power_w or 0.0

    @property
    def climb_rate(self) -> float:
        return self.climb_power_w or CLIMB_OVER_HOVER * self.hover_rate

    def manoeuvre(self, name: str) -> float:
        """Return one of `MANOEUVRES`: as given, or else its default."""
        if (given := getattr(self, name)) is not None:
            return given
        return MANOEUVRES[name] if self.has_battery else 0.0

    @property
    def stopping(self) -> Stopping:
        """What starting and stopping add to a leg, in seconds."""
        from uav_cluster_collect.model.stopping import Stopping  # `--help` has no time for numpy.

        accel_mps2 = self.manoeuvre("accel_mps2")
        ramp_s = self.speed_mps / accel_mps2 if accel_mps2 else 0.0
        return Stopping(ramp_s, self.manoeuvre("settle_s"))

    @property
    def reach_m(self) -> float:
        """`range_m`, or how far a battery would cruise in still air down to its reserve."""
        if self.range_m is not None:
            return self.range_m
        return self.usable(1.0) * self.speed_mps / self.cruise_rate

    def usable(self, charge: float) -> float:
        """Return what this share of a full battery holds above the reserve."""
        return self.capacity * max(0.0, charge - self.reserve_share)

    def in_words(self, drain: float) -> str:
        return f"{drain / J_PER_WH:.2f} Wh" if self.has_battery else f"{drain:.1f} m"

    def with_reach(self, reach_m: float) -> Uav:
        """Return the UAV with its range or its battery sized to cruise this far."""
        if not self.has_battery:
            return replace(self, range_m=reach_m)
        check_number("range_m", reach_m, 0)
        return replace(self, battery_wh=reach_m / replace(self, battery_wh=1.0).reach_m)

    def vertical_drain(self, height_m: float) -> float:
        """Return what it takes to get from this height up to `altitude_m`, and from there down."""
        climb_s = max(0.0, self.altitude_m - height_m) / self.climb_mps
        takeoff_s = self.manoeuvre("takeoff_s") if height_m <= 0 else 0.0
        descent_s = self.descent_s(max(self.altitude_m, height_m))
        return climb_s * self.climb_rate + (takeoff_s + descent_s) * self.hover_rate

    def descent_s(self, height_m: float) -> float:
        """Return the time from this height until the motors have stopped."""
        slow_share = min(height_m / SLOW_BELOW_M, 1.0)
        return height_m / self.descent_mps + slow_share * self.manoeuvre("landing_s")

    def download_s(self, bits: float) -> float:
        return bits / self.link_bps if self.link_bps else 0.0
