"""A multicopter in the wind, and its pack. Level vectors are complex: east, and north times i."""

from dataclasses import dataclass

import numpy as np

G_MPS2 = 9.81
TILT_S = 0.15  # Its acceleration follows the command so much later.
DRAG_HZ = 0.12
IDLE_SHARE = 0.12  # Of the hover power, armed on the ground.
CLIMB_SHARE_A_MPS = 0.09
# A LiPo cell at rest, by its charge, and what it sags by in a hover.
LIPO = (0, 0.05, 0.1, 0.2, 0.5, 0.7, 0.85, 1), (3.27, 3.61, 3.69, 3.73, 3.84, 3.95, 4.08, 4.2)
HOVER_SAG_V = 0.12


@dataclass
class Airframe:
    """Its powers are measured at two airspeeds, 0 and `cruise_mps`, as a user's would be."""

    hover_w: float = 140.0
    cruise_w: float = 125.0
    cruise_mps: float = 10.0
    pack_wh: float = 24.0
    cells: int = 4
    charge: float = 1.0
    wind_mps: complex = 0j
    ground_m: object = lambda east_m, north_m: 0.0

    at_m: complex = 0j
    z_m: float = 0.0
    velocity_mps: complex = 0j
    up_mps: float = 0.0
    power_w: float = 0.0
    drained_j: float = 0.0
    _accel_mps2: complex = 0j
    _up_mps2: float = 0.0

    @property
    def height_m(self):
        return self.z_m - float(self.ground_m(self.at_m.real, self.at_m.imag))

    @property
    def landed(self):
        return self.height_m <= 1e-9

    @property
    def resting_v(self):
        return self.cells * float(np.interp(self.charge, *LIPO))

    @property
    def voltage_v(self):
        return self.resting_v - self.cells * HOVER_SAG_V * self.power_w / self.hover_w

    def stand(self, step_s, *, armed):
        self.velocity_mps = self._accel_mps2 = 0j
        self.up_mps = self._up_mps2 = 0.0
        self._draw(IDLE_SHARE * self.hover_w * armed, step_s)

    def fly(self, accel_mps2, up_mps2, step_s):
        share = min(1.0, step_s / TILT_S)
        self._accel_mps2 += share * (accel_mps2 - self._accel_mps2)
        self._up_mps2 += share * (up_mps2 - self._up_mps2)
        air_mps = self.velocity_mps - self.wind_mps
        self.velocity_mps += (self._accel_mps2 - DRAG_HZ * air_mps) * step_s
        self.up_mps += self._up_mps2 * step_s
        self.at_m += self.velocity_mps * step_s
        self.z_m += self.up_mps * step_s
        if (height_m := self.height_m) <= 0:
            self.z_m, self.up_mps, self.velocity_mps = self.z_m - height_m, 0.0, 0j

        pace = abs(air_mps) / self.cruise_mps
        level_w = self.hover_w + (self.cruise_w - self.hover_w) * pace * (2 - pace)
        thrust = abs(complex(abs(self._accel_mps2), G_MPS2 + self._up_mps2)) / G_MPS2
        climb_w = CLIMB_SHARE_A_MPS * self.hover_w * max(0.0, self.up_mps)
        self._draw(level_w * thrust**1.5 + climb_w, step_s)

    def _draw(self, power_w, step_s):
        self.power_w = power_w
        self.drained_j += power_w * step_s
        self.charge -= power_w * step_s / (3600 * self.pack_wh)
