"""Watches a simulated mission from outside, through its topics alone."""

import json
from collections import Counter

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node
from std_msgs.msg import Float64, String

import uav_cluster_collect.msg as msg
from uav_cluster_collect.formats.exports.plan_json import plan_from_dict
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.messages import Phase
from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.results.outcome import Outcome
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.ros import qos

QUIET_REPORTS = 50  # Five seconds of them.
SETTLED_DIAGNOSTICS = 10  # A node sends one a second, once it keeps up with its topics.


class Observer:
    def __init__(self, node: Node, rounds: int, scenario: Scenario, *, is_large: bool) -> None:
        self._rounds = rounds
        self._members_per_head = scenario.members_per_head
        self._heads_may_die = any(head.battery_j is not None for head in scenario.heads)
        self._first_plan: Plan | None = None
        self._plans: dict[int, Plan] = {}  # The last of each round before its first take-off.
        self._replans, self._has_replanned_between = 0, False
        self._collected: dict[tuple[int, str], None] = {}  # By round and head.
        self._arrivals: Counter[tuple[str, str]] = Counter()
        self._planner = msg.PlannerStatus(text="starting the nodes")
        self._uav = msg.UavStatus()
        self._report = msg.SimReport()
        self._control_energy_j = 0.0
        self._reports_since_end = self._quiet_reports = 0
        subscribe = node.create_subscription
        self._diagnostics_due = SETTLED_DIAGNOSTICS if is_large else 0
        if self._diagnostics_due:
            subscribe(DiagnosticArray, topics.DIAGNOSTICS, self._on_diagnostics, qos.FROM_DRIVER)
        subscribe(String, topics.PLAN, self._on_plan, qos.RESULTS)
        subscribe(msg.Reading, topics.READINGS, self._on_reading, qos.RESULTS)
        subscribe(msg.PlannerStatus, topics.PLANNER_STATUS, self._on_planner, qos.LATCHED)
        subscribe(msg.UavStatus, topics.UAV_STATUS, self._on_uav, qos.LATCHED)
        subscribe(Float64, topics.SIM_CONTROL_ENERGY, self._on_control_energy, qos.LATCHED)
        subscribe(msg.SimReport, topics.SIM_REPORT, self._on_report, qos.LATCHED)

    @property
    def solving(self) -> bool:
        return self._planner.state == msg.PlannerStatus.SOLVING

    @property
    def is_ready_for_the_uav(self) -> bool:
        """Whether there is a plan, and a large field's heads have had time to act on it."""
        return self._first_plan is not None and self._diagnostics_due <= 0

    @property
    def _readings_due(self) -> int:
        """Those of the heads that each round's plan serves."""
        served = [len(plan.routes) for plan in self._plans.values()]
        return self._members_per_head * sum(served + served[-1:] * (self._rounds - len(served)))

    def progress(self) -> str:
        if self._uav.phase == Phase.READY and self._uav.round not in self._plans:
            return self._planner.text
        doing = Phase(self._uav.phase).name.lower().replace("_", " ")
        return (
            f"round {self._uav.round}: {doing} {self._uav.head_id}".rstrip()
            + f"; {self._report.flown_m:.1f} m flown, {self._uav.readings_aboard} readings aboard, "
            f"{len(self._arrivals)} of {self._readings_due} delivered"
        )

    def milestone(self) -> str:
        """Like `progress`, but changes only a few times a round."""
        phase = Phase(self._uav.phase)
        if phase == Phase.READY:
            return self._planner.text if self._planner.state != msg.PlannerStatus.WAITING else ""
        doing = "flying the tour" if phase < Phase.RETURNING else phase.name.lower()
        return f"round {self._uav.round}: {doing}"

    def outcome(self) -> Outcome | None:
        """Return the result once the mission is over. Raises `NoPlanError` if it cannot start."""
        if self._planner.state == msg.PlannerStatus.NO_PLAN:
            raise NoPlanError(self._planner.text)
        # The first report after the end may have been written before it.
        if self._reports_since_end < 2 or not self._first_plan:
            return None
        report, planned_j = self._report, [plan.uav_energy_j for plan in self._plans.values()]
        has_battery = self._first_plan.uav_energy_j is not None
        return Outcome(
            plan=self._first_plan,
            rounds=self._rounds,
            planned_head_energy_j=sum(plan.head_energy_j for plan in self._plans.values()),
            planned_m=sum(plan.tour_length_m for plan in self._plans.values()),
            readings_sent=report.readings_taken,
            readings_delivered=len(self._arrivals),
            duplicates=self._arrivals.total() - len(self._arrivals),
            head_energy_j=report.head_energy_j,
            retry_energy_j=report.retry_energy_j,
            member_energy_j=report.member_energy_j,
            handover_energy_j=report.handover_energy_j,
            control_packets=report.control_packets,
            flown_m=report.flown_m,
            landed_home=report.landed_home,
            sim_time_s=report.header.stamp.sec + report.header.stamp.nanosec / 1e9,
            replans=self._replans,
            collected=tuple(head for _, head in self._collected),
            planned_uav_energy_j=sum(filter(None, planned_j)) if has_battery else None,
            uav_energy_j=report.uav_energy_j if has_battery else None,
            control_energy_j=self._control_energy_j,
        )

    def _on_plan(self, text: String) -> None:
        values = json.loads(text.data)
        if values["in_flight"]:
            self._replans += 1
        elif values["inputs"]["flight"] > 1:
            self._has_replanned_between = True
        else:
            self._plans[values["round"]] = plan = plan_from_dict(values)
            self._first_plan = self._first_plan or plan

    def _on_diagnostics(self, report: DiagnosticArray) -> None:
        if self._first_plan and any(each.name == "/cluster_head" for each in report.status):
            self._diagnostics_due -= 1

    def _on_reading(self, reading: msg.Reading) -> None:
        self._arrivals[reading.head_id, reading.id] += 1
        self._quiet_reports = 0

    def _on_planner(self, status: msg.PlannerStatus) -> None:
        self._planner = status

    def _on_uav(self, status: msg.UavStatus) -> None:
        self._uav = status
        self._collected |= dict.fromkeys((status.round, head) for head in status.collected)

    def _on_control_energy(self, energy_j: Float64) -> None:
        self._control_energy_j = energy_j.data

    def _on_report(self, report: msg.SimReport) -> None:
        self._report = report
        if self._uav.phase != Phase.FINISHED:
            return
        self._quiet_reports += 1
        # After a replan, a reading may reach its head too late, and wait there for the next round.
        may_wait = self._replans or self._has_replanned_between or self._heads_may_die
        given_up = may_wait and self._quiet_reports > QUIET_REPORTS
        if given_up or len(self._arrivals) >= self._readings_due:
            self._reports_since_end += 1
