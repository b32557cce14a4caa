"""What a cluster head does: task its members, forward, relay, and hand over to the UAV."""

import math
from collections import defaultdict
from dataclasses import replace

from uav_cluster_collect.mission.link.custody import Outbox, Retry
from uav_cluster_collect.mission.link.packets import Kind, Packet, Parcel
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import (
    MAX_ID_BYTES,
    MAX_PAYLOAD_BYTES,
    Acceptance,
    Position,
    Reading,
    Route,
    SensingTask,
    Verdict,
)
from uav_cluster_collect.model.scenario import UAV, Head

SENSING_RADIUS_M = 1.5
OVERHEAD_S = 2.0  # How long after its last poll the UAV counts as overhead.
PATIENCE_S = (
    10.0  # After this long with nothing new, a round's missing readings are not waited for.
)
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def member_ids(count: int) -> list[str]:
    return [f"m{number}" for number in range(1, count + 1)]


class ClusterHead:
    """Feed it events, and after each one, and now and then, send what `step` returns."""

    def __init__(self, head: Head, members: int, store: Store) -> None:
        self._head, self._store = head, store
        self._members = member_ids(members)
        self.outbox = Outbox(head.id, store)
        self._replies: list[Packet] = []
        # By head, for this round: the readings that have come by, and how many there are to be.
        self._seen: dict[tuple[str, int], set[str]] = defaultdict(set)
        self._batch_size: dict[tuple[str, int], int] = {}
        self._news_s: float | None = None
        self._polled_s = -math.inf
        self._poll_round: int | None = None

        self.route: Route | None = None
        self._tasks: dict[str, tuple[SensingTask, Retry]] = {}
        if saved := store.note("route"):
            self.route = Route(**saved | {key: tuple(saved[key]) for key in ("hops", "sources")})
            self._ask(self.route.round, store.note("asked"))

    def on_route(self, route: Route) -> None:
        if self.route and route.plan_id <= self.route.plan_id:
            return
        if not self.route or route.round != self.route.round:
            # The plan's id keeps readings apart even if the count of rounds starts again.
            self._ask(
                route.round, {f"{route.plan_id}/{member}": member for member in self._members}
            )
            self._news_s = None
            for table in (self._seen, self._batch_size):
                for batch in [batch for batch in table if batch[1] != route.round]:
                    del table[batch]
        self.route = route
        self._save()

    def on_reading(self, reading: Reading) -> Acceptance:
        reading = replace(reading, head_id=self._head.id)
        if fault := _fault_of(reading):
            return Acceptance(reading.id, Verdict.INVALID, fault)
        asked = reading.id in self._tasks
        if not self._take([Parcel(reading, batch_size=len(self._members) if asked else 0)]):
            return Acceptance(reading.id, Verdict.FULL, self._store.trouble)
        if asked:
            del self._tasks[reading.id]
            self._save()
        return Acceptance(reading.id, Verdict.STORED)

    def on_packet(self, packet: Packet, now_s: float) -> None:
        if packet.kind == Kind.DATA:
            self._replies.append(packet.acknowledged(self._take(list(packet.parcels))))
        elif packet.kind == Kind.ACK:
            self.outbox.release(packet.receipts)
        elif packet.kind == Kind.POLL:
            self._polled_s, self._poll_round = now_s, packet.round

    def step(self, now_s: float) -> list[Packet | SensingTask]:
        self._news_s = now_s if self._news_s is None else min(self._news_s, now_s)
        out: list[Packet | SensingTask] = [*self._replies]
        self._replies.clear()
        out += [task for task, retry in self._tasks.values() if retry.fire(now_s)]
        if 0 <= now_s - self._polled_s < OVERHEAD_S:
            out += self.outbox.send(UAV, now_s)
            patient = now_s - self._news_s < PATIENCE_S
            if (
                self._poll_round
                and not self.outbox
                and (not patient or self._has_all(self._poll_round))
            ):
                out.append(Packet(Kind.DONE, self._head.id, UAV, self._poll_round))
                self._poll_round = None
        elif self.route and self.route.hops:
            out += self.outbox.send(self.route.hops[0], now_s, self.route.plan_id)
        return out

    def _ask(self, round_: int, members: dict[str, str]) -> None:
        """Spread the members on a circle, turned each round so that they sense new ground."""
        self._tasks = {}
        for reading_id, member in members.items():
            angle = math.tau * int(member[1:]) / max(1, len(self._members)) + round_ * _GOLDEN_ANGLE
            offset = Position(
                SENSING_RADIUS_M * math.cos(angle), SENSING_RADIUS_M * math.sin(angle)
            )
            bits = self._head.data_bits / max(1, len(self._members))
            task = SensingTask(reading_id, self._head.id, member, round_, offset, bits)
            self._tasks[reading_id] = task, Retry()

    def _save(self) -> None:
        asked = {reading_id: task.member_id for reading_id, (task, _) in self._tasks.items()}
        self._store.write_notes(route=vars(self.route), asked=asked)

    def _take(self, parcels: list[Parcel]) -> list[Parcel]:
        taken = self.outbox.accept(parcels)
        for parcel in taken:
            batch = parcel.reading.head_id, parcel.reading.round
            if parcel.batch_size and parcel.reading.id not in self._seen[batch]:
                self._seen[batch].add(parcel.reading.id)
                self._batch_size[batch], self._news_s = parcel.batch_size, None
        return taken

    def _has_all(self, round_: int) -> bool:
        if not self.route or self.route.round != round_ or self._tasks:
            return False
        batches = [(head, round_) for head in self.route.sources if self._members]
        return all(len(self._seen[b]) >= self._batch_size.get(b, math.inf) for b in batches)


def _fault_of(reading: Reading) -> str:
    if (
        not 0 < len(reading.id.encode()) <= MAX_ID_BYTES
        or len(reading.member_id.encode()) > MAX_ID_BYTES
    ):
        return f"an id must have from 1 to {MAX_ID_BYTES} bytes"
    if len(reading.payload) > MAX_PAYLOAD_BYTES:
        return f"the payload has {len(reading.payload):,} bytes; the limit is {MAX_PAYLOAD_BYTES:,}"
    return "" if 0 <= reading.size_bits < math.inf else "size_bits must be finite, and at least 0"
