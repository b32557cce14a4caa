"""The simulated UAV: its motion and its battery."""

import math

from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.sim.body import Body

PAD_RADIUS_M = 1.0
RECHARGE_S = 30.0  # From empty to full.


class Aircraft:
    """A `Vehicle`. As in the paper, only horizontal metres drain it. It charges on its pad."""

    def __init__(self, scenario: Scenario) -> None:
        self._pad = Position(scenario.fusion_center.x_m, scenario.fusion_center.y_m)
        self._body = Body(self._pad, self._pad, scenario.uav.speed_mps)
        self._range_m = scenario.uav.range_m
        self._used_m = 0.0
        self.flown_m = 0.0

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
        return max(0.0, 1 - self._used_m / self._range_m) if self._used_m else 1.0

    def fly_to(self, target: Position) -> None:
        self._body.target = target._replace(z_m=max(target.z_m, 0.0))

    def land(self, at: Position) -> None:
        self.fly_to(at._replace(z_m=0.0))

    def busy_s(self) -> float:
        """Return how long until it arrives or is full, or 0 if it is waiting."""
        if self._is_flat():
            return self.position.z_m / self._body.speed_mps
        charging_s = (1 - self.charge) * RECHARGE_S if self.landed_home else 0.0
        return self._body.seconds_to_target() or charging_s

    def advance(self, step_s: float) -> None:
        if self._is_flat():
            self.land(self.position)
        elif self.landed_home and self._body.target == self.position:
            self._used_m = max(0.0, self._used_m - self._range_m * step_s / RECHARGE_S)
        before = self.position
        self._body.advance(step_s)
        moved_m = math.dist(before[:2], self.position[:2])
        self.flown_m += moved_m
        self._used_m += moved_m

    def _is_flat(self) -> bool:
        """An empty battery brings it down where it is. The margin is for rounding."""
        return self._used_m > self._range_m * (1 + 1e-6) + 1e-6 and not self.landed_home
