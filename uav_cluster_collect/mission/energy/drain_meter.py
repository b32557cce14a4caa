"""The battery's measured drain in one flight, held against what the model says of that flight.

It fits a line to the reported charge against the modelled drain. The slope is the true drain over
the model's; a steady sag under load shifts the line, and not its slope. The scatter around the line
says how far to trust the gauge. Charges and drains here are in shares of a full battery.
"""

import statistics
from collections import deque
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from uav_cluster_collect.mission.energy.courses import CourseLog
from uav_cluster_collect.mission.energy.homeward import homeward_drag
from uav_cluster_collect.mission.energy.odometer import ByTheMetre, ByTheSecond
from uav_cluster_collect.mission.energy.outlook import Outlook, outlook_of
from uav_cluster_collect.mission.energy.pairing import Pairing, Sample
from uav_cluster_collect.mission.energy.pose_steps import PoseSteps
from uav_cluster_collect.mission.messages import Position, on_map
from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.model.scenario import Scenario

# The line is fitted to samples that are this much drain apart. So a fast driver or a long wait does
# not outweigh the rest of the flight, and a whole battery makes only 500 samples.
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
WORTH_LEARNING = 1.03  # The next round allows for a drain ratio only if it is surely above this.
# The charge is the median of the reports in this time, so a sag of under half of it is not seen.
LEVEL_WINDOW_S = 6.0
LEVEL_EVERY_S = 0.1
# The outlook is worked out again after so many more windows of cruise, or samples of charge.
OUTLOOK_WINDOWS, OUTLOOK_SAMPLES = 5, 10


class Estimate(NamedTuple):
    """What the meter knows now. The charge and its error are in shares of a full battery."""

    charge: float
    charge_error: float = 0.0
    ratio: float = 1.0  # Of the true drain to the model's.
    ratio_error: float = 0.0
    outlook: Outlook = Outlook()

    @property
    def settled(self) -> bool:
        """Whether the ratio is known well enough to act on."""
        return self.ratio_error < SETTLED_RATIO_ERROR

    def lasting_ratio(self, scenario: Scenario) -> float:
        """Return the drain ratio to plan the next flight for: 1, unless it is surely more."""
        slowdown = self.outlook.round_trip_factor(scenario)
        surely_faster = (self.ratio - self.ratio_error) * slowdown > WORTH_LEARNING
        return self.ratio * slowdown if surely_faster else 1.0

    def usable(self, scenario: Scenario, caution: float) -> float:
        """Return the modelled drain that is left above the reserve, in the units of `Uav`."""
        return self.above(scenario.uav.reserve_share, caution) * scenario.uav.capacity

    def above(self, floor: float, caution: float) -> float:
        """Return the modelled drain that is left until the charge is `floor`.

        A `caution` of 1 takes the errors against us, 0 ignores them, and -1 takes them for us. A
        battery that has drained slower than the model so far is not trusted to go on so.
        """
        ratio = max(1.0, self.ratio + caution * self.ratio_error)
        return max(0.0, self.charge - caution * self.charge_error - floor) / ratio


class DrainMeter:
    """Follows one flight. `stamp_s` is a message's own stamp, or 0 if it has none."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        # The paper's UAV, in a wind that is known, has nothing to learn of the wind.
        timed = scenario.uav.has_battery or scenario.wind_margin_mps
        self._odometer = ByTheSecond(scenario) if timed else ByTheMetre(scenario)
        self._courses = CourseLog(scenario.uav) if timed else None
        self._pairing = Pairing()
        self._steps = PoseSteps()
        self._samples = np.zeros((0, 4))  # As `homeward_drag` takes them.
        self._latest: deque[Sample] = deque()
        self._fit, self._fitted = Estimate(0.0), 0
        self._outlook, self._outlook_counts = Outlook(), (-1, -1, -1)

    def on_pose(self, at: Position, world_s: float, stamp_s: float, *, holding: bool) -> None:
        """The same pose may be given again, as time goes on."""
        at = on_map(self._scenario, at)
        step_s, stamp_s, is_news = self._steps.on_pose(at, world_s, stamp_s)
        self._odometer.on_pose(at, step_s, holding=holding)
        if self._courses:
            self._courses.on_pose(at, step_s, is_news=is_news)
        self._pairing.on_pose(stamp_s, self._odometer.drain)
        self._take_samples()

    def on_braking(self) -> None:
        if self._courses:
            self._courses.interrupt()

    def on_charge(self, charge: float, world_s: float, stamp_s: float) -> None:
        self._pairing.on_report(stamp_s, Sample(world_s, self._odometer.drain, charge))
        self._take_samples()

    def estimate(self, charge: float) -> Estimate:
        """`charge` is the gauge's last report. It is smoothed once the gauge has shown noise."""
        if self._fitted != len(self._samples):
            self._fit, self._fitted = _fit(self._samples[:, :2]), len(self._samples)
        fit, modelled = self._fit, self._odometer.drain
        if fit.charge_error:  # Each report is brought up to now along the line.
            levels = (s.charge - fit.ratio * (modelled - s.modelled) for s in self._latest)
            charge = statistics.median(levels)
        return Estimate(
            charge, fit.charge_error, fit.ratio, fit.ratio_error, self._current_outlook()
        )

    def _current_outlook(self) -> Outlook:
        if not (log := self._courses):
            return self._outlook
        known = log.turns, log.windows // OUTLOOK_WINDOWS, len(self._samples) // OUTLOOK_SAMPLES
        if known != self._outlook_counts:
            self._outlook, self._outlook_counts = outlook_of(self._scenario, log), known
            if self._outlook.pace and len(samples := self._samples[SAGGING_SAMPLES:]):
                drag = homeward_drag(
                    self._scenario, samples, self._fit.ratio, self._fit.charge_error
                )
                self._outlook = replace(self._outlook, drag=drag)
        return self._outlook

    def _take_samples(self) -> None:
        latest, center = self._latest, self._scenario.fusion_center
        for sample in self._pairing.take():
            while latest and not 0 <= sample.world_s - latest[0].world_s < LEVEL_WINDOW_S:
                latest.popleft()
            if not latest or sample.world_s - latest[-1].world_s >= LEVEL_EVERY_S:
                latest.append(sample)
            due = not len(self._samples) or sample.modelled - self._samples[-1, 0] >= SAMPLE_EVERY
            if due and (at := self._steps.at):
                row = sample.modelled, sample.charge, at.x_m - center.x_m, at.y_m - center.y_m
                self._samples = np.append(self._samples, [row], axis=0)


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
