"""The simulated member robots and the metered radio, as topics."""

import random

from visualization_msgs.msg import MarkerArray

import uav_cluster_collect.msg as msg
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.link.packets import Packet
from uav_cluster_collect.mission.messages import Reading
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV
from uav_cluster_collect.ros import convert, markers, qos
from uav_cluster_collect.ros.base import MissionNode
from uav_cluster_collect.ros.radio_link import subscribe_packets
from uav_cluster_collect.sim.truth import Truth
from uav_cluster_collect.sim.world import World


class MembersAndRadio(MissionNode):
    """What the field node and the simulator share."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.world = World(self.scenario, self.truth())
        self._radio_loss = self.number_parameter(
            "radio_loss", 0.0, "The share of packets lost", 0, 1
        )
        self._marker_size_m = markers.size_m(self.scenario)
        publisher, names, heads = self.create_publisher, self.names, self.world.heads
        self._markers_out = publisher(MarkerArray, topics.MEMBER_MARKERS, qos.LATCHED)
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
        self.every(0.1, self._draw)

    def truth(self) -> Truth:
        return Truth()

    def send_readings(self, readings: list[Reading]) -> None:
        for reading in readings:
            self._readings_out[reading.head_id].publish(convert.reading_msg(reading))

    def _on_task(self, task: msg.SensingTask) -> None:
        self.send_readings(self.world.assign(convert.task_from(task)))

    def _on_packets(self, packets: list[Packet]) -> None:
        for packet in packets:
            if self.world.transmit(packet) and random.random() >= self._radio_loss:
                self._inbox_out[packet.receiver].publish(convert.packet_msg(packet))

    def _draw(self) -> None:
        if self._markers_out.get_subscription_count():
            positions = [body.position for body in self.world.members.bodies.values()]
            self._markers_out.publish(markers.member_markers(positions, self._marker_size_m))
