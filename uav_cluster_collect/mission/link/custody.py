"""Store and forward: a parcel stays on its holder's disk until the next one has it on its own.

Of all the copies of a reading, one with the greatest hop count is only ever let go for a receipt of
a greater one. So some copy always exists, whatever is lost, repeated or reordered.
"""

import math
from collections import OrderedDict
from collections.abc import Iterable
from dataclasses import dataclass, replace

from uav_cluster_collect.mission.link.packets import Kind, Packet, Parcel, Receipt
from uav_cluster_collect.mission.link.store import ROW_BYTES, Store
from uav_cluster_collect.mission.messages import MAX_PAYLOAD_BYTES

RETRY_S = 1.0
MAX_RETRY_S = 4.0
WINDOW = 64  # Parcels on the air at once.
REMEMBERED = 4096  # Parcels passed on. A repeat of an older one travels again, and does no harm.


@dataclass
class Retry:
    """Says when to send again, less and less often, so that a slow receiver is not swamped."""

    due_s: float = -math.inf
    wait_s: float = RETRY_S

    def fire(self, now_s: float) -> bool:
        if 0 < self.due_s - now_s <= MAX_RETRY_S:  # Or else it is due, or the clock has gone back.
            return False
        self.due_s, self.wait_s = now_s + self.wait_s, min(2 * self.wait_s, MAX_RETRY_S)
        return True


class Outbox:
    """The parcels that one robot answers for."""

    def __init__(self, address: str, store: Store) -> None:
        self._address, self._store = address, store
        self._held = OrderedDict(store.index())
        self._passed: OrderedDict[str, int] = OrderedDict()
        self._receiver = ""
        self._on_air: dict[str, Retry] = {}

    def __len__(self) -> int:
        return len(self._held)

    def accept(self, parcels: Iterable[Parcel]) -> list[Parcel]:
        """Return the parcels that may be acknowledged: those now stored, and repeats.

        A reading that returns with a greater hop count is no repeat: the routes have changed, and
        this may be its only copy.
        """
        offered = sorted(parcels, key=lambda parcel: parcel.hop_count)
        for parcel in self._store.put(p for p in offered if not self._has_had(p)):
            self._held[parcel.reading.key] = parcel.hop_count, parcel.plan_id
            self._on_air.pop(parcel.reading.key, None)
        return [parcel for parcel in offered if self._has_had(parcel)]

    def release(self, receipts: Iterable[Receipt]) -> None:
        keys = [
            key
            for key, hops in set(receipts)
            if key in self._held and self._held[key][0] + 1 == hops
        ]
        if keys and self._store.remove(keys):
            for key in keys:
                self._passed[key] = self._held.pop(key)[0]
                self._on_air.pop(key, None)
            while len(self._passed) > REMEMBERED:
                self._passed.popitem(last=False)

    def send(self, receiver: str, now_s: float, plan_id: int | None = None) -> list[Packet]:
        """Return what is due on the air.

        With a `plan_id`, parcels that a newer plan has moved are held back. Each plan's routes are
        free of loops, so no parcel can circle between two plans.
        """
        if receiver != self._receiver:
            self._receiver, self._on_air = receiver, {}
        for key, (_, moved_by) in self._held.items():
            if len(self._on_air) >= WINDOW:
                break
            if plan_id is None or moved_by <= plan_id:
                self._on_air.setdefault(key, Retry())

        # A packet is lost whole if any of its fragments is, so packets are kept small.
        loads: list[list[Parcel]] = []
        room = 0
        for parcel in (
            self._store.get(key) for key, retry in self._on_air.items() if retry.fire(now_s)
        ):
            size = len(parcel.reading.payload) + ROW_BYTES
            if size > room:
                loads.append([])
                room = MAX_PAYLOAD_BYTES
            room -= size
            moved_by = parcel.plan_id if plan_id is None else plan_id
            loads[-1].append(replace(parcel, hop_count=parcel.hop_count + 1, plan_id=moved_by))
        return [Packet(Kind.DATA, self._address, receiver, parcels=tuple(load)) for load in loads]

    def _has_had(self, parcel: Parcel) -> bool:
        key = parcel.reading.key
        return parcel.hop_count <= (
            self._held[key][0] if key in self._held else self._passed.get(key, -1)
        )
