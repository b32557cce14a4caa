"""PX4 1.15 on a multicopter, with no RC, on a link in Normal mode such as TELEM1."""

import math
from typing import ClassVar

import numpy as np

from autopilots import firmware
from autopilots.firmware import Firmware, clipped

EARTH_M = 6_371_000
SPOOL_UP_S, RAMP_S, RAMP_FROM_MPS = 1.0, 3.0, -2.45
OFFBOARD_LOSS_S = 1.0
ON_LOSS = {3: "AUTO.RTL", 4: "AUTO.LAND", 5: "AUTO.LOITER"}


class Px4(Firmware):
    DEFAULTS: ClassVar = {
        "BAT1_CAPACITY": -1.0,
        "COM_LOW_BAT_ACT": 0,
        "COM_OBL_RC_ACT": 0,
        "GF_ACTION": 2,
        "GF_MAX_HOR_DIST": 0.0,
        "GF_MAX_VER_DIST": 0.0,
        "MPC_XY_VEL_MAX": 12.0,
        "MPC_Z_VEL_MAX_DN": 1.5,
        "MPC_Z_VEL_MAX_UP": 3.0,
    }
    SAFE: ClassVar = {"COM_LOW_BAT_ACT": 3, "COM_OBL_RC_ACT": 3, "BAT1_CAPACITY": 5000.0}
    RATES_HZ: ClassVar = {
        firmware.SYS_STATUS: 1,
        firmware.GPS_RAW: 1,
        firmware.LOCAL_POSITION: 1,
        firmware.GLOBAL_POSITION: 5,
        firmware.BATTERY_STATUS: 0.5,
    }
    FIRST_MODE = "POSCTL"
    _landed_s, _velocity_loop = 3.0, (1.8, 0.4, 9.8)

    def boot(self):
        super().boot()
        self._mode_after_disarming, self._hold = self.mode, self.local
        self._target, self._target_s, self._streaming_since_s = None, -math.inf, math.inf
        self._lifting_since_s = math.inf
        self._first_share = self._by_voltage()

    @property
    def percentage(self):
        """By the voltage alone, unless it has been told the capacity."""
        if self.parameters["BAT1_CAPACITY"] <= 0:
            return round(self._by_voltage(), 2)
        return round(max(0.0, self._first_share - self._booted_with + self.airframe.charge), 2)

    def set_mode(self, mode):
        if mode == "OFFBOARD" and self.armed and not self._has_stream(1.0):
            self.broken_rules.append("OFFBOARD with no stream of setpoints")
            return
        self.mode, self._hold = mode, self.local
        if mode not in ("AUTO.LAND", "AUTO.RTL"):
            self._mode_after_disarming = mode

    def take_off(self, height_m):
        self.broken_rules.append("a take-off command, which would leave OFFBOARD")

    def set_target(self, at_m, z_m, velocity_mps=0j, up_mps=0.0):
        if not self._has_stream(0.0):
            self._streaming_since_s = self.time_s
        self._target, self._target_s = (at_m, z_m, velocity_mps, up_mps), self.time_s

    def _has_stream(self, for_s):
        is_fresh = self.time_s - self._target_s < OFFBOARD_LOSS_S
        return is_fresh and self.time_s - self._streaming_since_s >= for_s

    def _may_arm(self):
        self._lifting_since_s = math.inf
        if self.mode == "OFFBOARD":
            return self._has_stream(0.0)
        return self.mode not in ("AUTO.LAND", "AUTO.RTL")

    def _disarm(self):
        self.armed, self.mode = False, self._mode_after_disarming

    @property
    def _is_landing(self):
        return self.mode != "OFFBOARD" or self._target[1] <= self.local[1]

    def _wanted_velocity(self, step_s):
        p, frame, (here_m, z_m) = self.parameters, self.airframe, self.local
        self._fail_safe(here_m)
        at_m, goal_z_m, forward_mps, up_mps = (
            self._target if self.mode == "OFFBOARD" else (*self._hold, 0j, 0.0)
        )
        if self.mode == "AUTO.RTL":
            at_m = self._home_m
            if abs(at_m - here_m) < 1:
                self.set_mode("AUTO.LAND")
        # No smoothing: the velocity is added to a pull toward the position.
        level_mps = clipped(0.95 * (at_m - here_m) + forward_mps, p["MPC_XY_VEL_MAX"])
        up_mps = min(max(goal_z_m - z_m + up_mps, -p["MPC_Z_VEL_MAX_DN"]), p["MPC_Z_VEL_MAX_UP"])
        if self.mode == "AUTO.LAND":
            up_mps = -float(np.interp(frame.height_m, (5, 10), (0.7, p["MPC_Z_VEL_MAX_DN"])))
        if up_mps > 0 and self.time_s - self._armed_s > SPOOL_UP_S:
            self._lifting_since_s = min(self._lifting_since_s, self.time_s)
        ramp = min(max(self.time_s - self._lifting_since_s, 0.0) / RAMP_S, 1.0)
        up_mps = min(up_mps, RAMP_FROM_MPS + ramp * (p["MPC_Z_VEL_MAX_UP"] - RAMP_FROM_MPS))
        return None if frame.landed and up_mps <= 0 else (level_mps, up_mps, 0j)

    def _fail_safe(self, here_m):
        p, mode = self.parameters, self.mode
        if mode == "OFFBOARD" and not self._has_stream(0.0):
            mode = ON_LOSS.get(p["COM_OBL_RC_ACT"], "POSCTL")
        far = 0 < p["GF_MAX_HOR_DIST"] < abs(here_m - self._home_m)
        high = 0 < p["GF_MAX_VER_DIST"] < self.airframe.z_m
        if mode == "OFFBOARD" and p["GF_ACTION"] > 1 and (far or high):
            mode = "AUTO.LOITER"
        if p["COM_LOW_BAT_ACT"] and self.percentage < 0.05:
            mode = "AUTO.LAND"
        if mode != self.mode:
            self.mode, self._hold = mode, self.local

    def _by_voltage(self):
        return float(np.interp(self.airframe.resting_v / self.airframe.cells, (3.6, 4.05), (0, 1)))

    @staticmethod
    def _project(lat, east, lat0):
        """Azimuthal equidistant, on a sphere."""
        sin, cos = math.sin, math.cos
        north = cos(lat0) * sin(lat) - sin(lat0) * cos(lat) * cos(east)
        way = complex(cos(lat) * sin(east), north)
        return EARTH_M * way * (math.asin(abs(way)) / abs(way) if way else 1.0)
