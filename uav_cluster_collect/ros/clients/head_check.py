"""The doctor's look at the heads, most of which it may know only from the ground station."""

import math
import time
from collections.abc import Iterator

from rclpy.node import Node

import uav_cluster_collect.msg as msg
from uav_cluster_collect.mission.link.control import Contact, HeadStatus
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.mission.topics import Names
from uav_cluster_collect.model.results.finding import Finding
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario
from uav_cluster_collect.model.words import count, figure, some
from uav_cluster_collect.ros import qos

STATES = {
    Contact.UNKNOWN: "has yet to answer",
    Contact.ANSWERS: "answers",
    Contact.AWAY: "only the UAV reaches it",
    Contact.SILENT: "silent",
}


class HeadCheck:
    def __init__(self, node: Node, scenario: Scenario, names: Names) -> None:
        self._node, self._names = node, names
        self._ids = [head.id for head in scenario.heads]
        self._heard: dict[str, tuple[HeadStatus, float]] = {}  # Each with when it came.
        for head_id in self._ids:
            topic = names.status(head_id)
            node.create_subscription(msg.HeadStatus, topic, self._on_status, qos.LATCHED)

    def told_place(self, head_id: str) -> Position | None:
        return self._heard[head_id][0].position if head_id in self._heard else None

    def findings(self) -> Iterator[Finding]:
        for head_id in self._ids:
            start_it, state = f"start cluster_head.launch.py id:={head_id}", Contact.UNKNOWN
            if head_id in self._heard:
                state = self._heard[head_id][0].state
                fix = f"{start_it}, or check its radio" if state == Contact.SILENT else ""
                topic = self._node.resolve_topic_name(self._names.status(head_id))
                yield Finding(topic, self._facts(*self._heard[head_id]), fix)
            if state == Contact.UNKNOWN:
                yield self._listener(head_id, start_it)
        yield self._listener(FUSION_CENTER, "start ground_station.launch.py")

    def _on_status(self, status: msg.HeadStatus) -> None:
        self._heard[status.head_id] = HeadStatus.of(status), time.monotonic()

    def _facts(self, status: HeadStatus, came_s: float) -> list[str]:
        facts = [STATES[status.state]]
        if math.isinf(status.heard_ago_s):
            return [*facts, "has never reported"]
        facts.append(f"heard {status.heard_ago_s + time.monotonic() - came_s:.0f} s ago")
        if not status.hops:
            return [*facts, "sends no reports, as a head of the first release"]
        facts.append(f"over {count(status.hops, 'hop')}{' to the UAV' if status.by_uav else ''}")
        older = "has an older route" if status.plan_id else "no route yet"
        facts.append("has its route" if status.has_route else older)
        if status.energy_j >= 0:
            facts.append(f"{figure(status.energy_j)} J left")
        return [*facts, f"does not hear {some(status.unanswered)}"] if status.unanswered else facts

    def _listener(self, address: str, start_it: str) -> Finding:
        topic = self._node.resolve_topic_name(self._names.inbox(address))
        if self._node.count_subscribers(topic):
            return Finding(topic, ["a node listens"])
        return Finding(topic, ["nobody listens"], start_it)
