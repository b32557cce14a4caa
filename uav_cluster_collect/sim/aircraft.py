"""The simulated UAV and its driver: its motion, its pose and its battery."""

import math

from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.sim.air import Air
from uav_cluster_collect.sim.point_mass import PointMass
from uav_cluster_collect.sim.truth import Truth

PAD_RADIUS_M = 1.0  # The UAV charges within this distance of the pad, plus `Truth.miss_m`.
RECHARGE_S = 30.0  # From empty to full.
STEP_S = 0.5  # At most, for an aircraft that has to accelerate.
NEW_LEG_M = 1.0  # A target this far from the last begins a new leg, before which the UAV settles.
SLOW_BELOW_M = 10.0  # A descent slows down below this height.
CRASH_MPS = 1.0  # Slower than this, meeting the ground is a landing.
DRIFT_S = 60.0  # The error of the reported height builds up over this much flight.


class Aircraft:
    """Flies until its own pose is at the setpoint, and charges on its pad."""

    def __init__(self, scenario: Scenario, truth: Truth | None = None) -> None:
        uav, truth = scenario.uav, truth or Truth()
        self._uav, self._forecast, self._truth = uav, scenario.wind, truth
        self._air = Air(truth.wind or scenario.wind, truth.gust_mps, truth.seed)
        self._pad_m = complex(scenario.fusion_center.x_m, scenario.fusion_center.y_m)
        self._level = PointMass(self._pad_m, uav.manoeuvre("accel_mps2") / truth.sluggishness)
        self._settle_s, self._takeoff_s, landing_s = (
            uav.manoeuvre(name) * truth.sluggishness
            for name in ("settle_s", "takeoff_s", "landing_s")
        )
        self._slow_mps = SLOW_BELOW_M / (SLOW_BELOW_M / uav.descent_mps + landing_s)
        self._goal_m = self._next_goal_m = self._pad_m
        self._z_m = self._drift_m = 0.0
        self._setpoint_z_m = -math.inf
        self._settling_s, self._spinning_s = 0.0, self._takeoff_s  # Still to wait.
        self._missing = 0.0  # From a full battery, in the units of `Uav`.
        self.drained = 0.0  # In all its flights.
        self.flown_m = 0.0
        self.drain_ratio = 1.0  # Of its true power to the model's.
        self.ran_flat = False
        self.crashed = False  # Into the terrain.
        self._scenario, self._relief_m = scenario, 0.0  # The terrain's height below it.

    @property
    def position(self) -> Position:
        """Where the aircraft really is."""
        return Position(self._level.at_m.real, self._level.at_m.imag, self._z_m)

    @property
    def pose(self) -> Position:
        """Where the aircraft believes that it is."""
        at_m, error = self._level.at_m, self._truth.pose_error_m
        return Position(at_m.real + error.x_m, at_m.imag + error.y_m, self._z_m + self._drift_m)

    @property
    def landed(self) -> bool:
        return self._z_m <= self._ground_m

    @property
    def landed_home(self) -> bool:
        off_m = abs(self._level.at_m - self._pad_m)
        return off_m <= PAD_RADIUS_M + self._truth.miss_m and self.landed

    @property
    def charge(self) -> float:
        return max(0.0, 1 - self._missing / (self._uav.capacity or 1e-9))

    def fly_to(self, target: Position) -> None:
        hold, error = self._truth.hold_error_m, self._truth.pose_error_m
        goal_m = complex(target.x_m + hold.x_m - error.x_m, target.y_m + hold.y_m - error.y_m)
        has_stopped = abs(self._goal_m - self._level.at_m) < NEW_LEG_M
        if has_stopped and abs(goal_m - self._next_goal_m) > NEW_LEG_M and not self.landed:
            self._settling_s = self._settling_s or self._settle_s
        self._next_goal_m, self._setpoint_z_m = goal_m, target.z_m
        if not self._settling_s:
            self._goal_m = goal_m

    def busy_s(self) -> float:
        """Return the least time until the aircraft arrives or is charged, or 0 if it waits."""
        if self.ran_flat or self.crashed:
            return (self._z_m - self._ground_m) / self._uav.descent_mps
        if self.is_parked:
            return (1 - self.charge) * RECHARGE_S if self.landed_home else 0.0
        level_s = self._settling_s + self._level.seconds_to(self._goal_m, self._cruise_mps())
        return max(level_s, self._upright_s() + (self._spinning_s if self.landed else 0.0))

    def advance(self, step_s: float) -> None:
        steps = math.ceil(step_s / STEP_S) if self._level.accel_mps2 and not self.is_parked else 1
        for _ in range(steps):
            self._advance(step_s / steps)

    def _advance(self, step_s: float) -> None:
        uav = self._uav
        if self.ran_flat or self.crashed:
            self._z_m = max(self._z_m - uav.descent_mps * step_s, self._ground_m)
            return
        if self.is_parked:
            self._spinning_s = self._takeoff_s
            if self.landed_home:
                self._missing = max(0.0, self._missing - uav.capacity * step_s / RECHARGE_S)
            return
        spinning_s = min(self._spinning_s, step_s) if self.landed else 0.0
        self._spinning_s -= spinning_s
        drain = spinning_s * uav.hover_rate
        if step_s > spinning_s:
            drain += self._fly(step_s - spinning_s)
        self._missing += drain * self.drain_ratio
        self.drained += drain * self.drain_ratio
        # The margin is for rounding.
        self.ran_flat = self._missing > uav.capacity * (1 + 1e-6) + 1e-6 and not self.landed_home

    def _fly(self, step_s: float) -> float:
        """Move for one step, and return the drain."""
        uav, level = self._uav, self._level
        self._air.advance(step_s)
        before_m, settling_s = level.at_m, min(self._settling_s, step_s)
        level_s = level.advance(self._goal_m, self._cruise_mps(), settling_s) if settling_s else 0.0
        self._settling_s -= settling_s
        if not self._settling_s:
            self._goal_m = self._next_goal_m
            level_s += level.advance(self._goal_m, self._cruise_mps(), step_s - settling_s)
        self.flown_m += abs(level.at_m - before_m)
        if self._scenario.terrain and level.at_m != before_m:
            was_aloft = not self.landed
            self._relief_m = self._scenario.ground_m(Point(level.at_m.real, level.at_m.imag))
            self.crashed = (
                was_aloft and self.landed and abs(level.at_m - before_m) > CRASH_MPS * step_s
            )

        upright_s, climbing = min(self._upright_s(), step_s), self._goal_z_m > self._z_m
        self._z_m = self._height_after(step_s)
        drift_m = self._truth.pose_error_m.z_m
        if abs(self._drift_m) < abs(drift_m):
            self._drift_m += drift_m * min(step_s / DRIFT_S, 1 - self._drift_m / drift_m)
        running_s = max(level_s, upright_s) if self.landed else step_s
        climb = upright_s * (uav.climb_rate - uav.hover_rate) if climbing else 0.0
        return level_s * self._cruise_rate() + (running_s - level_s) * uav.hover_rate + climb

    @property
    def _ground_m(self) -> float:
        away_m, (east, north) = self._level.at_m - self._pad_m, self._truth.slope
        return self._relief_m + away_m.real * east + away_m.imag * north

    @property
    def _goal_z_m(self) -> float:
        goal_m = self._setpoint_z_m + self._truth.hold_error_m.z_m - self._drift_m
        return max(goal_m, self._ground_m)

    @property
    def is_parked(self) -> bool:
        """Whether it stays landed. A setpoint on the ground never lifts it, despite drift."""
        return self.landed and (self._setpoint_z_m <= self._relief_m or self._goal_z_m <= self._z_m)

    def _cruise_mps(self) -> float:
        if not (way_m := self._goal_m - self._level.at_m):
            return 0.0
        if self._truth.holds_ground_speed:
            return self._forecast.ground_speed_mps(self._uav.speed_mps, way_m.real, way_m.imag)
        return self._air.ground_speed_mps(self._uav.speed_mps, way_m)

    def _cruise_rate(self) -> float:
        if not self._truth.holds_ground_speed:
            return self._uav.cruise_rate
        return self._truth.rate_at(self._uav, abs(self._level.velocity_mps - self._air.wind_mps))

    def _descent_m(self) -> tuple[float, float]:
        """Return the fast and the slow part of the way down."""
        slow_from_m = min(max(self._ground_m + SLOW_BELOW_M, self._goal_z_m), self._z_m)
        return self._z_m - slow_from_m, slow_from_m - self._goal_z_m

    def _upright_s(self) -> float:
        if (up_m := self._goal_z_m - self._z_m) >= 0:
            return up_m / self._uav.climb_mps
        fast_m, slow_m = self._descent_m()
        return fast_m / self._uav.descent_mps + slow_m / self._slow_mps

    def _height_after(self, step_s: float) -> float:
        if self._upright_s() <= step_s * (1 + 1e-12):
            return self._goal_z_m
        if self._goal_z_m > self._z_m:
            return max(self._z_m + self._uav.climb_mps * step_s, self._ground_m)
        fast_s = min(self._descent_m()[0] / self._uav.descent_mps, step_s)
        return self._z_m - fast_s * self._uav.descent_mps - (step_s - fast_s) * self._slow_mps
