"""Store and forward: a parcel stays with its holder until the next one says that it has it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from uav_cluster_collect.mission.messages import Kind, Packet, Parcel, Receipt

RETRY_S = 1.0
MAX_RETRY_S = 8.0
WINDOW = 64  # Parcels on the air at once.


@dataclass
class Retry:
    """Says when to send again, less and less often, so that a slow receiver is not swamped."""

    due_s: float = -math.inf
    wait_s: float = RETRY_S

    def fire(self, now_s: float) -> bool:
        if now_s < self.due_s:
            return False
        self.due_s, self.wait_s = now_s + self.wait_s, min(2 * self.wait_s, MAX_RETRY_S)
        return True


class Outbox:
    """The parcels that one robot answers for."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._held: dict[str, Parcel] = {}
        self._furthest: dict[str, int] = {}  # The greatest hop count taken, by reading id.
        self._receiver = ""
        self._on_air: dict[str, Retry] = {}

    def __len__(self) -> int:
        return len(self._held)

    def accept(self, parcels: Iterable[Parcel]) -> list[Parcel]:
        """Take the parcels that are not repeats, and return them.

        A reading that returns with a greater hop count is no repeat: the routes have changed, and
        this may be its only copy.
        """
        taken = []
        for parcel in parcels:
            reading_id = parcel.reading.id
            if parcel.hop_count > self._furthest.get(reading_id, -1):
                self._furthest[reading_id] = parcel.hop_count
                self._held[reading_id] = parcel
                self._on_air.pop(reading_id, None)
                taken.append(parcel)
        return taken

    def release(self, receipts: Iterable[Receipt]) -> None:
        for reading_id, hop_count in receipts:
            parcel = self._held.get(reading_id)
            if parcel and parcel.hop_count + 1 == hop_count:
                del self._held[reading_id]
                self._on_air.pop(reading_id, None)

    def send(self, receiver: str, now_s: float, plan_id: int | None = None) -> list[Packet]:
        """Return what is due on the air.

        With a `plan_id`, parcels that a newer plan has moved are held back. Each plan's routes are
        free of loops, so no parcel can circle between two plans.
        """
        if receiver != self._receiver:
            self._receiver, self._on_air = receiver, {}
        due = []
        for reading_id, parcel in self._held.items():
            if plan_id is not None and parcel.plan_id > plan_id:
                continue
            if reading_id not in self._on_air and len(self._on_air) >= WINDOW:
                continue
            if self._on_air.setdefault(reading_id, Retry()).fire(now_s):
                moved_by = parcel.plan_id if plan_id is None else plan_id
                due.append(replace(parcel, hop_count=parcel.hop_count + 1, plan_id=moved_by))
        return [Packet(Kind.DATA, self._address, receiver, parcels=tuple(due))] if due else []
