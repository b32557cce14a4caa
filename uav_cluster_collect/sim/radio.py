"""The radio's meters. They work from true positions, and know nothing of the plan."""

import math
from collections.abc import Container
from dataclasses import replace

from uav_cluster_collect.mission.link.control import Control
from uav_cluster_collect.mission.link.packets import Packet
from uav_cluster_collect.mission.link.wire import bare_bits, drawn_bits
from uav_cluster_collect.mission.messages import Position, Reading
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV

UNUSED_S = 5.0  # How much unused air time a sender can save up.


class RadioMeter:
    """`paying` are the heads whose hand-overs to the UAV count as head energy."""

    def __init__(self, radio: Radio, paying: Container[str] = ()) -> None:
        self._radio, self._paying = radio, paying
        self._sent: set[tuple[str, str, int]] = set()
        self.head_energy_j = 0.0
        self.retry_energy_j = 0.0
        self.member_energy_j = 0.0
        self.handover_energy_j = 0.0
        self.control_packets = 0
        self.control_energy_j = 0.0  # The heads' part alone.

    def count(self, packet: Packet | Control, sender: Position, receiver: Position) -> None:
        if isinstance(packet, Packet) and packet.parcels:
            self._count_data(packet, sender, receiver)
            return
        bits = bare_bits(packet)
        self.control_packets += 1
        if packet.sender not in (UAV, FUSION_CENTER):
            self.control_energy_j += bits * self._send_cost(math.dist(sender, receiver))
        if packet.receiver not in (UAV, FUSION_CENTER):
            self.control_energy_j += bits * self._radio.receive_cost

    def drawn_j(
        self, sent: Packet | Control, sender: Position, receiver: Position
    ) -> dict[str, float]:
        """Return what a message takes from the battery at each end."""
        bits, cost = drawn_bits(sent, self._radio), self._hop_cost(sent, sender, receiver)
        return {sent.sender: bits * cost, sent.receiver: bits * self._radio.receive_cost}

    def _hop_cost(self, sent: Packet | Control, sender: Position, receiver: Position) -> float:
        if sent.receiver != UAV:
            return self._send_cost(math.dist(sender, receiver))
        level_m, height_m = math.dist(sender[:2], receiver[:2]), receiver.z_m - sender.z_m
        return float(self._radio.send_cost(self._radio.handover_m2(level_m, height_m)))

    def _count_data(self, packet: Packet, sender: Position, receiver: Position) -> None:
        for parcel in packet.parcels:
            energy_j = self._energy_j(parcel.reading, sender, receiver)
            if packet.receiver not in (UAV, FUSION_CENTER):
                energy_j += parcel.reading.size_bits * self._radio.receive_cost
            send = packet.sender, parcel.reading.key, parcel.hop_count
            if UAV in (packet.sender, packet.receiver):
                self.handover_energy_j += energy_j
                if packet.sender not in self._paying:
                    continue
                energy_j = parcel.reading.size_bits * self._hop_cost(packet, sender, receiver)
            if send in self._sent:
                self.retry_energy_j += energy_j
            else:
                self._sent.add(send)
                self.head_energy_j += energy_j

    def count_member(self, reading: Reading, head: Position) -> None:
        self.member_energy_j += self._energy_j(reading, reading.position, head)

    def _energy_j(self, reading: Reading, sender: Position, receiver: Position) -> float:
        return reading.size_bits * self._send_cost(math.dist(sender, receiver))

    def _send_cost(self, distance_m: float) -> float:
        return float(self._radio.send_cost(distance_m**2))


class Airtime:
    """The speed of the link from a head to the UAV. What does not fit is lost, and comes again."""

    def __init__(self, link_bps: float) -> None:
        self._link_bps = link_bps
        self._free_s, self._sender = 0.0, ""  # Up to when the air has been used, and by whom.

    def fitting(self, packet: Packet, now_s: float) -> Packet:
        """Return the packet with only those parcels that the link has had time for."""
        if packet.receiver != UAV or not packet.parcels:
            return packet
        # The time since the sender's last try counts as time spent on sending this packet.
        idle_s = UNUSED_S if packet.sender == self._sender else 0.0
        self._free_s, self._sender, count = max(self._free_s, now_s - idle_s), packet.sender, 0
        while count < len(packet.parcels) and self._free_s <= now_s:
            self._free_s += packet.parcels[count].reading.size_bits / self._link_bps
            count += 1
        return replace(packet, parcels=packet.parcels[:count])
