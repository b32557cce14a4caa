"""Listens to a live mission for the page. It publishes nothing to it, and calls no service.

It leaves the heads' own topics alone, since each subscriber would add to their radios' traffic.
The planner's status of each head, and its plans, say where they are.
"""

import logging
import os
import time
from collections.abc import Callable
from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSProfile
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState
from std_msgs.msg import String

import uav_cluster_collect.msg as msg
from uav_cluster_collect.formats.exports.plan_json import VERSION as PLAN_VERSION
from uav_cluster_collect.gazebo import quadrotor
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.link.control import HeadStatus
from uav_cluster_collect.mission.messages import UavStatus
from uav_cluster_collect.mission.poses import Locator
from uav_cluster_collect.model.pose_source import PoseSource
from uav_cluster_collect.replay.recording import clock_s
from uav_cluster_collect.replay.records import UNREADABLE, PlanRecord, read_document, why_unreadable
from uav_cluster_collect.ros import qos
from uav_cluster_collect.ros.base import pose_type
from uav_cluster_collect.view.marks import Mark
from uav_cluster_collect.view.mission import UPKEEP_S
from uav_cluster_collect.view.server import Feed

log = logging.getLogger(__name__)

LOOK_S = 2.0  # Between two looks at which nodes are there.


class Watcher:
    def __init__(self, node: Node, feed: Feed) -> None:
        self._node, self._feed, self._view = node, feed, feed.view
        self._started_s = time.monotonic()
        self._faulty: set[str] = set()  # The topics that have been warned of.
        self._pose_source: PoseSource | None = None
        self._pose_subscription: Any = None
        domain = os.environ.get("ROS_DOMAIN_ID") or 0
        feed.where = f"ROS domain {domain}, in the namespace {node.get_namespace()}"

        view, listen = feed.view, self._listen
        listen(String, topics.PLAN, self._on_plan, qos.RESULTS)
        listen(msg.PlannerStatus, topics.PLANNER_STATUS, self._on_planner_status, qos.RESULTS)
        listen(msg.UavStatus, topics.UAV_STATUS, self._on_uav_status, qos.RESULTS)
        listen(msg.Reading, topics.READINGS, lambda _: view.on_delivery(), qos.RESULTS)
        listen(BatteryState, topics.UAV_BATTERY, self._on_battery, qos.FROM_DRIVER)
        names = topics.Names(head.id for head in view.scenario.heads)
        for head in view.scenario.heads:
            listen(msg.HeadStatus, names.status(head.id), self._on_head_status, qos.LATCHED)
        node.create_subscription(Clock, topics.CLOCK, self._on_clock, qos.FROM_DRIVER)
        self._listen_to_pose()
        node.create_timer(LOOK_S, self._listen_to_pose)
        node.create_timer(LOOK_S, self._look_for_nodes)
        node.create_timer(UPKEEP_S, self._advance)

    def _listen(
        self, kind: Any, topic: str, callback: Callable[[Any], None], profile: QoSProfile
    ) -> Any:
        """A message that makes no sense is marked on the timeline, once for each topic."""

        def on_message(message: Any) -> None:
            self._advance()
            self._feed.heard_s = time.monotonic()
            try:
                callback(message)
            except UNREADABLE as error:
                if topic not in self._faulty:
                    self._faulty.add(topic)
                    cause = why_unreadable(error)
                    log.warning(f"ignoring a message on {topic}: {cause}")
                    self._view.mark(Mark("alarm", f"Cannot show {topic}", cause))

        return self._node.create_subscription(kind, topic, on_message, profile)

    def _listen_to_pose(self) -> None:
        """A simulation has none of the scenario's drivers, and publishes a pose of its own."""
        node, scenario = self._node, self._view.scenario
        source = scenario.uav_pose
        if self._is_published(topics.SIM_REPORT):
            in_gazebo = self._is_published(quadrotor.UAV_POSE.topic)
            source = quadrotor.UAV_POSE if in_gazebo else PoseSource()
        if source == self._pose_source:
            return
        if self._pose_subscription:
            node.destroy_subscription(self._pose_subscription)
        self._pose_source, locator = source, Locator(scenario, source)
        self._pose_subscription = self._listen(
            pose_type(source),
            source.topic or topics.UAV_POSE,
            lambda message: self._view.uav.on_pose(locator.locate(message)),
            qos.FROM_DRIVER,
        )

    def _look_for_nodes(self) -> None:
        self._view.on_node("UAV", is_there=self._is_published(topics.UAV_STATUS))
        self._view.on_node("planner", is_there=self._is_published(topics.PLANNER_STATUS))

    def _is_published(self, topic: str) -> bool:
        return self._node.count_publishers(self._node.resolve_topic_name(topic)) > 0

    def _advance(self) -> None:
        self._view.advance(time.monotonic() - self._started_s)

    def _on_clock(self, clock: Clock) -> None:
        self._advance()
        self._view.clock.on_tick(clock_s(clock))

    def _on_plan(self, text: String) -> None:
        self._view.on_plan(PlanRecord.from_dict(read_document(text.data, PLAN_VERSION)))

    def _on_planner_status(self, status: msg.PlannerStatus) -> None:
        self._view.on_planner_status(status.state, status.text)

    def _on_uav_status(self, status: msg.UavStatus) -> None:
        self._view.on_uav_status(UavStatus.of(status))

    def _on_battery(self, battery: BatteryState) -> None:
        self._view.uav.on_battery(BatteryReport.of(battery))

    def _on_head_status(self, status: msg.HeadStatus) -> None:
        self._view.heads.on_status(HeadStatus.of(status))
