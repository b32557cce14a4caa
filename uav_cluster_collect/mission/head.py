"""What a cluster head does: task its members, forward, relay, and hand over to the UAV."""

import math
from collections import defaultdict

from uav_cluster_collect.mission.custody import Outbox, Retry
from uav_cluster_collect.mission.messages import (
    Kind,
    Packet,
    Parcel,
    Position,
    Reading,
    Route,
    SensingTask,
)
from uav_cluster_collect.model.scenario import UAV, Head

SENSING_RADIUS_M = 1.5
OVERHEAD_S = 2.0  # How long after its last poll the UAV counts as overhead.
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def member_ids(count: int) -> list[str]:
    return [f"m{number}" for number in range(1, count + 1)]


class ClusterHead:
    """Feed it events, and after each one, and now and then, send what `step` returns."""

    def __init__(self, head: Head, members: int) -> None:
        self._head = head
        self._members = member_ids(members)
        self._route: Route | None = None
        self._outbox = Outbox(head.id)
        self._replies: list[Packet] = []
        self._tasks: dict[str, tuple[SensingTask, Retry]] = {}
        # By (head id, round): the readings that have come by, and how many there are to be.
        self._seen: dict[tuple[str, int], set[str]] = defaultdict(set)
        self._batch_size: dict[tuple[str, int], int] = {}
        self._polled_s = -math.inf
        self._poll_round: int | None = None

    def on_route(self, route: Route) -> None:
        if self._route and route.plan_id <= self._route.plan_id:
            return
        if not self._route or route.round > self._route.round:
            self._task_members(route.round)
        self._route = route

    def on_reading(self, reading: Reading) -> None:
        asked = self._tasks.pop(reading.id, None)
        self._take([Parcel(reading, batch_size=len(self._members) if asked else 0)])

    def on_packet(self, packet: Packet, now_s: float) -> None:
        if packet.kind == Kind.DATA:
            self._take(list(packet.parcels))
            self._replies.append(packet.acknowledged())
        elif packet.kind == Kind.ACK:
            self._outbox.release(packet.receipts)
        elif packet.kind == Kind.POLL:
            self._polled_s, self._poll_round = now_s, packet.round

    def step(self, now_s: float) -> list[Packet | SensingTask]:
        out: list[Packet | SensingTask] = [*self._replies]
        self._replies.clear()
        out += [task for task, retry in self._tasks.values() if retry.fire(now_s)]
        if now_s - self._polled_s < OVERHEAD_S:
            out += self._outbox.send(UAV, now_s)
            if self._poll_round is not None and self._has_handed_over(self._poll_round):
                out.append(Packet(Kind.DONE, self._head.id, UAV, self._poll_round))
                self._poll_round = None
        elif self._route and self._route.hops:
            out += self._outbox.send(self._route.hops[0], now_s, self._route.plan_id)
        return out

    def _task_members(self, round_: int) -> None:
        """Spread the members on a circle, turned each round so that they sense new ground."""
        for index, member in enumerate(self._members):
            angle = math.tau * index / len(self._members) + round_ * _GOLDEN_ANGLE
            task = SensingTask(
                reading_id=f"{self._head.id}/{round_}/{member}",
                head_id=self._head.id,
                member_id=member,
                round=round_,
                offset=Position(
                    SENSING_RADIUS_M * math.cos(angle), SENSING_RADIUS_M * math.sin(angle)
                ),
                size_bits=self._head.data_bits / len(self._members),
            )
            self._tasks[task.reading_id] = task, Retry()

    def _take(self, parcels: list[Parcel]) -> None:
        for parcel in self._outbox.accept(parcels):
            if parcel.batch_size:
                batch = parcel.reading.head_id, parcel.reading.round
                self._seen[batch].add(parcel.reading.id)
                self._batch_size[batch] = parcel.batch_size

    def _has_handed_over(self, round_: int) -> bool:
        if not self._route or self._route.round < round_ or self._outbox:
            return False
        batches = [(head, round_) for head in (self._head.id, *self._route.sources)]
        return all(len(self._seen[b]) >= self._batch_size.get(b, math.inf) for b in batches)
