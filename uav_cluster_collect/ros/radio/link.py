"""How packets and control messages travel between robots."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from rclpy.publisher import Publisher
from rclpy.qos import QoSProfile

import uav_cluster_collect.msg as msg
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.link.control import Control
from uav_cluster_collect.mission.link.packets import Packet
from uav_cluster_collect.ros import convert, convert_control, qos
from uav_cluster_collect.ros.base import MissionNode

Heard = TypeVar("Heard")


class RadioLink:
    """Sends to the receiver's own topics, or to the simulated radio, which meters and passes on."""

    def __init__(self, node: MissionNode) -> None:
        self._node = node
        about = f"Send through the simulator's {topics.RADIO}, and hear only what is in range"
        self.is_simulated = node.flag_parameter("simulated_radio", False, about)
        self._publishers: dict[str, Publisher] = {}
        if self.is_simulated:
            self._publisher(msg.Packet, topics.RADIO)
            self._publisher(msg.Control, topics.RADIO_CONTROL)

    def listen(self, address: str, callback: Callable[[list[Packet]], None]) -> None:
        subscribe_packets(self._node, self._node.names.inbox(address), callback)

    def listen_to_control(self, address: str, callback: Callable[[list[Control]], None]) -> None:
        subscribe_controls(self._node, self._node.names.control(address), callback)

    def prepare(self, addresses: Iterable[str]) -> None:
        """Let DDS discover these robots now. On a bad link that takes so long they seem silent."""
        if self.is_simulated:
            return
        for address in addresses:
            self._publisher(msg.Packet, self._node.names.inbox(address))
            self._publisher(msg.Control, self._node.names.control(address))

    def send(self, outgoing: Iterable[Packet | Control]) -> None:
        names = self._node.names
        for out in outgoing:
            if out.receiver not in names:
                text = f"cannot send to {out.receiver!r}, which is not in this node's scenario"
                self._node.warn_throttled("address", text)
            elif isinstance(out, Packet):
                topic = topics.RADIO if self.is_simulated else names.inbox(out.receiver)
                self._publisher(msg.Packet, topic).publish(convert.packet_msg(out))
            else:
                topic = topics.RADIO_CONTROL if self.is_simulated else names.control(out.receiver)
                self._publisher(msg.Control, topic).publish(convert_control.control_msg(out))

    def _publisher(self, kind: Any, topic: str) -> Publisher:
        if topic not in self._publishers:
            self._publishers[topic] = self._node.create_publisher(kind, topic, qos.EVENTS)
        return self._publishers[topic]


def subscribe_packets(
    node: MissionNode, topic: str, callback: Callable[[list[Packet]], None]
) -> None:
    _subscribe(node, msg.Packet, topic, convert.packet_from, callback, qos.EVENTS)


def subscribe_controls(
    node: MissionNode, topic: str, callback: Callable[[list[Control]], None]
) -> None:
    # The simulated radio meters every message, and so must miss none.
    profile = qos.EVENTS if topic == topics.RADIO_CONTROL else qos.CONTROL
    _subscribe(node, msg.Control, topic, convert_control.control_from, callback, profile)


def _subscribe(
    node: MissionNode,
    kind: Any,
    topic: str,
    plain: Callable[[Any], Heard],
    callback: Callable[[list[Heard]], None],
    profile: QoSProfile,
) -> None:
    def on_messages(messages: list[Any]) -> None:
        heard = []
        for message in messages:
            try:
                heard.append(plain(message))
            except ValueError:
                node.warn_throttled(topic, f"ignoring a packet of unknown kind {message.kind}")
        callback(heard)

    node.subscribe_batches(kind, topic, on_messages, profile)
