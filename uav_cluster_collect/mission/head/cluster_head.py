"""What a cluster head does: task its members, forward, relay, and hand over to the UAV."""

import math
from collections import defaultdict
from dataclasses import replace

from uav_cluster_collect.mission.head.liaison import Liaison
from uav_cluster_collect.mission.head.own_battery import OwnBattery
from uav_cluster_collect.mission.head.sensing import Sensing
from uav_cluster_collect.mission.link.control import MOST_MADE_UP, Control, Report
from uav_cluster_collect.mission.link.custody import Outbox
from uav_cluster_collect.mission.link.packets import Kind, Packet, Parcel
from uav_cluster_collect.mission.link.post import with_probes
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.link.wire import drawn_bits
from uav_cluster_collect.mission.messages import (
    MAX_ID_BYTES,
    MAX_PAYLOAD_BYTES,
    Acceptance,
    Position,
    Reading,
    Route,
    SensingTask,
    Verdict,
    ground,
)
from uav_cluster_collect.mission.poses import MOVED_M, Track
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV, Head, Scenario

OVERHEAD_S = 2.0  # How long after its last poll the UAV counts as overhead.
PATIENCE_S = 10.0  # After this long with nothing new, missing readings are not waited for.
# A head with no uplink calls the NEARBY nearest heads, ever more rarely, down to once in CALL_S. If
# the scenario gives the head no place, the ground station cannot look for it, so it calls more
# often.
NEARBY, CALL_S, UNPLACED_CALL_S = 8, 600.0, 10.0
MISTAKABLE = (
    "it has no stamp, and so cannot be told from an earlier reading with the same id and payload, "
    "from another round or place; give it a stamp, or a new id"
)

Outgoing = Packet | Control | SensingTask


class ClusterHead:
    """Feed it events, and after each one, and now and then, send what `step` returns."""

    def __init__(
        self, head: Head, members: int, store: Store, field: Scenario | None = None
    ) -> None:
        self._head, self._store, self._field = head, store, field
        self._sensing = Sensing(head, members, store)
        call_s = CALL_S if head.position else UNPLACED_CALL_S
        self._liaison = Liaison(head.id, store, self.nearby, call_s)
        self.outbox = Outbox(head.id, store)
        self.battery = None if head.battery_j is None else OwnBattery(head, store)
        self._places = {h.id: h.position for h in field.heads} if field and self.battery else {}
        self._replies: list[Packet] = []
        # By head, for this round: the readings that have come by, and how many there are to be.
        self._seen: dict[tuple[str, int], set[str]] = defaultdict(set)
        self._batch_size: dict[tuple[str, int], int] = {}
        # When the last new reading came. None until the next step sets it.
        self._news_s: float | None = None
        self._polled_s = -math.inf
        self._poll_round: int | None = None
        self._track: Track | None = None
        self._pose_holds = False

        self.route: Route | None = None
        if saved := store.note("route"):
            self.route = Route(**saved | {key: tuple(saved[key]) for key in ("hops", "sources")})

    @property
    def next_hop(self) -> str:
        """Where the head's data goes now. Empty if the head waits for the UAV."""
        route = self.route
        return self._liaison.next_hop(route.hops[0], route.plan_id) if route and route.hops else ""

    def nearby(self) -> list[str]:
        """Return the robots that may be in range, by the scenario: the fusion center first."""
        if not (field := self._field):
            return []
        here = self._track.position(self._track.heard_s) if self._track else self._head.position
        places = {FUSION_CENTER: field.fusion_center} | {h.id: h.position for h in field.heads}
        del places[self._head.id]
        away_m = {name: here.distance_m(at) for name, at in places.items() if here and at}
        known = sorted(away_m, key=lambda name: (name != FUSION_CENTER, away_m[name]))
        in_range = [name for name in known[: NEARBY + 1] if field.radio.reaches(away_m[name])]
        return in_range + [name for name in places if name not in away_m]

    def on_route(self, route: Route) -> None:
        if self.route and route.plan_id <= self.route.plan_id:
            return
        counts_anew = self.route is not None and route.round < self.route.round
        if route.round > self._sensing.round or counts_anew:
            self._begin(route.round, route.plan_id)
            self._polled_s = -math.inf  # The UAV that polled in an earlier round has gone.
        self.route = route
        self._store.write_notes(route=vars(route))

    def on_pose(self, at: Position, now_s: float) -> None:
        if self._track:
            self._track.update(ground(at), now_s)
        else:
            self._track = Track(ground(at), now_s, MOVED_M)

    def on_holds(self, holds: bool) -> None:
        self._pose_holds = holds

    def on_reading(self, reading: Reading) -> Acceptance:
        reading, sensing = replace(reading, head_id=self._head.id), self._sensing
        if fault := _fault_of(reading):
            return Acceptance(reading.id, Verdict.INVALID, fault)
        if not reading.stamp_ns and self._store.is_mistakable(reading):
            return Acceptance(reading.id, Verdict.INVALID, MISTAKABLE)
        asked = reading.id in sensing.tasks
        if not self._take([Parcel(reading, batch_size=len(sensing.members) if asked else 0)]):
            return Acceptance(reading.id, Verdict.FULL, self._store.trouble)
        if asked:
            sensing.on_answered(reading.id)
            # A head with no next hop may be left with its readings, which the planner must know.
            if not (sensing.tasks or self.next_hop):
                self._liaison.reporter.owed = True
        return Acceptance(reading.id, Verdict.STORED)

    def on_packet(self, packet: Packet, now_s: float) -> None:
        self._pay_for(packet)
        self._liaison.post.on_word(packet.sender, now_s)
        if packet.kind == Kind.DATA:
            self._take(list(packet.parcels))
            self._replies.append(self.outbox.acknowledge(packet))
        elif packet.kind == Kind.ACK:
            self.outbox.on_ack(packet)
        elif packet.kind == Kind.POLL:
            if self._liaison.needs_the_uav and not self._is_overhead(now_s):
                self._liaison.reporter.owed = True
            self._polled_s, self._poll_round = now_s, packet.round
            if packet.round > self._sensing.round:
                self._begin(packet.round, self.route.plan_id if self.route else 0)

    def on_control(self, control: Control, now_s: float) -> None:
        self._pay_for(control)
        if self._liaison.on_control(control, now_s) and self._liaison.order.plan_id:
            self.on_route(self._liaison.order.route)

    def step(self, now_s: float) -> list[Outgoing]:
        self._news_s = now_s if self._news_s is None else min(self._news_s, now_s)
        replies, self._replies = self._replies, []
        overhead = self._is_overhead(now_s)
        controls = self._liaison.step(self._report(now_s), now_s, uav_overhead=overhead)
        data = self._hand_over(now_s, now_s - self._news_s) if overhead else self._forward(now_s)
        on_air = [*with_probes(controls), *data]
        for each in (*replies, *on_air):
            self._pay_for(each)
        return [*replies, *self._sensing.due(now_s), *on_air]

    def _pay_for(self, message: Packet | Control) -> None:
        """Take a message, sent or received, off the battery, by the scenario's radio model."""
        if not (self.battery and (field := self._field)):
            return
        radio, cost = field.radio, field.radio.receive_cost
        if message.receiver == UAV:
            hop_m2 = radio.handover_m2(self._liaison.order.handover_m, field.uav.altitude_m)
            cost = float(radio.send_cost(hop_m2))
        elif message.sender == self._head.id:
            here = self._track.last_said if self._track else self._head.position
            there = self._places.get(message.receiver, field.fusion_center)
            cost = float(radio.send_cost(here.distance_m(there) ** 2 if here and there else 0.0))
        self.battery.spend(cost * drawn_bits(message, radio))

    def _is_overhead(self, now_s: float) -> bool:
        return 0 <= now_s - self._polled_s < OVERHEAD_S

    def _hand_over(self, now_s: float, waited_s: float) -> list[Packet]:
        out, round_ = self.outbox.send(UAV, now_s), self._poll_round
        if round_ and not self.outbox and (waited_s >= PATIENCE_S or self._has_all(round_)):
            out.append(Packet(Kind.DONE, self._head.id, UAV, round_))
            self._poll_round = None
        return out

    def _forward(self, now_s: float) -> list[Packet]:
        if not (self.route and self.outbox and (next_hop := self.next_hop)):
            return []
        if out := self.outbox.send(next_hop, now_s, self.route.plan_id):
            self._liaison.post.neighbours.expect(next_hop, now_s)
        return out

    def _report(self, now_s: float) -> Report:
        next_hop, liaison = self.next_hop, self._liaison
        at = self._track.position(now_s, holds=self._pose_holds) if self._track else None
        neighbours, in_use = liaison.post.neighbours, {liaison.order.uplink, next_hop} - {UAV}
        return Report(
            head_id=self._head.id,
            serial=liaison.serial,
            plan_id=self.route.plan_id if self.route else 0,
            round=self._sensing.round,
            next_hop=next_hop,
            x_m=at.x_m if at else math.nan,
            y_m=at.y_m if at else math.nan,
            backlog_bits=self._store.bits,
            energy_j=self.battery.left_j if self.battery else math.nan,
            drain_ratio=self.battery.drain_ratio if self.battery else 1.0,
            answering=tuple(neighbours.answering(in_use, now_s)),
            unanswered=tuple(sorted(neighbours.unanswered)),
        )

    def _begin(self, round_: int, plan_id: int) -> None:
        if self.battery:
            passed = round_ - self._sensing.round if self._sensing.round else 1
            self.battery.on_rounds(min(max(passed, 1), MOST_MADE_UP))
        self._sensing.begin(round_, plan_id)
        self._news_s = None
        for table in (self._seen, self._batch_size):
            for batch in [batch for batch in table if batch[1] != round_]:
                del table[batch]

    def _take(self, parcels: list[Parcel]) -> list[Parcel]:
        taken = self.outbox.accept(parcels)
        for parcel in taken:
            batch = parcel.reading.head_id, parcel.reading.round
            if parcel.batch_size and parcel.reading.id not in self._seen[batch]:
                self._seen[batch].add(parcel.reading.id)
                self._batch_size[batch], self._news_s = parcel.batch_size, None
        return taken

    def _has_all(self, round_: int) -> bool:
        """Whether all of this round's readings have come: the head's own, and those it relays."""
        if not self.route or self.route.round != round_ or not self._sensing.is_done:
            return False
        batches = [(head, round_) for head in self.route.sources if self._sensing.members]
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
