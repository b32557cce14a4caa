"""What the field node makes of the UAV's odometry in Gazebo: the clock and the battery."""

import math
import time
from typing import Any

from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Bool, Header

from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.clock import stamp_of
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.ros import qos
from uav_cluster_collect.ros.members_and_radio import MembersAndRadio, battery_msg
from uav_cluster_collect.sim.metered_aircraft import MeteredAircraft

# The least real time between two messages. Gazebo's own clock ticks at every step of its physics,
# and with many heads the nodes would do little else than hear it.
CLOCK_S, BATTERY_S = 0.03, 0.18
QUIET_START_S = 10.0


class GazeboDrivers:
    def __init__(self, node: MembersAndRadio) -> None:
        self._node, self._aircraft = node, MeteredAircraft(node.scenario, node.declare_wind())
        self._aircraft.drain_ratio = node.declare_drain_ratio()
        self.header: Header | None = None  # Of the latest odometry.
        self._started_s = time.monotonic()
        self._clock_s = self._battery_s = -math.inf
        self._clock_out = node.create_publisher(Clock, topics.CLOCK, qos.STREAM)
        self._battery_out = node.create_publisher(BatteryState, topics.UAV_BATTERY, qos.STREAM)
        node.create_subscription(Bool, topics.UAV_ENABLE, self._on_enable, qos.STREAM)
        node.every(0.1, self._report)

    def on_pose(self, at: Position, message: Any) -> None:
        self._aircraft.on_position(at, stamp_of(message))
        self.header, now_s = message.header, time.monotonic()
        if now_s - self._clock_s >= CLOCK_S:
            self._clock_s = now_s
            self._clock_out.publish(Clock(clock=message.header.stamp))
        if now_s - self._battery_s >= BATTERY_S:
            self._battery_s = now_s
            # From 0 to 100, as Gazebo's own batteries count.
            self._battery_out.publish(battery_msg(message.header, 100 * self._aircraft.charge))

    def _on_enable(self, enable: Bool) -> None:
        self._aircraft.rotors_turn = enable.data

    def _report(self) -> None:
        if self.header:
            self._node.report(self.header, self._aircraft)
        elif time.monotonic() - self._started_s > QUIET_START_S:
            topic = self._node.scenario.uav_pose.topic
            text = f"no /clock yet: nothing on {topic}; is Gazebo running, and its bridge?"
            self._node.warn_throttled("clock", text)
