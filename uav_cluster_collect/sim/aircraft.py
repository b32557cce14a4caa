"""The simulated UAV: its motion and its battery."""

import math

from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.sim.body import Body

PAD_RADIUS_M = 1.0
RECHARGE_S = 30.0  # From empty to full.


class Aircraft:
    """A `Vehicle` that holds its airspeed and its track in the wind. It charges on its pad."""

    def __init__(self, scenario: Scenario) -> None:
        self._uav, self._wind = scenario.uav, scenario.wind
        self._pad = Position(scenario.fusion_center.x_m, scenario.fusion_center.y_m)
        self._body = Body(self._pad, self._pad, scenario.uav.speed_mps)
        self._missing = 0.0  # From a full battery, in the units of `Uav`.
        self.drained = 0.0  # In all its flights.
        self.flown_m = 0.0
        self.refusal = self.lost = ""
        self.stamp_s = 0.0  # Its pose is never late.
        self.drain_ratio = 1.0  # Of its true drain to the model's.

    @property
    def position(self) -> Position:
        return self._body.position

    @property
    def landed(self) -> bool:
        return self.position.z_m <= 0

    @property
    def landed_home(self) -> bool:
        return self.landed and math.dist(self.position, self._pad) <= PAD_RADIUS_M

    @property
    def charge(self) -> float:
        return max(0.0, 1 - self._missing / (self._uav.capacity or 1e-9))

    def engage(self, *, resuming: bool = False) -> None:
        """It has no pilot, and always takes commands."""

    def fly_to(self, target: Position) -> None:
        self._body.target = target._replace(z_m=max(target.z_m, 0.0))

    def land(self, at: Position) -> None:
        self.fly_to(at._replace(z_m=0.0))

    def busy_s(self) -> float:
        """Return how long until it arrives or is full, or 0 if it is waiting."""
        if self._is_flat():
            return self.position.z_m / self._uav.descent_mps
        charging_s = (1 - self.charge) * RECHARGE_S if self.landed_home else 0.0
        return max(self._needed_s()) or charging_s

    def advance(self, step_s: float) -> None:
        uav, before = self._uav, self.position
        if self._is_flat():
            self.land(before)
        elif self.landed_home and self._body.target == before:
            self._missing = max(0.0, self._missing - uav.capacity * step_s / RECHARGE_S)

        level_s, upright_s = self._needed_s()
        moving_s = min(step_s, max(level_s, upright_s))
        if moving_s:
            self._body.speed_mps = math.dist(before, self._body.target) / max(level_s, upright_s)
            self._body.advance(step_s * (1 + 1e-12))
            cruising_s = moving_s * level_s / max(level_s, upright_s)
            upright_rate = uav.climb_rate if self.position.z_m > before.z_m else uav.hover_rate
            self._drain(cruising_s * uav.cruise_rate + (moving_s - cruising_s) * upright_rate)
            self.flown_m += math.dist(before[:2], self.position[:2])
        if not self.landed:
            self._drain((step_s - moving_s) * uav.hover_rate)

    def _needed_s(self) -> tuple[float, float]:
        """Return the time that the way to the target takes across, and up or down."""
        uav = self._uav
        east_m, north_m, up_m = (
            b - a for a, b in zip(self.position, self._body.target, strict=True)
        )
        ground_mps = self._wind.ground_speed_mps(uav.speed_mps, east_m, north_m)
        upright_s = abs(up_m) / (uav.climb_mps if up_m > 0 else uav.descent_mps)
        return math.hypot(east_m, north_m) / ground_mps, upright_s

    def _drain(self, amount: float) -> None:
        self._missing += amount * self.drain_ratio
        self.drained += amount * self.drain_ratio

    def _is_flat(self) -> bool:
        """An empty battery brings it down where it is. The margin is for rounding."""
        return self._missing > self._uav.capacity * (1 + 1e-6) + 1e-6 and not self.landed_home
