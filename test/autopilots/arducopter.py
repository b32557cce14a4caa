"""ArduCopter 4.5. Its parameters are in centimetres."""

import math
from typing import ClassVar

from autopilots.firmware import Firmware, clipped

EARTH_M = 6_378_100
JERK_MPS3 = 5.0
SPOOL_UP_S, GUIDED_TIMEOUT_S, LAND_LOW_M = 2.5, 3.0, 10.0


def sqrt_controller(error, gain_hz, most):
    linear = most / gain_hz**2
    if abs(error) <= linear:
        return gain_hz * error
    return error / abs(error) * math.sqrt(2 * most * (abs(error) - linear / 2))


class Shaper:
    """Moves the position that the controller follows, within its limits. Level, or upright."""

    def __init__(self, at, velocity):
        self.at, self.velocity, self.accel = at, velocity, 0 * at

    def step(self, goal, goal_velocity, most_speed, most_accel, step_s):
        """It plans to stop at a goal that has no velocity, with half of its acceleration."""
        self.at += (self.velocity + self.accel * step_s / 2) * step_s
        self.velocity += self.accel * step_s
        gain_hz = JERK_MPS3 / most_accel
        closing = clipped(sqrt_controller(goal - self.at, gain_hz / 2, most_accel / 2), most_speed)
        wanted = sqrt_controller(closing + goal_velocity - self.velocity, gain_hz, JERK_MPS3)
        self.accel += clipped(clipped(wanted, most_accel) - self.accel, JERK_MPS3 * step_s)


class ArduCopter(Firmware):
    DEFAULTS: ClassVar = {
        "BATT_FS_CRT_ACT": 0,
        "BATT_FS_LOW_ACT": 0,
        "BATT_LOW_MAH": 0.0,
        "BATT_LOW_VOLT": 10.5,
        "BATT_MONITOR": 4,
        "FENCE_ALT_MAX": 100.0,
        "FENCE_ENABLE": 0,
        "FENCE_RADIUS": 300.0,
        "FENCE_TYPE": 7,
        "FS_GCS_ENABLE": 0,
        "SYSID_MYGCS": 255,
        "SYSID_THISMAV": 1,
        "WPNAV_ACCEL": 250.0,
        "WPNAV_SPEED": 1000.0,
        "WPNAV_SPEED_DN": 150.0,
        "WPNAV_SPEED_UP": 250.0,
    }
    SAFE: ClassVar = {
        "BATT_FS_LOW_ACT": 2,
        "BATT_LOW_VOLT": 14.0,
        "FS_GCS_ENABLE": 1,
        "SYSID_MYGCS": 1,
    }
    FIRST_MODE = "LOITER"
    _landed_s, _velocity_loop = 2.0, (2.0, 1.0, 5.7)

    def boot(self):
        super().boot()
        self._stop()

    @property
    def percentage(self):
        """It counts what has been used since it booted, from 100%."""
        return math.floor(100 * (1 - self._booted_with + self.airframe.charge)) / 100

    def set_mode(self, mode):
        self.mode = mode
        self._stop()

    def take_off(self, height_m):
        if self.mode == "GUIDED" and self.armed and self.airframe.landed:
            self._stop()
            self._target[1] += height_m
            self._lifts_s, self._is_taking_off = self.time_s + SPOOL_UP_S, True

    def set_target(self, at_m, z_m, velocity_mps=0j, up_mps=0.0):
        if self.mode != "GUIDED" or self._is_outside_the_fence(at_m, z_m):
            return
        if self.airframe.landed:
            self.broken_rules.append("a setpoint on the ground, which cancels a take-off")
            self._lifts_s = math.inf
        self._target, self._target_s = [at_m, z_m, velocity_mps, up_mps], self.time_s
        self._is_taking_off = False

    def _stop(self):
        (here_m, z_m), frame = self.local, self.airframe
        self._level, self._upright = Shaper(here_m, frame.velocity_mps), Shaper(z_m, frame.up_mps)
        braking_m = frame.velocity_mps * abs(frame.velocity_mps) / 2.5
        self._target, self._target_s = [here_m + braking_m, z_m, 0j, 0.0], -math.inf
        self._lifts_s, self._is_taking_off = math.inf, False

    def _may_arm(self):
        self._stop()
        return self.mode not in ("LAND", "RTL")

    @property
    def _is_landing(self):
        return not self._is_taking_off

    def _is_outside_the_fence(self, at_m, z_m):
        p = self.parameters
        fences = p["FENCE_TYPE"] if p["FENCE_ENABLE"] else 0
        far = fences & 2 and abs(at_m - self._home_m) > p["FENCE_RADIUS"]
        return far or (fences & 1 and z_m - self.local[1] + self.airframe.z_m > p["FENCE_ALT_MAX"])

    def _wanted_velocity(self, step_s):
        p, frame, target = self.parameters, self.airframe, self._target
        if frame.landed and (self.time_s < self._lifts_s or not self._is_taking_off):
            return None
        here_m, z_m = self.local
        low = p["BATT_FS_LOW_ACT"] and frame.voltage_v < p["BATT_LOW_VOLT"]
        if self.mode == "GUIDED" and (low or self._is_outside_the_fence(here_m, z_m)):
            self.set_mode("RTL")
            self._target[0] = self._home_m
        if self.mode == "RTL" and abs(here_m - self._home_m) < 1:
            self.set_mode("LAND")
        if self.time_s - self._target_s > GUIDED_TIMEOUT_S:
            target[2:] = 0j, 0.0
        target[0] += target[2] * step_s  # Until then, a target moves on by itself.
        target[1] += target[3] * step_s

        level, upright = self._level, self._upright
        level.step(target[0], target[2], p["WPNAV_SPEED"] / 100, p["WPNAV_ACCEL"] / 100, step_s)
        most_mps = p["WPNAV_SPEED_UP" if target[1] > upright.at else "WPNAV_SPEED_DN"] / 100
        upright.step(target[1], target[3], most_mps, 1.0, step_s)
        up_mps = upright.velocity + upright.at - z_m
        if self.mode == "LAND":
            to_low_mps = sqrt_controller(LAND_LOW_M - frame.height_m, 1.0, 1.0)
            up_mps = min(max(to_low_mps, -p["WPNAV_SPEED_DN"] / 100), -0.5)
        return level.velocity + level.at - here_m, up_mps, level.accel

    @staticmethod
    def _project(lat, east, lat0):
        return EARTH_M * complex(east * math.cos((lat + lat0) / 2), lat - lat0)
