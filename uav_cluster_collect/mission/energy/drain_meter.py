"""The battery's measured drain in one flight, held against what the model says of that flight."""

import math
import statistics
from collections import deque
from typing import NamedTuple

import numpy as np

from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.model.scenario import Scenario

# In shares of a full battery.
SAMPLE_EVERY = 0.002
LEAST_SPAN = 0.015
RECENT_SPAN = 0.1

LEVEL_WINDOW_S = 6.0  # A sag that is shorter than half of this is not seen at all.


class Estimate(NamedTuple):
    charge: float
    charge_error: float = 0.0
    ratio: float = 1.0  # Of the true drain to the model's.
    ratio_error: float = 0.0

    @property
    def settled(self) -> bool:
        """Whether the ratio is known well enough to change plans by."""
        return self.ratio_error < 0.1

    def usable(self, scenario: Scenario, caution: float) -> float:
        """Return the modelled drain that is left above the reserve.

        A `caution` of 1 takes the errors against us, 0 ignores them, and -1 takes them for us.
        """
        ratio = max(1.0, self.ratio + caution * self.ratio_error)
        return scenario.uav.usable(self.charge - caution * self.charge_error) / ratio


class DrainMeter:
    """Fits a line to charge against modelled drain, so a steady sag does not look like drain.

    Between holds only progress counts, so a UAV that flies slowly is seen to drain more.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._uav, self._wind = scenario.uav, scenario.wind
        self._stride_m = max(0.25, scenario.uav.reach_m / 500)  # Below this, motion may be jitter.
        self._anchor: Position | None = None
        self._last: tuple[Position, float, bool] | None = None
        self._anchored = self._modelled = 0.0
        self._samples: list[tuple[float, float]] = []
        self._latest: deque[tuple[float, float, float]] = deque(maxlen=61)
        self._fit = Estimate(0.0)

    def on_pose(self, at: Position, world_s: float, *, holding: bool) -> None:
        before, before_s, was_holding = self._last or (at, world_s, holding)
        self._anchor, self._last = self._anchor or at, (at, world_s, holding)
        capacity = self._uav.capacity or 1.0
        if holding:
            hover_s = world_s - before_s - self._move(before, at)[1]
            self._anchored += max(0.0, hover_s) * self._uav.hover_rate / capacity
        self._modelled = self._anchored + self._move(self._anchor, at)[0] / capacity
        if holding != was_holding or math.dist(self._anchor, at) > self._stride_m:
            self._anchor, self._anchored = at, self._modelled

    def on_charge(self, charge: float, world_s: float) -> None:
        while self._latest and not 0 <= world_s - self._latest[0][0] < LEVEL_WINDOW_S:
            self._latest.popleft()
        if not self._latest or world_s - self._latest[-1][0] >= LEVEL_WINDOW_S / 60:
            self._latest.append((world_s, self._modelled, charge))
        if not self._samples or self._modelled - self._samples[-1][0] >= SAMPLE_EVERY:
            self._samples.append((self._modelled, charge))
            self._fit = _fit(np.array(self._samples))

    def estimate(self, charge: float) -> Estimate:
        """A gauge that has shown no noise is taken at its word, which is `charge`."""
        fit, now = self._fit, self._modelled
        if fit.charge_error:
            charge = statistics.median(c - fit.ratio * (now - then) for _, then, c in self._latest)
        return fit._replace(charge=charge)

    def _move(self, a: Position, b: Position) -> tuple[float, float]:
        """Return the drain and the time that the model gives a move."""
        uav, east_m, north_m, up_m = self._uav, b.x_m - a.x_m, b.y_m - a.y_m, b.z_m - a.z_m
        speed_mps = self._wind.ground_speed_mps(uav.speed_mps, east_m, north_m)
        level_s = math.hypot(east_m, north_m) / speed_mps
        upright_s = abs(up_m) / (uav.climb_mps if up_m > 0 else uav.descent_mps)
        upright = upright_s * (uav.climb_rate if up_m > 0 else uav.hover_rate)
        return level_s * uav.cruise_rate + upright, level_s + upright_s


def _fit(samples: Floats) -> Estimate:
    samples = samples[min(len(samples) // 4, 5) :]  # The first few hold the sag at take-off.
    if len(samples) < 5 or samples[-1, 0] - samples[0, 0] < LEAST_SPAN:
        return Estimate(0.0)
    # Only a simulated battery mostly agrees with the model to the digit. Its misfits are a pose
    # and a charge from different ticks, and must not cut short a tour that fits exactly.
    modelled, charge = np.diff(samples[-20:], axis=0).T
    if np.mean(abs(charge + modelled) < 1e-3 * modelled) > 0.3:
        return Estimate(0.0)
    whole, recent = _line(samples), samples[samples[:, 0] > samples[-1, 0] - RECENT_SPAN]
    new = _line(recent) if len(recent) >= 5 else whole
    return new if new.ratio - new.ratio_error > whole.ratio + whole.ratio_error else whole


def _line(samples: Floats) -> Estimate:
    modelled, charge = (samples - samples.mean(axis=0)).T
    ratio = -float((modelled * charge).sum() / (modelled * modelled).sum())
    error = 1.5 * float(np.sort(abs(charge + ratio * modelled))[len(samples) * 9 // 10])
    return Estimate(0.0, error, ratio, 2 * error / float(modelled[-1] - modelled[0]))
