"""For several tests: an aircraft that shares no code with the package, and the logs it leaves."""

import math
from dataclasses import dataclass

import numpy as np

TICK_S = 0.02
VOLTS = 16.0
TRIANGLE = ((120, 60), (40, -110), (0, 0))
HEADER = "time_s,x_m,y_m,z_m,voltage_v,current_a"


@dataclass
class Aircraft:
    cruise_w: float = 210
    hover_w: float = 230
    climb_w: float = 300
    climb_mps: float = 3.0
    descent_mps: float = 2.0
    final_mps: float = 0.7  # For the last 5 m.
    accel_mps2: float = 2.5
    settle_s: float = 2.0
    spin_s: float = 3.0

    def fly(self, corners=TRIANGLE, speed_mps=8, height_m=30, hold_s=0, standby_s=4):
        """Return rows of time, east, north, up and watts, at 10 Hz."""
        rows, at = [], np.zeros(3)

        def stay(time_s, watts):
            rows.extend([(*at, watts)] * round(time_s / TICK_S))

        def rise(goal_m, rate_mps, watts):
            ticks = round(abs(goal_m - at[2]) / rate_mps / TICK_S)
            heights_m = np.linspace(at[2], goal_m, ticks)
            rows.extend((*at[:2], height_m, watts) for height_m in heights_m)
            at[2] = goal_m

        stay(standby_s, 2)
        stay(self.spin_s, self.hover_w)
        rise(height_m, self.climb_mps, self.climb_w)
        for number, corner in enumerate(corners, start=1):
            mps = 0.0
            while (left_m := math.dist(at[:2], corner)) > 1e-6:
                braking_mps = math.sqrt(2 * self.accel_mps2 * left_m)
                mps = min(mps + self.accel_mps2 * TICK_S, speed_mps, braking_mps)
                at[:2] += (corner - at[:2]) * min(mps * TICK_S / left_m, 1)
                rows.append((*at, self.cruise_w))
            stay(self.settle_s + (hold_s if number < len(corners) else 0), self.hover_w)
        if not corners:
            stay(hold_s, self.hover_w)
        rise(5, self.descent_mps, self.hover_w)
        rise(0, self.final_mps, self.hover_w)
        stay(standby_s, 2)
        return np.column_stack([np.arange(len(rows)) * TICK_S, rows])[::5]


def energy_j(rows):
    return rows[:, 4].sum() * 5 * TICK_S


def in_degrees(rows):
    """Return latitudes and longitudes, by the lengths of a degree at 60 north."""
    return 60 + rows[:, 2] / 111_412, 10 + rows[:, 1] / 55_800


def as_csv(rows):
    lines = (f"{t:.2f},{x:.2f},{y:.2f},{z:.2f},{VOLTS},{w / VOLTS:.3f}" for t, x, y, z, w in rows)
    return "\n".join([HEADER, *lines, ""])


def assert_holds(log, rows):
    """Whatever its clock and its origin, the log has these rows."""
    assert np.abs(log.track - log.track[0] - rows[:, :4]).max() < 0.05
    assert np.abs(log.power[:, 0] - log.track[0, 0] - rows[:, 0]).max() < 0.01
    assert np.abs(log.power[:, 1] - rows[:, 4]).max() < 0.2
