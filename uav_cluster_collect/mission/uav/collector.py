"""The UAV's radio: it polls the head below, and unloads at the fusion center."""

import math

from uav_cluster_collect.mission.link.custody import Outbox
from uav_cluster_collect.mission.link.packets import Kind, Packet
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Phase, UavStatus
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV

POLL_S = 0.25


class Collector:
    """Runs on a steady clock: a radio is no faster when a simulation is."""

    def __init__(self, store: Store) -> None:
        self.cargo = Outbox(UAV, store)
        self.emptied: set[tuple[str, int]] = set()  # (head id, round) that have said DONE.
        self._replies: list[Packet] = []
        self._polled = "", -math.inf

    def on_packet(self, packet: Packet) -> None:
        if packet.kind == Kind.DATA:
            self._replies.append(packet.acknowledged(self.cargo.accept(packet.parcels)))
        elif packet.kind == Kind.ACK:
            self.cargo.release(packet.receipts)
        elif packet.kind == Kind.DONE:
            self.emptied.add((packet.sender, packet.round))

    def step(self, status: UavStatus, now_s: float) -> list[Packet]:
        out, self._replies = self._replies, []
        if status.phase == Phase.COLLECTING:
            head_id, polled_s = self._polled
            if head_id != status.head_id or not 0 <= now_s - polled_s < POLL_S:
                self._polled = status.head_id, now_s
                out.append(Packet(Kind.POLL, UAV, status.head_id, status.round))
        elif status.phase in (Phase.UNLOADING, Phase.CHARGING, Phase.READY, Phase.FINISHED):
            self.emptied.clear()
            out += self.cargo.send(FUSION_CENTER, now_s)
        return out
