"""The page's series for the UAV: its status, its track, and its charge beside the planned one."""

import math

from uav_cluster_collect.mission.energy.battery import BatteryGauge, BatteryReport, BatterySettings
from uav_cluster_collect.mission.messages import Position, UavStatus, above_ground
from uav_cluster_collect.mission.uav.phases import AIRBORNE
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.view.clock import PageClock
from uav_cluster_collect.view.marks import status_marks
from uav_cluster_collect.view.planned_drain import PlannedDrain
from uav_cluster_collect.view.samples import MARKS, Sample, Samples

TRACK_SPACING_S, CHARGE_SPACING_S = 0.25, 0.5
SILENT_S = 5.0  # Of real time. After this, a series has a gap, which is a value of None.
KEPT_PLANS = 20  # The UAV may fly an older plan than the newest, while it is out of range.


class UavSeries:
    def __init__(self, scenario: Scenario, samples: Samples, clock: PageClock) -> None:
        self._scenario, self._samples, self._clock = scenario, samples, clock
        self._settings = BatterySettings()
        self._gauge = BatteryGauge(self._settings)
        self._heard_real_s: dict[str, float] = {}  # By series.
        self._status: UavStatus | None = None
        self._phase_since_s = 0.0
        self._here: Position | None = None
        self._drains: dict[int, PlannedDrain] = {}  # By plan id.
        self._landing_charge: float | None = None  # That the plan being flown expects.

    def read_battery_as(self, settings: BatterySettings) -> None:
        """Take the planner's settings, so that the page shows the charge that it goes by."""
        if settings != self._settings:
            self._settings, self._gauge = settings, BatteryGauge(settings)

    def on_plan(self, plan_id: int, drain: PlannedDrain) -> None:
        self._drains[plan_id] = drain
        if len(self._drains) > KEPT_PLANS:
            del self._drains[next(iter(self._drains))]

    def on_status(self, status: UavStatus) -> None:
        before, self._status, now_s = self._status, status, self._clock.now_s
        if not before or (before.phase, before.head_id) != (status.phase, status.head_id):
            self._phase_since_s = now_s
        if not before or before.plan_id != status.plan_id or before.phase not in AIRBORNE:
            self._landing_charge = None
        for mark in status_marks(status, before):
            self._samples.add(Sample(MARKS, now_s, mark._asdict()))
        shown = {
            "phase": status.phase.name.lower(),
            "round": status.round,
            "head": status.head_id,
            "paused": status.paused,
            "reason": status.reason,
        }
        self._samples.add_if_changed(Sample("status", now_s, shown))
        self._samples.add_if_changed(Sample("aboard", now_s, status.readings_aboard))

    def on_pose(self, at: Position) -> None:
        self._here = above_ground(self._scenario, at)
        self._stream("track", [round(metres, 2) for metres in self._here], TRACK_SPACING_S)

    def on_battery(self, report: BatteryReport) -> None:
        on_ground = self._status is not None and self._status.phase not in AIRBORNE
        self._gauge.update(report, self._clock.real_s, on_ground=on_ground)
        charge, now_s = self._gauge.charge, self._clock.now_s
        why_unknown = self._gauge.how if charge is None else None
        self._samples.add_if_changed(Sample("why no charge", now_s, why_unknown), SILENT_S)
        if charge is None:
            self._samples.add_if_changed(Sample("charge", now_s, None))
        else:
            shares = charge, *self._planned(charge)
            self._stream("charge", [round(share, 4) for share in shares], CHARGE_SPACING_S)

    def notice_silence(self) -> None:
        for series, heard_real_s in self._heard_real_s.items():
            if self._clock.real_s - heard_real_s > SILENT_S:
                self._samples.add_if_changed(Sample(series, self._clock.now_s, None))

    def _planned(self, charge: float) -> tuple[float, ...]:
        """Return the charge that the plan expects here and at the landing, if it is being flown.

        Both count from the charge that the UAV had when it was first seen on that plan.
        """
        status, now_s = self._status, self._clock.now_s
        is_located = self._clock.real_s - self._heard_real_s.get("track", -math.inf) <= SILENT_S
        if not (status and self._here and is_located and status.plan_id in self._drains):
            return ()
        in_phase_s = now_s - self._phase_since_s
        if (
            left := self._drains[status.plan_id].left_share(status, self._here, in_phase_s)
        ) is None:
            return ()
        if self._landing_charge is None:
            self._landing_charge = charge - left
        return self._landing_charge + left, self._landing_charge

    def _stream(self, series: str, value: list[float], spacing_s: float) -> None:
        self._heard_real_s[series] = self._clock.real_s
        self._samples.add(Sample(series, self._clock.now_s, value), spacing_s)
