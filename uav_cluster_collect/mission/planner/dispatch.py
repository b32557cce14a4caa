"""Gets each plan to the heads once it is in force, and their news to the policy."""

from dataclasses import replace
from typing import NamedTuple

from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.link.control import Briefing, Control, HeadStatus, Logbook, Order
from uav_cluster_collect.mission.link.packets import Packet
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Route
from uav_cluster_collect.mission.planner import orders
from uav_cluster_collect.mission.planner.policy import PlannerPolicy
from uav_cluster_collect.mission.planner.request import Request
from uav_cluster_collect.mission.planner.station.duties import briefing_of, duties_of
from uav_cluster_collect.mission.planner.station.station import Station
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Scenario


class Dispatched(NamedTuple):
    outgoing: list[Control | Packet]
    statuses: list[HeadStatus]


class Dispatch:
    def __init__(
        self, scenario: Scenario, policy: PlannerPolicy, store: Store, timeout_s: float
    ) -> None:
        self.station = Station(scenario, store, timeout_s)
        self.held: list[Route] = []  # Of a plan that is not yet in force.
        self._policy, self._timeout_s = policy, timeout_s
        self._duties: dict[str, Order] = {}

    def on_plan(self, request: Request, plan: Plan) -> Briefing:
        """Call for each plan that the policy has accepted."""
        scenario, plan_id = request.scenario, self._policy.plan_id
        self.held = orders.routes_of(plan, plan_id, request.round)
        self._duties = duties_of(scenario, plan, plan_id, request.round)
        briefing = briefing_of(scenario, plan.only(0), self._duties, plan_id, self._timeout_s)
        return replace(briefing, flight=request.flight, later_flights=len(plan.flights[1:]))

    def on_logbook(self, logbook: Logbook, now: Now) -> None:
        self.station.on_logbook(logbook, now.patient_s)
        self._policy.on_logbook(logbook)

    def release(self, *, uav_node_runs: bool) -> list[Route]:
        """Return the routes that have just come into force, for the heads that hear us directly."""
        if not (self.held and self._policy.is_in_force(uav_node_runs=uav_node_runs)):
            return []
        routes, self.held = self.held, []
        self.station.set_duties(self._duties, routes[0].plan_id)
        return routes

    def step(self, now: Now) -> Dispatched:
        controls = self.station.step(self._policy.places(), now.patient_s)
        statuses = self.station.news(now.patient_s)
        for status in statuses:
            self._policy.on_head_status(status, now)
        return Dispatched(controls, statuses)
