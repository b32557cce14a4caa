"""Store and forward: a parcel stays on its holder's disk until the next holder has stored it.

Each hop adds 1 to a copy's hop count, and a holder deletes its copy only for a receipt with a
greater count. So some copy always exists, whatever is lost, repeated or reordered.
"""

from collections import OrderedDict
from collections.abc import Iterable
from dataclasses import replace

from uav_cluster_collect.mission.link.backoff import Backoff
from uav_cluster_collect.mission.link.packets import ASKING, Kind, Packet, Parcel, Receipt
from uav_cluster_collect.mission.link.store import ROW_BYTES, Store
from uav_cluster_collect.mission.messages import MAX_PAYLOAD_BYTES
from uav_cluster_collect.model.scenario import UAV

WINDOW = 64  # Parcels on the air at once.
REMEMBERED = 4096  # Parcels passed on. A repeat of an older one travels again, which is harmless.
QUICK_REPEATS = 4  # So many waits for a receipt are short, before they begin to double.
ASK_S, QUICK_ASKS = 0.25, 16
ASKS_IN_VAIN = 32  # After so many questions the data is repeated, in case replies cannot come.


class Outbox:
    """The parcels that one robot answers for.

    When no receipt comes, it may be the receipt that was lost. So a head asks before it repeats the
    data. That costs a few bytes, and the data is then sent only as often as it needs to arrive.
    Hovering costs more than a repeat, so on the UAV's links data is repeated without asking.
    """

    def __init__(self, address: str, store: Store) -> None:
        self._address, self._store = address, store
        self._held = OrderedDict(store.index())
        self._passed: OrderedDict[str, int] = OrderedDict()
        self._turn_to("")

    def _turn_to(self, receiver: str) -> None:
        self._receiver = receiver
        self._on_air: dict[str, Backoff] = {}  # Each with the wait for its receipt.
        self._to_send: dict[str, None] = {}  # Those of `_on_air` to send now, in order.
        self._in_doubt: dict[str, None] = {}  # Those of `_on_air` whose receipt is overdue.
        self._asked: set[str] = set()
        self._asking = Backoff(ASK_S, QUICK_ASKS)

    def __len__(self) -> int:
        return len(self._held)

    @property
    def bits(self) -> float:
        return self._store.bits

    def accept(self, parcels: Iterable[Parcel]) -> list[Parcel]:
        """Return the parcels that may be acknowledged: those now stored, and repeats.

        A reading that returns with a greater hop count is no repeat: the routes have changed, and
        this may be its only copy.
        """
        offered = sorted(parcels, key=lambda parcel: parcel.hop_count)
        for parcel in self._store.put(p for p in offered if not self._has_had(p.receipt)):
            self._held[parcel.reading.key] = parcel.hop_count, parcel.plan_id
            self._forget(parcel.reading.key)
        return [parcel for parcel in offered if self._has_had(parcel.receipt)]

    def acknowledge(self, data: Packet) -> Packet:
        """Return the answer to a DATA packet whose parcels `accept` has seen."""
        return data.acknowledged(filter(self._has_had, data.wanted))

    def on_ack(self, ack: Packet) -> None:
        self.release(ack.receipts)
        if ack.sender == self._receiver and (ack.answers_a_question or not self._in_doubt):
            self._end_asking()

    def release(self, receipts: Iterable[Receipt]) -> None:
        keys = [
            key
            for key, hops in set(receipts)
            if key in self._held and self._held[key][0] + 1 == hops
        ]
        if keys and self._store.remove(keys):
            for key in keys:
                self._passed[key] = self._held.pop(key)[0]
                self._forget(key)
            while len(self._passed) > REMEMBERED:
                self._passed.popitem(last=False)

    def send(self, receiver: str, now_s: float, plan_id: int | None = None) -> list[Packet]:
        """Return what is due on the air.

        With a `plan_id`, parcels that a newer plan has moved are held back. Each plan's routes are
        free of loops, so no parcel can circle between two plans.
        """
        if receiver != self._receiver:
            self._turn_to(receiver)
        for key, (_, moved_by) in self._held.items():
            if len(self._on_air) >= WINDOW:
                break
            if key not in self._on_air and (plan_id is None or moved_by <= plan_id):
                self._on_air[key], self._to_send[key] = Backoff(quick=QUICK_REPEATS), None
        for key, wait in self._on_air.items():
            if key not in self._to_send and wait.is_due(now_s):
                late = self._to_send if UAV in (self._address, receiver) else self._in_doubt
                late[key] = None
        return [*self._question(now_s), *self._data(now_s, plan_id)]

    def _question(self, now_s: float) -> list[Packet]:
        if not (self._in_doubt and self._asking.fire(now_s)):
            return []
        if self._asking.fired % ASKS_IN_VAIN == 0:
            self._to_send, self._in_doubt = self._to_send | self._in_doubt, {}
            return []
        self._asked = set(self._in_doubt)
        wanted = tuple(Receipt(key, self._held[key][0] + 1) for key in self._in_doubt)
        return [Packet(Kind.DATA, self._address, self._receiver, ASKING, receipts=wanted)]

    def _end_asking(self) -> None:
        """The answer has come. Send again each parcel that we asked about and still hold."""
        for key in [key for key in self._in_doubt if key in self._asked]:
            self._to_send[key] = self._in_doubt.pop(key)
        self._asked, self._asking = set(), Backoff(ASK_S, QUICK_ASKS)

    def _data(self, now_s: float, plan_id: int | None) -> list[Packet]:
        # A packet is lost whole if any of its fragments is, so packets are kept small.
        loads: list[list[Parcel]] = []
        room = 0
        for key in self._to_send:
            self._on_air[key].fire(now_s)
            parcel = self._store.get(key)
            size = len(parcel.reading.payload) + ROW_BYTES
            if size > room:
                loads.append([])
                room = MAX_PAYLOAD_BYTES
            room -= size
            moved_by = parcel.plan_id if plan_id is None else plan_id
            loads[-1].append(replace(parcel, hop_count=parcel.hop_count + 1, plan_id=moved_by))
        self._to_send = {}
        sender, receiver = self._address, self._receiver
        return [Packet(Kind.DATA, sender, receiver, parcels=tuple(load)) for load in loads]

    def _forget(self, key: str) -> None:
        for table in (self._on_air, self._to_send, self._in_doubt):
            table.pop(key, None)

    def _has_had(self, copy: Receipt) -> bool:
        key = copy.key
        return copy.hop_count <= (
            self._held[key][0] if key in self._held else self._passed.get(key, -1)
        )
