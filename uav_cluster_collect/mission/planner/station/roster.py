"""What the ground station has been told: each head's last report, and who hears whom."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from uav_cluster_collect.mission.link.control import Report


@dataclass
class Entry:
    """What is known of one head."""

    report: Report | None = None
    by_uav: bool = False
    heard_s: float = -math.inf
    missed_by: set[str] = field(default_factory=set)  # The robots that have asked it in vain.
    suspect: bool = False  # It was missed, and nothing has shown since that it is alive.
    # The round of the UAV's last visit, and whether the head answered.
    visit: tuple[int, bool] = 0, False


class Roster:
    """`is_live` once any head has ever answered.

    Until then the heads' silence says nothing, since the planner may be running on a bag.
    """

    def __init__(self, head_ids: Iterable[str], *, is_live: bool) -> None:
        self.is_live = is_live
        self.heads = {head_id: Entry() for head_id in head_ids}
        self._unanswered: dict[str, set[str]] = {}  # By who has asked.

    def go_live(self) -> None:
        self.is_live = True
        for entry in self.heads.values():
            entry.suspect |= bool(entry.missed_by)

    def on_report(self, report: Report, now_s: float, *, by_uav: bool) -> bool:
        """Return whether the report is newer than the last of its head."""
        if not (entry := self.heads.get(report.head_id)):
            return False
        # A head that has lost its store counts from nothing again.
        starts_anew = not (report.serial or by_uav)
        if entry.report and report.rank <= entry.report.rank and not starts_anew:
            return False
        entry.report, entry.by_uav, entry.heard_s, entry.suspect = report, by_uav, now_s, False
        self.on_unanswered(report.head_id, report.unanswered)
        return True

    def on_unanswered(self, asker: str, names: Iterable[str]) -> bool:
        """Take all that `asker` has no answer from, and return whether that has changed."""
        before, now = self._unanswered.get(asker, set()), set(names)
        self._unanswered[asker] = now
        for name in (now - before) & self.heads.keys():
            entry = self.heads[name]
            entry.missed_by.add(asker)
            entry.suspect |= self.is_live
        for name in (before - now) & self.heads.keys():
            entry = self.heads[name]
            entry.missed_by.discard(asker)
            entry.suspect &= bool(entry.missed_by)
        return now != before

    def on_visit(self, name: str, round_: int, *, answered: bool) -> None:
        entry = self.heads[name]
        if entry.visit != (round_, answered):  # The UAV tells of a visit more than once.
            entry.visit, entry.suspect = (round_, answered), not answered

    def cuts(self) -> frozenset[tuple[str, str]]:
        """Return each pair of a robot and a neighbour that does not answer it."""
        return frozenset((a, b) for a, names in self._unanswered.items() for b in names)

    def relays(self) -> frozenset[str]:
        return frozenset(name for name, e in self.heads.items() if e.report and not e.suspect)
