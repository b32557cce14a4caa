"""The radio's meters. They work from true positions, and know nothing of the plan."""

import math

from uav_cluster_collect.mission.link.packets import Kind, Packet
from uav_cluster_collect.mission.messages import Position, Reading
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV


class RadioMeter:
    def __init__(self, radio: Radio) -> None:
        self._radio = radio
        self._sent: set[tuple[str, str, int]] = set()
        self.head_energy_j = 0.0
        self.retry_energy_j = 0.0
        self.member_energy_j = 0.0
        self.handover_energy_j = 0.0
        self.control_packets = 0

    def count_packet(self, packet: Packet, sender: Position, receiver: Position) -> None:
        self.control_packets += packet.kind != Kind.DATA
        for parcel in packet.parcels:
            energy_j = self._energy_j(parcel.reading, sender, receiver)
            if packet.receiver not in (UAV, FUSION_CENTER):
                energy_j += parcel.reading.size_bits * self._radio.receive_cost
            send = packet.sender, parcel.reading.key, parcel.hop_count
            if UAV in (packet.sender, packet.receiver):
                self.handover_energy_j += energy_j
            elif send in self._sent:
                self.retry_energy_j += energy_j
            else:
                self._sent.add(send)
                self.head_energy_j += energy_j

    def count_member(self, reading: Reading, head: Position) -> None:
        self.member_energy_j += self._energy_j(reading, reading.position, head)

    def _energy_j(self, reading: Reading, sender: Position, receiver: Position) -> float:
        return reading.size_bits * float(self._radio.send_cost(math.dist(sender, receiver) ** 2))
