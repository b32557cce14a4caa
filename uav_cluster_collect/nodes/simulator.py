"""The simulator node. It stands in for drivers, member robots and the radio, and keeps the time."""

import math
import random
import sys
import time

from geometry_msgs.msg import PoseStamped
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Header
from visualization_msgs.msg import MarkerArray

import uav_cluster_collect.msg as msg
from uav_cluster_collect.mission.messages import Packet, Reading
from uav_cluster_collect.model.pose_source import FRAME
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV
from uav_cluster_collect.nodes import convert, markers, qos, topics
from uav_cluster_collect.nodes.base import MissionNode
from uav_cluster_collect.nodes.radio_link import subscribe_packets
from uav_cluster_collect.nodes.runner import run
from uav_cluster_collect.sim.world import World

TICK_S = 0.025
POSES_A_SECOND = 100  # For all heads together, and at most one each.
_UNMEASURED = dict.fromkeys(
    ("voltage", "temperature", "current", "charge", "capacity", "design_capacity"), math.nan
)


class SimulatorNode(MissionNode):
    def __init__(self) -> None:
        super().__init__("simulator")
        about = "Simulated seconds in a real one, while something moves"
        self._speedup = self.number_parameter("speedup", 1.0, about, 0.01, 1e6)
        self._world = World(self.scenario)
        about = "The UAV's true drain over the model's"
        self._world.aircraft.drain_ratio = self.number_parameter("drain_ratio", 1.0, about, 0.1, 10)
        self._radio_loss = self.number_parameter(
            "radio_loss", 0.0, "The share of packets lost", 0, 1
        )
        self._mute = self.text_parameter(
            "mute_head", "", "Its poses stop once the UAV has taken off"
        )
        self._ticked_s = time.monotonic()
        self._marker_size_m = markers.size_m(self.scenario)

        publisher, names = self.create_publisher, self.names
        self._clock_out = publisher(Clock, topics.CLOCK, qos.STREAM)
        self._uav_out = publisher(PoseStamped, topics.UAV_POSE, qos.STREAM)
        self._battery_out = publisher(BatteryState, topics.UAV_BATTERY, qos.STREAM)
        self._report_out = publisher(msg.SimReport, topics.SIM_REPORT, qos.LATCHED)
        self._markers_out = publisher(MarkerArray, topics.MEMBER_MARKERS, qos.LATCHED)
        heads = self._world.heads
        self._pose_out = {h: publisher(PoseStamped, names.pose(h), qos.STREAM) for h in heads}
        self._readings_out = {
            h: publisher(msg.Reading, names.readings(h), qos.EVENTS) for h in heads
        }
        self._inbox_out = {
            address: publisher(msg.Packet, names.inbox(address), qos.EVENTS)
            for address in (*heads, UAV, FUSION_CENTER)
        }
        for head in heads:
            self.create_subscription(msg.SensingTask, names.tasks(head), self._on_task, qos.EVENTS)
        subscribe_packets(self, topics.RADIO, self._on_packets)
        self.subscribe_position(topics.UAV_SETPOINT, self._world.aircraft.fly_to)
        self.create_subscription(msg.UavStatus, topics.UAV_STATUS, self._on_uav, qos.LATCHED)
        self.every(TICK_S, self._tick)
        self.every(0.1, self._report)
        self.every(max(1.0, len(heads) / POSES_A_SECOND), self._publish_heads)

    def header(self) -> Header:
        return Header(stamp=convert.time_msg(self._world.now_ns), frame_id=FRAME)

    def _on_uav(self, status: msg.UavStatus) -> None:
        self._world.hold_until_s = status.hold_until_s

    def _on_task(self, task: msg.SensingTask) -> None:
        self._send(self._world.assign(convert.task_from(task)))

    def _on_packets(self, packets: list[Packet]) -> None:
        for packet in packets:
            if self._world.transmit(packet) and random.random() >= self._radio_loss:
                self._inbox_out[packet.receiver].publish(convert.packet_msg(packet))

    def _send(self, readings: list[Reading]) -> None:
        for reading in readings:
            self._readings_out[reading.head_id].publish(convert.reading_msg(reading))

    def _tick(self) -> None:
        # A stalled machine slows the world down, and does not make it jump.
        real_s = min(time.monotonic() - self._ticked_s, 4 * TICK_S)
        self._ticked_s = time.monotonic()
        self._send(self._world.advance(real_s, self._speedup))
        header = self.header()
        self._clock_out.publish(Clock(clock=header.stamp))
        self._uav_out.publish(convert.pose_msg(header, self._world.aircraft.position))
        self._battery_out.publish(
            BatteryState(
                header=header, percentage=self._world.aircraft.charge, present=True, **_UNMEASURED
            )
        )

    def _publish_heads(self) -> None:
        for head, at in self._world.heads.items():
            if head != self._mute or not self._world.aircraft.drained:
                self._pose_out[head].publish(convert.pose_msg(self.header(), at))

    def _report(self) -> None:
        header, aircraft, members = self.header(), self._world.aircraft, self._world.members
        meter = self._world.meter
        self._report_out.publish(
            msg.SimReport(
                header=header,
                readings_taken=len(members.taken),
                rounds_sensed=members.rounds_sensed,
                head_energy_j=meter.head_energy_j,
                retry_energy_j=meter.retry_energy_j,
                member_energy_j=meter.member_energy_j,
                handover_energy_j=meter.handover_energy_j,
                control_packets=meter.control_packets,
                flown_m=round(aircraft.flown_m, 9),  # A sum of many small steps.
                uav_energy_j=aircraft.drained if self.scenario.uav.has_battery else math.nan,
                landed_home=aircraft.landed_home,
            )
        )
        if self._markers_out.get_subscription_count():
            positions = [body.position for body in members.bodies.values()]
            self._markers_out.publish(markers.member_markers(positions, self._marker_size_m))


def main() -> int:
    return run(SimulatorNode)


if __name__ == "__main__":
    sys.exit(main())
