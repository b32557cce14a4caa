"""The hand-over at each visit: when to begin it, when to go nearer, and when to fly on."""

import logging
from functools import partial

from uav_cluster_collect.mission.messages import Position, ground
from uav_cluster_collect.mission.uav.collection import triage
from uav_cluster_collect.mission.uav.collection.approach import ANSWER_S, Approach
from uav_cluster_collect.mission.uav.collection.collector import Collector
from uav_cluster_collect.mission.uav.collection.visits import Hold
from uav_cluster_collect.mission.uav.guard import Guard
from uav_cluster_collect.mission.uav.rounds import Rounds
from uav_cluster_collect.model.itinerary import Waypoint
from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)

ROUNDING_S = 1e-6


class Handover:
    """Acts on the present visit, which is the first of those still to come in the round.

    Times are on the world's clock. After the planned hold, the UAV leaves a head that has sent
    nothing new for `timeout_s`.
    """

    def __init__(
        self,
        scenario: Scenario,
        collector: Collector,
        guard: Guard,
        rounds: Rounds,
        timeout_s: float,
    ) -> None:
        self._scenario, self._collector, self._guard = scenario, collector, guard
        self._rounds, self._timeout_s = rounds, timeout_s
        self._hold = Hold()
        self.begin_flight()

    @property
    def until_s(self) -> float:
        """When the planned hold ends."""
        return self._hold.until_s

    @property
    def radii_m(self) -> dict[str, float]:
        """For each head that did not answer from its stop, how near the next stop should be."""
        return self._approach.radii_m

    @property
    def is_complete(self) -> bool:
        """Whether the head has said that it has handed over everything."""
        return (self._visit.name, self._rounds.number) in self._collector.emptied

    def begin_flight(self) -> None:
        self._approach = Approach(self._scenario, self._collector.courier)

    def on_clock_jump(self, jump_s: float) -> None:
        self._hold.shift(jump_s)

    def may_begin(self, here: Position, now_s: float) -> bool:
        """Whether a UAV that has arrived at the stop has also settled there."""
        return self._approach.has_settled(self._visit, ground(here), now_s)

    def begin(self, now_s: float) -> None:
        cargo = self._collector.cargo
        self._hold = Hold(now_s + self._visit.hold_s, now_s, len(cargo), cargo.bits)

    def must_go_nearer(self, here: Position, waited_s: float) -> bool:
        """Whether the head stays silent, and the UAV can afford a place nearer to it."""
        hold, visit = self._hold, self._visit
        if hold.is_nearest or visit.name in self._collector.heard or waited_s < ANSWER_S:
            return False
        hold.nearer = self._approach.nearer(visit, lambda stop: self._guard.fits(here, [stop]))
        hold.is_nearest = not hold.nearer
        return bool(hold.nearer)

    def go_nearer(self) -> None:
        """Move the visit to the place that `must_go_nearer` has found."""
        if nearer := self._hold.nearer:
            log.warning(f"{nearer.name} does not answer from here; going nearer")
            self._rounds.visits.put_off(nearer)

    def is_over(self, here: Position, now_s: float) -> bool:
        """Whether the planned hold has ended, and the head is done or not worth more waiting."""
        hold, cargo = self._hold, self._collector.cargo
        hold.count(len(cargo), cargo.bits, now_s)
        if now_s < hold.until_s - ROUNDING_S:
            return False
        if self.is_complete or hold.overdue_s(now_s) >= self._timeout_s:
            return True
        fits = partial(self._guard.fits, here)
        return triage.has_overrun(hold, self._rounds.visits.coming, self._scenario.uav, now_s, fits)

    def finish(self) -> None:
        """Record how the visit went, and make the next one the present one."""
        answered = self._has_answered
        self._approach.on_leaving(self._visit, answered=answered)
        self._rounds.visits.leave(handed_over=self.is_complete, answered=answered)
        self._hold.is_nearest = False

    def give_up(self) -> None:
        """Drop this visit and all later ones, since the UAV is going home."""
        visits = self._rounds.visits
        if self._hold.is_nearest and visits.coming:
            self._approach.on_leaving(self._visit, answered=self._has_answered)
        visits.give_up(self._collector.heard)
        self._hold = Hold()

    @property
    def _visit(self) -> Waypoint:
        return self._rounds.visits.coming[0]

    @property
    def _has_answered(self) -> bool:
        return self._visit.name in self._collector.heard
