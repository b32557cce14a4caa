"""How far the UAV has got with its tour, and with the head below it."""

import logging
import math
from collections.abc import Callable, Container
from dataclasses import dataclass, field
from itertools import takewhile

from uav_cluster_collect.mission.messages import Tour, ground
from uav_cluster_collect.model.itinerary import Waypoint

log = logging.getLogger(__name__)


def visits_in(tour: Tour) -> list[Waypoint]:
    stops = zip(tour.waypoints, tour.head_ids, tour.hold_s, strict=True)
    return [Waypoint(ground(at), head_id, hold_s) for at, head_id, hold_s in stops]


@dataclass
class Visits:
    """One round's visits."""

    plan_id: int = 0
    coming: list[Waypoint] = field(default_factory=list)  # The present one first.
    collected: list[str] = field(default_factory=list)
    answered: dict[str, bool] = field(default_factory=dict)  # For each head that was visited.

    def change_to(
        self, tour: Tour, allows: Callable[[Waypoint], bool], *, finish_present: bool
    ) -> None:
        """Replace the visits that are still to come with those of a newer tour."""
        present = self.coming[:1] if finish_present else []
        coming = [visit for visit in visits_in(tour) if allows(visit)]
        if present and coming and coming[0].name == present[0].name:
            del coming[0]
        self.plan_id, self.coming = tour.plan_id, present + coming
        # New routes may end at a head that has handed over already, which then has to again.
        self.collected = [head for head in self.collected if head not in tour.head_ids]

    def give_up(self, heard: Container[str]) -> None:
        """Drop all coming visits. One that is cut short is recorded only if its head answered."""
        self.answered |= {visit.name: True for visit in self.coming[:1] if visit.name in heard}
        self.coming = []

    def put_off(self, nearer: Waypoint) -> None:
        """Move the present visit to a nearer place, after the other visits of the same stop."""
        here = self.coming.pop(0).at
        at_this_stop = list(takewhile(lambda visit: visit.at == here, self.coming))
        self.coming.insert(len(at_this_stop), nearer)

    def leave(self, *, handed_over: bool, answered: bool) -> None:
        head_id = self.coming.pop(0).name
        self.answered[head_id] = answered
        if handed_over:
            self.collected.append(head_id)
        else:
            log.warning(f"leaving {head_id} before it is done; it keeps what it holds")


@dataclass
class Hold:
    """The wait above one head. Times are on the world's clock."""

    until_s: float = 0.0  # As planned.
    news_s: float = 0.0  # When the hold began, or when the last reading came aboard.
    aboard: int = 0  # Readings.
    bits_before: float = 0.0  # Aboard when the hold began.
    taken_bits: float = 0.0
    nearer: Waypoint | None = None  # Where to try next, once the head has stayed silent.
    is_nearest: bool = False  # The head is silent, and there is no nearer place to try.
    checked_s: float = -math.inf  # When the rest of the tour was last checked against the battery.

    def count(self, aboard: int, aboard_bits: float, now_s: float) -> None:
        self.taken_bits = aboard_bits - self.bits_before
        if aboard != self.aboard:
            self.aboard, self.news_s = aboard, now_s

    def overdue_s(self, now_s: float) -> float:
        """Return how long nothing new has come, beyond the planned time."""
        return now_s - max(self.news_s, self.until_s)

    def shift(self, jump_s: float) -> None:
        self.until_s += jump_s
        self.news_s += jump_s
