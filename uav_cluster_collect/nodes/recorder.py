"""The recorder node: the mission's topics into a rosbag2, beside the scenario."""

import sqlite3
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped, Twist
from nav_msgs.msg import Path as NavPath
from rclpy.qos import QoSProfile
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState
from std_msgs.msg import String
from visualization_msgs.msg import MarkerArray

import uav_cluster_collect.msg as msg
from uav_cluster_collect.formats.bags.folder import SCENARIO, STORAGES, TERRAIN
from uav_cluster_collect.formats.bags.writer import BagWriter
from uav_cluster_collect.formats.files import fault, write_atomically
from uav_cluster_collect.formats.scenario.writer import format_scenario
from uav_cluster_collect.formats.terrain.raster import write_raster
from uav_cluster_collect.mission import topics
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.ground.terrain import Raster
from uav_cluster_collect.ros import qos
from uav_cluster_collect.ros.base import MissionNode, pose_type, type_name
from uav_cluster_collect.ros.drivers import DriverTopic
from uav_cluster_collect.ros.runner import run


class RecorderNode(MissionNode):
    def __init__(self) -> None:
        super().__init__("recorder")
        folder = self.text_parameter("record_dir", "", "The bag, which is a new or empty folder")
        storage = self.text_parameter("storage", STORAGES[0], " or ".join(STORAGES))
        if not folder:
            raise InputError("the parameter record_dir is not set")
        if storage not in STORAGES:
            raise InputError(f"storage must be {' or '.join(STORAGES)}; not {storage!r}")
        self._folder, self._count = Path(folder).expanduser().resolve(), 0
        self._bag = BagWriter(self._folder, storage)
        self._open.callback(self._bag.close)
        scenario = self.scenario
        if isinstance(scenario.terrain, Raster):  # So that the bag replays on any machine.
            scenario = replace(
                scenario, terrain=write_raster(scenario.terrain, self._folder / TERRAIN)
            )
        write_atomically(self._folder / SCENARIO, format_scenario(scenario))
        for topic, kind in {self.resolve_topic_name(t): k for t, k in self._driven()}.items():
            write = partial(self._on_message, topic, kind, qos.EVERY_STREAMED)
            self.drivers.listen(
                DriverTopic(kind, topic, write, write, profile=qos.EVERY_STREAMED, raw=True)
            )
        for name, kind, profile in self._recorded():
            topic = self.resolve_topic_name(name)
            callback = partial(self._on_message, topic, kind, profile)
            self.create_subscription(kind, topic, callback, profile, raw=True)
        self.every(1.0, self._save)
        self.get_logger().info(f"recording into {self._folder}")

    def health(self) -> tuple[str, dict[str, object]]:
        return "recording", {"messages": self._count}

    def _driven(self) -> Iterator[tuple[str, Any]]:
        """Yield the drivers' topics, which may be latched or not."""
        for head in self.scenario.heads:
            yield head.pose.topic or self.names.pose(head.id), pose_type(head.pose)
        yield self.scenario.uav_pose.topic or topics.UAV_POSE, pose_type(self.scenario.uav_pose)
        yield topics.UAV_BATTERY, BatteryState

    def _recorded(self) -> Iterator[tuple[str, Any, QoSProfile]]:
        """The journal is last, since the planner takes its subscriber to be ready for all."""
        stream, latched = qos.EVERY_STREAMED, qos.RESULTS
        for head in self.scenario.heads:
            yield self.names.route(head.id), msg.Route, latched
            yield self.names.status(head.id), msg.HeadStatus, latched
        yield topics.UAV_SETPOINT, PoseStamped, stream
        yield topics.UAV_TWIST, Twist, stream
        yield topics.CLOCK, Clock, stream
        yield topics.DIAGNOSTICS, DiagnosticArray, stream
        yield topics.UAV_STATUS, msg.UavStatus, latched
        yield topics.UAV_LOGBOOK, msg.Logbook, latched
        yield topics.TOUR_ORDERS, msg.Briefing, latched
        yield topics.READINGS, msg.Reading, latched
        yield topics.TOUR, msg.Tour, latched
        yield topics.TOUR_PATH, NavPath, latched
        yield topics.PLAN_MARKERS, MarkerArray, latched
        yield topics.PLANNER_STATUS, msg.PlannerStatus, latched
        yield topics.PLAN, String, latched
        yield topics.JOURNAL, String, latched

    def _on_message(self, topic: str, kind: Any, asked: QoSProfile, data: bytes) -> None:
        time_ns = time.time_ns()
        if topic not in self._bag:
            offered = [info.qos_profile for info in self.get_publishers_info_by_topic(topic)]
            self._bag.add(topic, type_name(kind), offered or [asked])
        self._bag.write(topic, time_ns, data)
        self._count += 1

    def _save(self) -> None:
        try:
            self._bag.save()
        except sqlite3.Error as error:
            raise fault(self._folder, None, f"the recording has ended: {error}") from None


def main() -> int:
    return run(RecorderNode)


if __name__ == "__main__":
    sys.exit(main())
