"""A head's charge: from its battery driver if that reports, or else counted from its use."""

from dataclasses import asdict, dataclass

from uav_cluster_collect.mission.energy.battery import BatteryGauge, BatteryReport
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.model.scenario import Head

# These four are in shares of a full battery.
SAVE_EVERY = 0.002
SWAPPED = 0.1  # A reported charge this far from the expected one means another battery.
TRUST = 0.03  # In the drain ratio, the models weigh as much as this much measured drain.
MEMORY = 0.3  # After this much counted drain, the evidence so far is halved.
RATIOS = 0.5, 4.0  # The drain ratio's limits. A head that loses more spends it on something else.


@dataclass
class _Books:
    """In shares of a full battery, so that they outlast a change of `battery_j`."""

    left: float = 1.0
    # While the driver has reported: the drain by our own count, and by the gauge.
    counted: float = 0.0
    seen: float = 0.0


class OwnBattery:
    def __init__(self, head: Head, store: Store) -> None:
        self._head, self._store, self._full_j = head, store, head.battery_j or 0.0
        self._books = _Books(**store.note("battery") or {})
        self._saved = self._books.left
        self._gauge = BatteryGauge()
        self._gauged: float | None = None
        self._spent = self._harvested = 0.0  # Since the gauge's last report.

    @property
    def left_j(self) -> float:
        return min(max(self._books.left, 0.0), 1.0) * self._full_j

    @property
    def drain_ratio(self) -> float:
        ratio = (TRUST + self._books.seen) / (TRUST + self._books.counted)
        return min(max(ratio, RATIOS[0]), RATIOS[1])

    def on_rounds(self, count: int) -> None:
        """Add each round's harvest and take its idle cost. Only what is left must fit the pack."""
        for _ in range(count):
            harvested = self._share(self._head.harvest_j)
            self._books.left = min(self._books.left, 1.0) + harvested
            self._harvested += harvested
            self.spend(self._head.idle_j)

    def spend(self, joules: float) -> None:
        self._spent += self._share(joules)
        self._set(self._books.left - self.drain_ratio * self._share(joules))

    def on_report(self, report: BatteryReport, now_s: float) -> None:
        self._gauge.update(report, now_s, on_ground=True)
        if (charge := self._gauge.charge) is None:
            return
        before, books = self._gauged, self._books
        if before is not None and self._shows_the_drain(before, charge):
            books.counted += self._spent
            books.seen += before + self._harvested - charge
            if books.counted > MEMORY:
                books.counted, books.seen = books.counted / 2, books.seen / 2
        self._gauged, self._spent, self._harvested = charge, 0.0, 0.0
        self._set(charge)

    def _shows_the_drain(self, before: float, charge: float) -> bool:
        is_swapped = abs(charge - (before + self._harvested - self._spent)) > SWAPPED + self._spent
        may_have_spilt = self._head.harvest_j > 0 and max(before, charge) >= 1
        return not (is_swapped or may_have_spilt)

    def _share(self, joules: float) -> float:
        return joules / self._full_j if self._full_j else 0.0

    def _set(self, left: float) -> None:
        self._books.left = max(left, 0.0)
        if abs(self._books.left - self._saved) >= SAVE_EVERY:  # Each note is a sync to the disk.
            self._saved = self._books.left
            self._store.write_notes(battery=asdict(self._books))
