"""When the planner plans, and from what."""

import math
from dataclasses import dataclass, replace

from uav_cluster_collect.mission.battery import BatteryGauge
from uav_cluster_collect.mission.messages import Phase, UavStatus
from uav_cluster_collect.model.itinerary import drain, waypoints
from uav_cluster_collect.model.place import Point
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Scenario

GRACE_S = 2.0  # How long after the battery a live pose may take, before the file's is used.
SETTLE_S = 0.2  # Lets a burst of changes arrive whole.
MOVED_M = 0.5
RECHARGED = 0.02


@dataclass(frozen=True)
class Request:
    scenario: Scenario  # As things stand: live positions, and the charge that is left.
    round: int
    cause: str


class PlannerPolicy:
    """Plans for each round while the UAV is on the ground, and again when the inputs change."""

    def __init__(self, scenario: Scenario) -> None:
        self.battery = BatteryGauge()
        self._scenario = scenario
        self._poses: dict[str, Point] = {}
        self._uav_position: Point | None = None
        self._uav = UavStatus(Phase.READY, round=1)
        self._battery_round = 0  # The round in which the battery last reported.
        self._first_charge_s = math.inf
        self._changed_s: float | None = None
        self._last: Request | None = None
        self._plan: Plan | None = None

    def on_head_pose(self, head_id: str, position: Point) -> None:
        self._poses[head_id] = position

    def on_uav_pose(self, position: Point) -> None:
        self._uav_position = position

    def on_battery(self, percentage: float, now_s: float) -> None:
        self.battery.update(percentage)
        self._battery_round = self._uav.round
        if self.battery.charge is not None:
            self._first_charge_s = min(self._first_charge_s, now_s)

    def on_uav_status(self, status: UavStatus) -> None:
        self._uav = status

    def silent_heads(self) -> list[str]:
        return [head.id for head in self._scenario.heads if head.id not in self._poses]

    def missing_poses(self, now_s: float) -> list[str]:
        """Return the heads whose poses it is still waiting for."""
        patient = now_s - self._first_charge_s < GRACE_S
        heads = self._scenario.heads
        return [h.id for h in heads if h.id not in self._poses and (patient or not h.position)]

    def request(self, now_s: float) -> Request | None:
        """Return what to plan now, if anything. Report the result to `accept`."""
        charge = self.battery.charge
        fresh = self._battery_round == self._uav.round
        if (
            charge is None
            or not fresh
            or self.missing_poses(now_s)
            or self._uav.phase != Phase.READY
        ):
            self._changed_s = None
            return None
        scenario = replace(
            self._scenario,
            charge=charge,
            heads=tuple(
                replace(head, position=self._poses.get(head.id, head.position))
                for head in self._scenario.heads
            ),
            uav_position=self._uav_position,
        )
        if not (cause := self._cause(scenario)):
            self._changed_s = None
        elif self._changed_s is None:
            self._changed_s = now_s
        elif now_s - self._changed_s >= SETTLE_S:
            self._changed_s = None
            return Request(scenario, self._uav.round, cause)
        return None

    def accept(self, request: Request, plan: Plan | None) -> bool:
        """Return whether the result is still wanted: the UAV may have left on the last plan."""
        wanted = self._uav.phase == Phase.READY and self._uav.round == request.round
        if wanted:
            self._last, self._plan = request, plan
        return wanted

    def _cause(self, now: Scenario) -> str:
        if not self._last or self._last.round != self._uav.round:
            return f"round {self._uav.round}"
        then = self._last.scenario
        at, was_at = now.positions(), then.positions()
        if moved := next((h for h in at if at[h].distance_m(was_at[h]) > MOVED_M), None):
            return f"{moved} has moved"
        if now.start.distance_m(then.start) > MOVED_M:
            return "the UAV has moved"
        if now.charge - then.charge > RECHARGED:
            return "the battery has risen"
        if self._plan and self._plan.tour:
            needed = drain(now, now.start, 0.0, waypoints(then, self._plan))
            if needed > now.available * (1 + 1e-7):
                return "the tour no longer fits the battery"
        return ""
