"""The UAV's radio: it polls the head below, and unloads at the fusion center."""

import math

from uav_cluster_collect.mission.link.control import Control
from uav_cluster_collect.mission.link.custody import Outbox
from uav_cluster_collect.mission.link.packets import Kind, Packet
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Phase, UavStatus
from uav_cluster_collect.mission.uav.collection.courier import Courier
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV

POLL_S = 0.25


class Collector:
    """Its times are real ones, since a radio is no faster when a simulation is."""

    def __init__(self, store: Store) -> None:
        self.cargo, self.courier = Outbox(UAV, store), Courier()
        self.heard: set[str] = set()  # The robots that have said anything in this flight.
        self.emptied: set[tuple[str, int]] = set()  # (head id, round) that have said DONE.
        self._replies: list[Packet] = []
        self._polled = "", -math.inf  # Which head was last polled, and when.

    def on_control(self, control: Control) -> None:
        self.heard.add(control.sender)
        self.courier.on_control(control)

    def on_packet(self, packet: Packet) -> None:
        self.heard.add(packet.sender)
        if packet.kind == Kind.DATA:
            self.cargo.accept(packet.parcels)
            self._replies.append(self.cargo.acknowledge(packet))
        elif packet.kind == Kind.ACK:
            self.cargo.on_ack(packet)
        elif packet.kind == Kind.DONE:
            self.emptied.add((packet.sender, packet.round))

    def step(self, status: UavStatus, now_s: float) -> list[Packet | Control]:
        below = status.head_id if status.phase == Phase.COLLECTING else ""
        out: list[Packet | Control] = [
            *self._replies,
            *self.courier.step(below, status.plan_id, now_s),
        ]
        self._replies = []
        if status.phase == Phase.READY:
            self.courier.reports = ()
        if status.phase == Phase.COLLECTING:
            head_id, polled_s = self._polled
            if head_id != status.head_id or not 0 <= now_s - polled_s < POLL_S:
                self._polled = status.head_id, now_s
                out.append(Packet(Kind.POLL, UAV, status.head_id, status.round))
        elif status.phase in (Phase.UNLOADING, Phase.CHARGING, Phase.READY, Phase.FINISHED):
            self.emptied.clear()
            self.heard.clear()
            out += self.cargo.send(FUSION_CENTER, now_s)
        return out
