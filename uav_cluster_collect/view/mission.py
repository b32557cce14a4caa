"""From a mission's messages to the page's samples, for a bag and the live graph alike."""

import math

from uav_cluster_collect.mission.messages import UavStatus
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.words import some
from uav_cluster_collect.replay.records import PlanRecord, request_from, with_defaults_of
from uav_cluster_collect.view.clock import PageClock
from uav_cluster_collect.view.heads import HeadSeries, Source
from uav_cluster_collect.view.marks import Mark, plan_mark
from uav_cluster_collect.view.planned_drain import PlannedDrain
from uav_cluster_collect.view.samples import MARKS, Sample, Samples
from uav_cluster_collect.view.shapes import field_shapes, plan_shapes
from uav_cluster_collect.view.uav import UavSeries

UPKEEP_S = 0.25  # Of real time, between two looks at what is held back or silent.
NO_PLAN = 3  # Of msg/PlannerStatus.


class MissionView:
    """Call `advance` before each message, and now and then when none comes."""

    def __init__(self, scenario: Scenario, title: str, most_samples: float = math.inf) -> None:
        self.scenario = scenario
        self.field = field_shapes(scenario, title)
        self.samples, self.clock = Samples(most_samples), PageClock()
        self.heads = HeadSeries(scenario, self.samples, self.clock)
        self.uav = UavSeries(scenario, self.samples, self.clock)
        self._numbers = scenario.numbers()
        self._record: PlanRecord | None = None
        self._delivered = 0
        self._upkeep_real_s = 0.0

    def advance(self, real_s: float) -> None:
        self.clock.advance(real_s)
        if real_s - self._upkeep_real_s >= UPKEEP_S:
            self._upkeep_real_s = real_s
            self.heads.settle()
            self.samples.release(self.clock.now_s)
            self.uav.notice_silence()

    def on_plan(self, record: PlanRecord) -> None:
        """Raises `InputError` if the plan was made for another field."""
        before, now_s = self._record, self.clock.now_s
        if before and before.plan_id == record.plan_id:
            return
        if unknown := [head for head in record.inputs["positions"] if head not in self._numbers]:
            raise InputError(
                f"the plan is for {some(unknown)}, which the scenario does not have; give "
                "--scenario the file that the planner reads"
            )
        planned = request_from(record.inputs, with_defaults_of(record.inputs, self.scenario))
        scenario, self._record = planned.scenario, record
        for head in scenario.heads:
            if head.position:
                self.heads.on_place(head.id, head.position, Source.PLAN)
        self.uav.read_battery_as(record.settings.battery)
        self.uav.on_plan(record.plan_id, PlannedDrain(scenario, record.plan))
        self.samples.add(Sample("plan", now_s, plan_shapes(scenario, record, self._numbers)))
        self.mark(plan_mark(record, before))

    def on_planner_status(self, state: int, text: str) -> None:
        shown = {"state": state, "text": text}
        if state == NO_PLAN and shown != self.samples.newest("planner"):
            self.mark(Mark("alarm", "No plan", text))
        self.samples.add_if_changed(Sample("planner", self.clock.now_s, shown))

    def on_uav_status(self, status: UavStatus) -> None:
        self.uav.on_status(status)
        self.heads.on_collected(status.collected, status.round)

    def on_node(self, node: str, *, is_there: bool) -> None:
        """Say whether the "UAV" or the "planner" is on the graph. Drivers may well outlive it."""
        series = f"has {node}"
        if (was_there := self.samples.newest(series)) is not None and was_there != is_there:
            title = f"The {node}'s node is {'back' if is_there else 'gone'}"
            self.mark(Mark("step" if is_there else "alarm", title))
        if is_there or was_there:
            self.samples.add_if_changed(Sample(series, self.clock.now_s, is_there))

    def on_delivery(self) -> None:
        self._delivered += 1
        self.samples.add(Sample("delivered", self.clock.now_s, self._delivered), UPKEEP_S)

    def mark(self, mark: Mark) -> None:
        self.samples.add(Sample(MARKS, self.clock.now_s, mark._asdict()))
