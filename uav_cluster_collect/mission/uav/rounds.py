"""Which round it is, and which of its flights. This is on disk, to outlast a battery swap."""

import math
from collections.abc import Callable

from uav_cluster_collect.mission.link.control import Briefing
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Tour
from uav_cluster_collect.mission.uav.collection.visits import Visits


class Rounds:
    """`count` is how many rounds this process flies; 0 has no end."""

    def __init__(
        self, store: Store, write_notes: Callable[..., None], count: int, most_flights: int
    ) -> None:
        self._write_notes, self._most_flights = write_notes, most_flights
        self.number = int(store.note("round") or 1)
        self.flights = int(store.note("flights") or 0)  # That have begun in this round.
        self._last = self.number + count - 1 if count else math.inf
        self.was_charging, self.was_flying = (bool(store.note(n)) for n in ("charging", "flying"))
        self._is_over = self.was_charging and not self.flights
        if self._is_over:
            self.number -= 1  # The store already has the next round's number.
        self.visits = Visits(**store.note("so_far")) if self.flights else Visits()

    @property
    def is_last(self) -> bool:
        return self.number >= self._last

    def leave_uncounted(self) -> None:
        """Do not count the present round toward `count`, since an earlier process flew it."""
        self._last += 1

    def is_next(self, tour: Tour, briefing: Briefing) -> bool:
        """Whether this tour is for a flight that is yet to be flown."""
        if tour.round != self.number or not self.flights:
            return tour.round >= self.number
        return briefing.plan_id == tour.plan_id and briefing.flight > self.flights

    def goes_on(self, tour: Tour | None, briefing: Briefing) -> bool:
        """Whether the round has another flight: it is planned, or this one has left heads out."""
        if self.flights >= self._most_flights or not (tour and briefing.flight):
            return False
        left_out = set(tour.head_ids) - self.visits.answered.keys()
        return tour.round == self.number and bool(briefing.later_flights or left_out)

    def on_cleared(self, tour: Tour) -> None:
        if tour.round != self.number:
            self.number, self.flights, self.visits = tour.round, 0, Visits()
        self.flights += 1
        self.visits.change_to(tour, lambda _: True, finish_present=False)
        if tour.head_ids:
            self._save(flying=True, round=self.number)

    def on_not_flown(self) -> None:
        self.flights, self.visits.coming = self.flights - 1, []
        self.visits = self.visits if self.flights else Visits()
        self._save(flying=False)

    def on_unloaded(self, *, goes_on: bool, charging: bool) -> None:
        self._is_over = not goes_on
        next_round = self.number if goes_on else self.number + 1
        self._save(flying=False, charging=charging, round=next_round)

    def on_recharged(self) -> None:
        self._write_notes(charging=False)
        if self._is_over:
            self.number, self.flights, self.visits = self.number + 1, 0, Visits()
        self._is_over = False

    def _save(self, **notes: object) -> None:
        visits = self.visits
        so_far = {
            "plan_id": visits.plan_id,
            "collected": list(visits.collected),
            "answered": dict(visits.answered),
        }
        self._write_notes(flights=0 if self._is_over else self.flights, so_far=so_far, **notes)
