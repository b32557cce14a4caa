"""The planner node's traffic with the heads: routes and orders out, and their status in."""

import math
import time

import uav_cluster_collect.msg as msg
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.link.control import Contact, Control, HeadStatus, Logbook
from uav_cluster_collect.mission.planner.dispatch import Dispatch
from uav_cluster_collect.mission.planner.request import Request
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV
from uav_cluster_collect.model.words import some
from uav_cluster_collect.ros import convert, convert_control, qos
from uav_cluster_collect.ros.base import MissionNode
from uav_cluster_collect.ros.radio.earshot import Earshot
from uav_cluster_collect.ros.radio.link import RadioLink

REPEAT_S = 5.0  # A status is published on every change, and this often to keep its age fresh.
OVERDUE_S = 30.0  # After so long, a route that is not acknowledged is worth a warning.


class GroundRadio:
    def __init__(self, node: MissionNode, dispatch: Dispatch) -> None:
        self._node, self._dispatch, self._radio = node, dispatch, RadioLink(node)
        self.earshot = Earshot(node, simulated=self._radio.is_simulated)
        self._routed_s = math.inf
        publisher, names = node.create_publisher, node.names
        ids = [head.id for head in node.scenario.heads]
        self._route_out = {h: publisher(msg.Route, names.route(h), qos.LATCHED) for h in ids}
        self._status_out = {h: publisher(msg.HeadStatus, names.status(h), qos.LATCHED) for h in ids}
        self._briefing_out = publisher(msg.Briefing, topics.TOUR_ORDERS, qos.LATCHED)
        self._radio.listen_to_control(FUSION_CENTER, self._on_controls)
        on_logbook = self.earshot.latched(UAV, self._on_logbook)
        node.create_subscription(msg.Logbook, topics.UAV_LOGBOOK, on_logbook, qos.LATCHED)
        node.every(REPEAT_S, self._repeat)

    def on_plan(self, request: Request, plan: Plan) -> None:
        briefing = self._dispatch.on_plan(request, plan)
        self._briefing_out.publish(convert_control.briefing_msg(briefing))
        self.step()

    def step(self) -> None:
        node = self._node
        if self._dispatch.held:
            uav_node_runs = bool(node.count_publishers(node.resolve_topic_name(topics.UAV_STATUS)))
            for route in self._dispatch.release(uav_node_runs=uav_node_runs):
                self._route_out[route.head_id].publish(convert.route_msg(node.header(), route))
                self._routed_s = time.monotonic()
        controls, statuses = self._dispatch.step(node.now())
        self._radio.send(controls)
        self._publish(statuses)

    def _on_controls(self, controls: list[Control]) -> None:
        now_s = self._node.now().patient_s
        for control in controls:
            self._dispatch.station.on_control(control, now_s)

    def _on_logbook(self, logbook: msg.Logbook) -> None:
        self._dispatch.on_logbook(Logbook.of(logbook), self._node.now())

    def _publish(self, statuses: list[HeadStatus]) -> None:
        for status in statuses:
            message = convert_control.head_status_msg(self._node.header(), status)
            self._status_out[status.head_id].publish(message)

    def _repeat(self) -> None:
        statuses = self._dispatch.station.statuses(self._node.now().patient_s)
        self._publish(statuses)
        if time.monotonic() - self._routed_s < OVERDUE_S:
            return
        if all(math.isinf(status.heard_ago_s) for status in statuses):
            # With an unlimited radio, heads that run no node of ours get their routes directly.
            if statuses and self._node.scenario.radio.is_limited:
                text = "no head has ever answered, so none may have its route"
                self._node.warn_throttled("unrouted", text, every_s=60)
        elif unrouted := [
            s.head_id for s in statuses if s.state == Contact.UNKNOWN and not s.has_route
        ]:
            text = f"no word that a route has reached {some(unrouted)}; see uav-collect doctor"
            self._node.warn_throttled("unrouted", text, every_s=60)
