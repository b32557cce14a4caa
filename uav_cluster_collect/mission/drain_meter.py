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

    def usable(self, scenario: Scenario, caution: float) -> float:
        """Return the modelled drain that is left above the reserve.

        A `caution` of 1 takes the errors against us, 0 ignores them, and -1 takes them for us.
        """
        ratio = max(1.0, self.ratio + caution * self.ratio_error)
        return scenario.uav.usable(self.charge - caution * self.charge_error) / ratio


class _Fit(NamedTuple):
    slope: float = 1.0
    slope_error: float = 0.0
    charge_error: float = 0.0
    excuse: float = 0.0  # The slope that a pose and a charge from different moments could explain.


class DrainMeter:
    """Fits a line to charge against modelled drain, so a steady sag does not look like drain.

    Between holds only progress counts, so a UAV that flies slowly is seen to drain more.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._uav, self._wind = scenario.uav, scenario.wind
        self._stride_m = max(0.25, scenario.uav.reach_m / 500)  # Below this, motion may be jitter.
        self._anchor: Position | None = None
        self._last: tuple[Position, float] | None = None
        self._anchored = self._modelled = 0.0
        self._holding = False
        self._coarseness = 0.0  # The most that was modelled between two poses.
        self._samples: list[tuple[float, float]] = []
        self._latest: deque[tuple[float, float, float]] = deque(maxlen=60)
        self._fit = _Fit()

    def update(self, at: Position, world_s: float, charge: float, *, holding: bool) -> None:
        before, before_s = self._last or (at, world_s)
        self._anchor, self._last = self._anchor or at, (at, world_s)
        capacity = self._uav.capacity or 1.0
        if holding:
            hover_s = world_s - before_s - self._move(before, at)[1]
            self._anchored += max(0.0, hover_s) * self._uav.hover_rate / capacity
        modelled = self._anchored + self._move(self._anchor, at)[0] / capacity
        arrived, self._holding = holding and not self._holding, holding
        if arrived or math.dist(self._anchor, at) > self._stride_m:
            self._anchor, self._anchored = at, modelled
        self._coarseness = max(self._coarseness, modelled - self._modelled)
        self._modelled = modelled

        while self._latest and not 0 <= world_s - self._latest[0][0] < LEVEL_WINDOW_S:
            self._latest.popleft()
        if not self._latest or world_s - self._latest[-1][0] >= LEVEL_WINDOW_S / 60:
            self._latest.append((world_s, modelled, charge))
        if not self._samples or modelled - self._samples[-1][0] >= SAMPLE_EVERY:
            self._samples.append((modelled, charge))
            self._refit()

    def estimate(self, charge: float) -> Estimate:
        """`charge` stands in until there are poses."""
        fit, now = self._fit, self._modelled
        if self._latest:
            charge = statistics.median(c - fit.slope * (now - then) for _, then, c in self._latest)
        return Estimate(charge, fit.charge_error, fit.slope - fit.excuse, fit.slope_error)

    def _refit(self) -> None:
        samples = np.array(self._samples)
        samples = samples[min(len(samples) // 4, 5) :]  # The first few hold the sag at take-off.
        if samples[-1, 0] - samples[0, 0] >= LEAST_SPAN and len(samples) >= 5:
            self._fit = whole = self._line(samples)
            recent = samples[samples[:, 0] > self._modelled - RECENT_SPAN]
            if len(recent) >= 5:
                new = self._line(recent)
                if new.slope - new.excuse - new.slope_error > whole.slope + whole.slope_error:
                    self._fit = new

    def _line(self, samples: Floats) -> _Fit:
        modelled, charge = (samples - samples.mean(axis=0)).T
        slope = -float((modelled * charge).sum() / (modelled * modelled).sum())
        misfit = float(np.sort(abs(charge + slope * modelled))[len(samples) * 9 // 10])
        error, span = 1.5 * max(0.0, misfit - self._coarseness), float(modelled[-1] - modelled[0])
        return _Fit(slope, 2 * error / span, error, 2 * min(misfit, self._coarseness) / span)

    def _move(self, a: Position, b: Position) -> tuple[float, float]:
        """Return the drain and the time that the model gives a move."""
        uav, east_m, north_m, up_m = self._uav, b.x_m - a.x_m, b.y_m - a.y_m, b.z_m - a.z_m
        speed_mps = self._wind.ground_speed_mps(uav.speed_mps, east_m, north_m)
        level_s = math.hypot(east_m, north_m) / speed_mps
        upright_s = abs(up_m) / (uav.climb_mps if up_m > 0 else uav.descent_mps)
        upright = upright_s * (uav.climb_rate if up_m > 0 else uav.hover_rate)
        return level_s * uav.cruise_rate + upright, level_s + upright_s
