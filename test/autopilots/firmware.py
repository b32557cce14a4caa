"""What PX4 and ArduCopter do alike."""

import math
from typing import ClassVar

import pyproj

LAT, LON = 47.0, 8.0  # Of the map's origin, unless a test says otherwise.
ORIGIN_M, ORIGIN_Z_M = complex(30, -12), -1.5  # Where on the map the autopilot's own origin lies.
SYS_STATUS, GPS_RAW, LOCAL_POSITION, GLOBAL_POSITION, BATTERY_STATUS = 1, 24, 32, 33, 147
GROUND_DISARM_S = 10.0


def clipped(vector, most):
    return vector if abs(vector) <= most else vector * most / abs(vector)


class Firmware:
    """`parameters` are those that its owner has changed."""

    DEFAULTS: ClassVar[dict] = {}
    RATES_HZ: ClassVar[dict] = {}
    FIRST_MODE = ""

    def __init__(self, airframe, parameters=None, origin=(LAT, LON)):
        self.airframe, self.parameters = airframe, self.DEFAULTS | (parameters or {})
        self.broken_rules, self.time_s = [], 0.0
        self._map = pyproj.Proj(proj="aeqd", lat_0=origin[0], lon_0=origin[1], ellps="WGS84")
        self._origin = self._on_earth(ORIGIN_M)
        self.boot()

    def boot(self):
        self.mode, self.armed, self.rates_hz = self.FIRST_MODE, False, dict(self.RATES_HZ)
        self._booted_with = self.airframe.charge
        self._armed_s, self._down_s, self._has_flown = 0.0, 0.0, False
        self._trim_mps2 = self._home_m = 0j

    @property
    def lat_lon(self):
        return self._on_earth(self.airframe.at_m)

    @property
    def local(self):
        """East and north as a complex number, and up, in its own metres."""
        lat, lon = map(math.radians, self.lat_lon)
        lat0, lon0 = map(math.radians, self._origin)
        return self._project(lat, lon - lon0, lat0), self.airframe.z_m - ORIGIN_Z_M

    def arm(self):
        if not self.armed and self._may_arm():
            self.armed, self._armed_s, self._has_flown = True, self.time_s, False
            self._home_m, self._trim_mps2 = self.local[0], 0j
        return self.armed

    def step(self, step_s):
        self.time_s += step_s
        frame = self.airframe
        self._has_flown |= not frame.landed
        self._down_s = self._down_s + step_s if frame.landed else 0.0
        if self.armed and self._down_s > self._landed_s and self._has_flown and self._is_landing:
            self._disarm()
        if self.armed and not self._has_flown and self.time_s - self._armed_s > GROUND_DISARM_S:
            self._disarm()
        if self.armed and (wanted := self._wanted_velocity(step_s)):
            self._track(*wanted, step_s)
        else:
            frame.stand(step_s, armed=self.armed)

    def _track(self, velocity_mps, up_mps, forward_mps2, step_s):
        """The velocity loop, whose integrator learns the wind."""
        frame, (gain_hz, trim_hz2, most_mps2) = self.airframe, self._velocity_loop
        off_mps = velocity_mps - frame.velocity_mps
        accel_mps2 = forward_mps2 + gain_hz * off_mps + self._trim_mps2
        if abs(accel_mps2) < most_mps2:
            self._trim_mps2 += trim_hz2 * off_mps * step_s
        frame.fly(clipped(accel_mps2, most_mps2), clipped(4 * (up_mps - frame.up_mps), 5), step_s)

    def _disarm(self):
        self.armed = False

    def _on_earth(self, at_m):
        return self._map(at_m.real, at_m.imag, inverse=True)[::-1]
