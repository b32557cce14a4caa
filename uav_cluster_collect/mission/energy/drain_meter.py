"""The battery's measured drain in one flight, held against what the model says of that flight.

It fits a line to the reported charge against the modelled drain. The slope is the true drain over
the model's; a steady sag under load shifts the line, and not its slope. The scatter around the line
says how far to trust the gauge. Charges and drains here are in shares of a full battery.
"""

import statistics
from collections import deque
from typing import NamedTuple

import numpy as np

from uav_cluster_collect.mission.energy.odometer import Odometer
from uav_cluster_collect.mission.energy.pairing import Pairing, Sample
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.model.scenario import Scenario

# The line is fitted to samples that are this much drain apart, so that a fast driver or a long wait
# does not outweigh the rest of the flight, and a whole battery makes only 500.
SAMPLE_EVERY = 0.002
# The gauge sags as the motors take load, which looks like a steep drain. So the first quarter of
# the samples is left out, up to this many.
SAGGING_SAMPLES = 5
# A line needs so many samples, over so much drain that a gauge in whole percent has moved.
LEAST_SAMPLES = 5
LEAST_SPAN = 0.015
# A second line over this much of the latest drain shows a sudden rise, which the first dilutes.
RECENT_SPAN = 0.1
# The gauge's error is the misfit that this many samples in 100 stay within, so that one wild report
# does not set it, times a factor for the others. For normal noise that is 2.5 standard deviations.
MISFIT_PERCENTILE = 90
MISFIT_FACTOR = 1.5
# With the ratio known to within this, it is worth changing a plan by.
SETTLED_RATIO_ERROR = 0.1
# The charge is the median of the reports in this time, so a sag of under half of it is not seen.
LEVEL_WINDOW_S = 6.0
LEVEL_EVERY_S = 0.1


class Estimate(NamedTuple):
    charge: float
    charge_error: float = 0.0
    ratio: float = 1.0  # Of the true drain to the model's.
    ratio_error: float = 0.0

    @property
    def settled(self) -> bool:
        return self.ratio_error < SETTLED_RATIO_ERROR

    def usable(self, scenario: Scenario, caution: float) -> float:
        """Return the modelled drain that is left above the reserve.

        A `caution` of 1 takes the errors against us, 0 ignores them, and -1 takes them for us. A
        battery that has drained slower than the model so far is not trusted to go on so.
        """
        ratio = max(1.0, self.ratio + caution * self.ratio_error)
        return scenario.uav.usable(self.charge - caution * self.charge_error) / ratio


class DrainMeter:
    """`stamp_s` is a message's own stamp, or 0 if it has none."""

    def __init__(self, scenario: Scenario) -> None:
        self._odometer, self._pairing = Odometer(scenario), Pairing()
        self._samples: list[tuple[float, float]] = []  # Modelled drain and charge.
        self._latest: deque[Sample] = deque()
        self._fit = Estimate(0.0)

    def on_pose(self, at: Position, world_s: float, stamp_s: float, *, holding: bool) -> None:
        self._odometer.on_pose(at, stamp_s or world_s, holding=holding)
        self._pairing.on_pose(stamp_s, self._odometer.drain)
        self._take_samples()

    def on_charge(self, charge: float, world_s: float, stamp_s: float) -> None:
        self._pairing.on_report(stamp_s, Sample(world_s, self._odometer.drain, charge))
        self._take_samples()

    def estimate(self, charge: float) -> Estimate:
        """Until the gauge has shown any noise, it is taken at its word, which is `charge`."""
        fit, modelled = self._fit, self._odometer.drain
        if fit.charge_error:  # Each report is brought up to now along the line.
            levels = (s.charge - fit.ratio * (modelled - s.modelled) for s in self._latest)
            charge = statistics.median(levels)
        return fit._replace(charge=charge)

    def _take_samples(self) -> None:
        latest = self._latest
        for sample in self._pairing.take():
            while latest and not 0 <= sample.world_s - latest[0].world_s < LEVEL_WINDOW_S:
                latest.popleft()
            if not latest or sample.world_s - latest[-1].world_s >= LEVEL_EVERY_S:
                latest.append(sample)
            if not self._samples or sample.modelled - self._samples[-1][0] >= SAMPLE_EVERY:
                self._samples.append((sample.modelled, sample.charge))
                self._fit = _fit(np.array(self._samples))


def _fit(samples: Floats) -> Estimate:
    """Return the line of the whole flight, unless that of its latest part is surely steeper."""
    samples = samples[min(len(samples) // 4, SAGGING_SAMPLES) :]
    if len(samples) < LEAST_SAMPLES or samples[-1, 0] - samples[0, 0] < LEAST_SPAN:
        return Estimate(0.0)
    whole, recent = _line(samples), samples[samples[:, 0] > samples[-1, 0] - RECENT_SPAN]
    new = _line(recent) if len(recent) >= LEAST_SAMPLES else whole
    return new if new.ratio - new.ratio_error > whole.ratio + whole.ratio_error else whole


def _line(samples: Floats) -> Estimate:
    """Least squares. The slope's error is that of a line whose two ends are off opposite ways.

    That is wider than its standard error, which would shrink with more samples. A gauge's errors
    are steps and slow drifts, and do not average out.
    """
    modelled, charge = (samples - samples.mean(axis=0)).T
    ratio = -float((modelled * charge).sum() / (modelled * modelled).sum())
    misfits = np.sort(abs(charge + ratio * modelled))
    error = MISFIT_FACTOR * float(misfits[len(samples) * MISFIT_PERCENTILE // 100])
    return Estimate(0.0, error, ratio, 2 * error / float(modelled[-1] - modelled[0]))
