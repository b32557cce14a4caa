"""What MAVROS 2.12 makes of an autopilot, with no ROS: it asks for no stream by itself."""

import math
from typing import NamedTuple

from autopilots import firmware

CONNECTION_TIMEOUT_S = 10.0
PARAMETERS_AFTER_S = 10.0


class State(NamedTuple):
    connected: bool
    armed: bool
    mode: str


class Pose(NamedTuple):
    x_m: float
    y_m: float
    z_m: float


class Fix(NamedTuple):
    lat_deg: float
    lon_deg: float
    has_fix: bool


class Battery(NamedTuple):
    percentage: float
    voltage_v: float
    location: str


class Mavros:
    """It starts as one that has been connected for a while."""

    def __init__(self, autopilot):
        self.autopilot = autopilot
        self.link_up = self.has_gps = True
        self.lost = set()  # The ids of messages that do not get through.
        self.most_hz = math.inf  # A slow link thins every stream down to this.
        self.requests = []  # Of modes and take-offs.
        self._connected_s, self._heard_s = -PARAMETERS_AFTER_S, 0.0
        self._has_battery_status = self._has_fix = False
        self._due_s = {}

    def parameter(self, name):
        is_fetched = self.autopilot.time_s - self._connected_s >= PARAMETERS_AFTER_S
        return self.autopilot.parameters.get(name) if is_fetched else None

    def set_rate(self, message_id, rate_hz):
        if self.link_up:
            self.autopilot.rates_hz[message_id] = rate_hz
            self._due_s.pop(message_id, None)
        return self.link_up

    def set_mode(self, mode):
        self.requests.append(mode)
        if self.link_up:
            self.autopilot.set_mode(mode)

    def take_off(self, height_m):
        self.requests.append("takeoff")
        if self.link_up:
            self.autopilot.take_off(height_m)

    def set_target(self, at, velocity_mps=(0.0, 0.0, 0.0)):
        if self.link_up:
            level = complex(*velocity_mps[:2])
            self.autopilot.set_target(complex(*at[:2]), at[2], level, velocity_mps[2])

    def step(self, step_s):
        """Return what it publishes meanwhile."""
        autopilot = self.autopilot
        autopilot.step(step_s)
        if not self.link_up:
            is_over = autopilot.time_s - self._heard_s > CONNECTION_TIMEOUT_S
            if is_over and self._connected_s < math.inf:
                self._connected_s, self._has_battery_status = math.inf, False
                return [State(False, False, "")]
            return []
        self._heard_s = autopilot.time_s
        self._connected_s = min(self._connected_s, self._heard_s)
        due = [n for n, rate_hz in {0: 1, **autopilot.rates_hz}.items() if self._is_due(n, rate_hz)]
        return [*filter(None, (self._published(n) for n in due if n not in self.lost))]

    def _is_due(self, message_id, rate_hz):
        now_s, gap_s = self.autopilot.time_s, 1 / min(rate_hz, self.most_hz)
        if now_s < (due_s := self._due_s.get(message_id, now_s)):
            return False
        self._due_s[message_id] = max(due_s, now_s - gap_s / 2) + gap_s
        return True

    def _published(self, message_id):
        autopilot = self.autopilot
        match message_id:
            case 0:
                return State(True, autopilot.armed, autopilot.mode)
            case firmware.LOCAL_POSITION:
                at_m, z_m = autopilot.local
                return Pose(at_m.real, at_m.imag, z_m)
            case firmware.GPS_RAW:
                self._has_fix = self.has_gps
            case firmware.GLOBAL_POSITION:
                return Fix(*autopilot.lat_lon, self._has_fix and self.has_gps)
            case firmware.SYS_STATUS if not self._has_battery_status:
                return Battery(autopilot.percentage, autopilot.airframe.voltage_v, "")
            case firmware.BATTERY_STATUS:
                self._has_battery_status = True
                return Battery(autopilot.percentage, autopilot.airframe.voltage_v, "id0")
        return None
