"""The simulator node. It stands in for drivers, member robots and the radio, and keeps the time."""

import sys
import time
from dataclasses import replace

from geometry_msgs.msg import PoseStamped
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Header

import uav_cluster_collect.msg as msg
from uav_cluster_collect.mission import topics
from uav_cluster_collect.model.pose_source import FRAME
from uav_cluster_collect.ros import convert, qos
from uav_cluster_collect.ros.members_and_radio import MembersAndRadio, battery_msg
from uav_cluster_collect.ros.runner import run
from uav_cluster_collect.sim.truth import Truth

TICK_S = 0.025
POSES_A_SECOND = 100  # For all heads together, and at most one each.


class SimulatorNode(MembersAndRadio):
    def __init__(self) -> None:
        super().__init__("simulator")
        about = "Simulated seconds in a real one, while something moves"
        self._speedup = self.number_parameter("speedup", 1.0, about, 0.01, 1e6)
        self.world.aircraft.drain_ratio = self.declare_drain_ratio()
        about = "Nothing is heard of it, or by it, once the UAV has taken off"
        self.world.mute = self.text_parameter("mute_head", "", about)
        self._ticked_s = time.monotonic()

        publisher, names = self.create_publisher, self.names
        self._clock_out = publisher(Clock, topics.CLOCK, qos.STREAM)
        self._uav_out = publisher(PoseStamped, topics.UAV_POSE, qos.STREAM)
        self._battery_out = publisher(BatteryState, topics.UAV_BATTERY, qos.STREAM)
        heads = self.world.heads
        self._pose_out = {h: publisher(PoseStamped, names.pose(h), qos.STREAM) for h in heads}
        self.subscribe_position(topics.UAV_SETPOINT, self.world.aircraft.fly_to)
        self.create_subscription(msg.UavStatus, topics.UAV_STATUS, self._on_uav, qos.LATCHED)
        self.every(TICK_S, self._tick)
        self.every(0.1, lambda: self.report(self.header(), self.world.aircraft))
        self.every(max(1.0, len(heads) / POSES_A_SECOND), self._publish_heads)

    def truth(self) -> Truth:
        gust_mps = self.number_parameter("gust_mps", 0.0, "The wind's standard deviation", 0, 100)
        return replace(self.declare_wind(), gust_mps=gust_mps)

    def header(self) -> Header:
        return Header(stamp=convert.time_msg(self.world.now_ns), frame_id=FRAME)

    def _on_uav(self, status: msg.UavStatus) -> None:
        self.world.hold_until_s = status.hold_until_s

    def _tick(self) -> None:
        # A stalled machine slows the world down, and does not make it jump.
        real_s = min(time.monotonic() - self._ticked_s, 4 * TICK_S)
        self._ticked_s = time.monotonic()
        self.send_readings(self.world.advance(real_s, self._speedup))
        self.say_who_is_in_range()
        header = self.header()
        self._clock_out.publish(Clock(clock=header.stamp))
        self._uav_out.publish(convert.pose_msg(header, self.world.aircraft.pose))
        self._battery_out.publish(battery_msg(header, self.world.aircraft.charge))

    def _publish_heads(self) -> None:
        for head, at in self.world.heads.items():
            if not self.world.is_muted(head):
                self._pose_out[head].publish(convert.pose_msg(self.header(), at))


def main() -> int:
    return run(SimulatorNode)


if __name__ == "__main__":
    sys.exit(main())
