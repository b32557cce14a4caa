"""The planner node of a rehearsal, from one start to its end."""

from typing import NamedTuple

from uav_cluster_collect.mission.clock import Now, PatientClock
from uav_cluster_collect.mission.link.control import Briefing, Control, HeadStatus, Logbook
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Tour
from uav_cluster_collect.mission.planner import orders
from uav_cluster_collect.mission.planner.answer import answer
from uav_cluster_collect.mission.planner.dispatch import Dispatch
from uav_cluster_collect.mission.planner.policy import PlannerPolicy
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Scenario

OPTIONS = SolveOptions(iterations=300)


class Published(NamedTuple):
    cause: str
    plan: Plan
    tour: Tour
    briefing: Briefing


class GroundStation:
    def __init__(self, scenario: Scenario, store: Store, settings: PlannerSettings) -> None:
        self.policy = PlannerPolicy(scenario, store, settings)
        self.dispatch = Dispatch(scenario, self.policy, store, settings.head_timeout_s)
        self.now, self._clock = Now.at(0.0), PatientClock()

    def read_clock(self, ros_s: float, real_s: float) -> Now:
        self.now = self._clock.read(ros_s, real_s)
        return self.now

    def on_control(self, control: Control) -> None:
        self.dispatch.station.on_control(control, self.now.patient_s)

    def on_logbook(self, logbook: Logbook) -> None:
        self.dispatch.on_logbook(logbook, self.now)

    def statuses(self) -> list[HeadStatus]:
        return self.dispatch.station.statuses(self.now.patient_s)

    def plan(self) -> Published | None:
        """Plan if the policy asks for it, and return what to publish. A solve takes no time."""
        if not (request := self.policy.request(self.now)):
            return None
        try:
            plan = answer(request, OPTIONS)
        except NoPlanError:
            plan = None
        if not (self.policy.accept(request, plan, self.now) and plan):
            return None
        tour = orders.tour_of(request.scenario, plan, self.policy.plan_id, request.round)
        return Published(request.cause, plan, tour, self.dispatch.on_plan(request, plan))
