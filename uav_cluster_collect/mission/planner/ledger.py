"""What each head has left from earlier rounds, and how long it has waited for its turn.

The planner reckons that from its own orders, and a head's report overrules the reckoning.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from uav_cluster_collect.mission.link.control import MOST_MADE_UP, Contact, HeadStatus, Logbook
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.planner.last_orders import LastOrders
from uav_cluster_collect.model.scenario import Head, Scenario

MOST_BITS = 1e18  # A sensor may claim any size for its readings.
TOKEN_BITS = 1e-3  # Earns a visit for a head that is out of range, and plans to gather no data.
NOTES = "ledger", "radii"  # The names of all the notes that `Ledger` keeps in the store.


class Standing(NamedTuple):
    """What a head carries into a round."""

    backlog_bits: float = 0.0
    rounds_waited: int = 0


class Flown(NamedTuple):
    """What became of one round's visits."""

    visited: frozenset[str]
    collected: frozenset[str]


def with_energy(head: Head, status: HeadStatus | None) -> Head:
    """Return the head with its reported energy. A battery counts as full until then."""
    if head.battery_j is None or not status or not status.energy_j >= 0:
        return head
    # A report holds it as a float32.
    ratio = round(status.drain_ratio, 4) if 0.1 <= status.drain_ratio <= 10 else 1.0
    return replace(head, energy_j=min(status.energy_j, head.battery_j), drain_ratio=ratio)


class Ledger:
    def __init__(self, scenario: Scenario, store: Store, orders: LastOrders) -> None:
        self._scenario, self._store, self._orders = scenario, store, orders
        saved = store.note("ledger") or {}
        # At the start of the round that was last ordered.
        self.entered = {name: Standing(*values) for name, values in saved.items()}
        self._radii_m: dict[str, float] = store.note("radii") or {}

    def on_logbook(self, logbook: Logbook) -> None:
        """A head that has not answered from its stop gets a nearer one from now on."""
        told = zip(logbook.approached, logbook.radii_m, strict=False)
        smaller = {name: m for name, m in told if 0 <= m < self._radii_m.get(name, math.inf)}
        if smaller:
            self._radii_m |= smaller
            self._store.write_notes(radii=self._radii_m)

    def with_radius(self, head: Head) -> Head:
        if self._radii_m.get(head.id, math.inf) >= (head.collect_radius_m or 0.0):
            return head
        return replace(head, collect_radius_m=self._radii_m[head.id])

    def standings(
        self, round_: int, flown: Flown, statuses: dict[str, HeadStatus]
    ) -> dict[str, Standing]:
        """Return how each head starts this round. `flown` is of the round that was last ordered."""
        is_new, standings = round_ != self._orders.round, {}
        for head in self._scenario.heads:
            standing = self.entered.get(head.id, Standing())
            if is_new and self._orders.round:
                standing = self._after(head, standing, flown)
            status = statuses.get(head.id)
            if status and status.backlog_bits >= 0 and (is_new or status.round != round_):
                # The UAV may have carried a report from before it had emptied that head.
                carried = status.by_uav and status.round == round_ - 1
                if status.state == Contact.ANSWERS or (carried and head.id not in flown.collected):
                    standing = standing._replace(backlog_bits=self._reported(head, status, round_))
            if status and status.state == Contact.AWAY and not head.data_bits:
                standing = standing._replace(backlog_bits=standing.backlog_bits or TOKEN_BITS)
            if any(standing):
                standings[head.id] = standing
        return standings

    def enter(self, standings: dict[str, Standing]) -> None:
        if standings != self.entered:
            self.entered = standings
            self._store.write_notes(ledger=standings)

    def _after(self, head: Head, before: Standing, flown: Flown) -> Standing:
        """Return a head's standing after the round that was last ordered."""
        orders = self._orders
        if head.id in flown.collected:
            return Standing()
        left_bits = before.backlog_bits + head.data_bits  # If no plan has had it.
        if head.id in orders.holding:
            left_bits = orders.holding[head.id] + orders.owing.get(head.id, 0.0)
        # A head that the UAV has tried for in vain has had its turn, or it would block all others.
        waits = left_bits > 0 and head.id not in flown.visited and head.id != orders.foremost
        return Standing(left_bits, before.rounds_waited + 1 if waits else 0)

    def _reported(self, head: Head, status: HeadStatus, round_: int) -> float:
        """Return a head's reported backlog, plus what it will sense for the rounds it missed."""
        missed = min(max(0, round_ - 1 - status.round), MOST_MADE_UP)
        to_make_up = head.data_bits * missed if self._scenario.members_per_head else 0.0
        return min(status.backlog_bits + to_make_up, MOST_BITS)
