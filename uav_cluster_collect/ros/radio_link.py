"""How packets travel between robots."""

from collections.abc import Callable, Iterable

from rclpy.publisher import Publisher

import uav_cluster_collect.msg as msg
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.link.packets import Packet
from uav_cluster_collect.ros import convert, qos
from uav_cluster_collect.ros.base import MissionNode


class RadioLink:
    """Sends to the receiver's inbox, or to the simulated radio, which meters and passes it on."""

    def __init__(self, node: MissionNode) -> None:
        self._node = node
        about = f"Send packets through the simulator's {topics.RADIO}"
        self._simulated = node.flag_parameter("simulated_radio", False, about)
        self._publishers: dict[str, Publisher] = {}
        if self._simulated:
            self._publisher(topics.RADIO)

    def listen(self, address: str, callback: Callable[[list[Packet]], None]) -> None:
        subscribe_packets(self._node, self._node.names.inbox(address), callback)

    def send(self, packets: Iterable[Packet]) -> None:
        for packet in packets:
            if packet.receiver not in self._node.names:
                text = f"cannot send to {packet.receiver!r}, which is not in this node's scenario"
                self._node.warn_throttled("address", text)
                continue
            topic = topics.RADIO if self._simulated else self._node.names.inbox(packet.receiver)
            self._publisher(topic).publish(convert.packet_msg(packet))

    def _publisher(self, topic: str) -> Publisher:
        if topic not in self._publishers:
            self._publishers[topic] = self._node.create_publisher(msg.Packet, topic, qos.EVENTS)
        return self._publishers[topic]


def subscribe_packets(
    node: MissionNode, topic: str, callback: Callable[[list[Packet]], None]
) -> None:
    def on_messages(messages: list[msg.Packet]) -> None:
        packets = []
        for message in messages:
            try:
                packets.append(convert.packet_from(message))
            except ValueError:
                node.warn_throttled(topic, f"ignoring a packet of unknown kind {message.kind}")
        callback(packets)

    node.subscribe_batches(msg.Packet, topic, on_messages)
