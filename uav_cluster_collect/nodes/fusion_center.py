"""The fusion center node: it stores each reading that reaches it once, and then publishes it."""

import sys

import uav_cluster_collect.msg as msg
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.center import intake
from uav_cluster_collect.mission.link.packets import Kind, Packet
from uav_cluster_collect.model.scenario import FUSION_CENTER
from uav_cluster_collect.ros import convert, convert_control, qos
from uav_cluster_collect.ros.base import MissionNode
from uav_cluster_collect.ros.radio.link import RadioLink
from uav_cluster_collect.ros.runner import run

WARN_FROM_SHARE = 0.5


class FusionCenterNode(MissionNode):
    def __init__(self) -> None:
        super().__init__("fusion_center")
        self._store = self.open_store(FUSION_CENTER)
        self._readings_out = self.create_publisher(msg.Reading, topics.READINGS, qos.RESULTS)
        control = self.names.control(FUSION_CENTER)
        self._beats_out = self.create_publisher(msg.Control, control, qos.EVENTS)
        self._radio = RadioLink(self)
        self._radio.listen(FUSION_CENTER, self._on_packets)
        self.every(1.0, self._watch_store)

    def _watch_store(self) -> None:
        self._store.recount()
        if (fullness := self._store.fullness) >= WARN_FROM_SHARE:
            text = (
                f"the fusion center's store is {fullness:.0%} full, and a full one keeps the UAV "
                f"unloading; run uav-collect readings {self._store.path} -o FILE --prune"
            )
            self.warn_throttled(f"{fullness:.1f} full", text, every_s=3600)

    def _on_packets(self, packets: list[Packet]) -> None:
        for packet in (packet for packet in packets if packet.kind == Kind.ACK):
            self._beats_out.publish(convert_control.control_msg(intake.as_beat(packet)))
        for packet in (packet for packet in packets if packet.kind == Kind.DATA):
            new, reply = intake.receive(self._store, packet)
            for reading in new:
                self._readings_out.publish(convert.reading_msg(reading))
            self._radio.send([reply])


def main() -> int:
    return run(FusionCenterNode)


if __name__ == "__main__":
    sys.exit(main())
