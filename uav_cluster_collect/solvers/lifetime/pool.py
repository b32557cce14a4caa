"""The plans that may be mixed, and finding more of them at given prices."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from uav_cluster_collect.model.formulate import (
    formulate,
    from_the_center,
    handover_costs,
    radio_costs,
)
from uav_cluster_collect.model.links import sending_share
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.solvers.base import Effort, Solution
from uav_cluster_collect.solvers.exact import MAX_EXACT_HEADS
from uav_cluster_collect.solvers.finishing import to_plan
from uav_cluster_collect.solvers.forwarding import NO_HOP, next_hops
from uav_cluster_collect.solvers.lifetime.reserves import Reserves
from uav_cluster_collect.solvers.planning import checked, priced_plan

SAME_WORTH = 1e-9  # Two sums of unserved worth within this share of each other count as equal.


class Tour(NamedTuple):
    heads: list[int]  # With the fusion center between two flights.
    stops: Floats  # A row for each head, in metres from the fusion center.
    handover: Floats  # The joules a bit that each head of the field would pay.

    @property
    def key(self) -> tuple[frozenset[int], bytes]:
        """Equal for two tours that visit the same heads at the same costs of handing over."""
        return frozenset(self.heads), self.handover.tobytes()


class Column(NamedTuple):
    """A plan in numbers."""

    tour: Tour
    next_hop: Ints
    prices: Floats  # The price of each head's joules at which those routes are the cheapest.
    load: Floats  # The share of what is left in each battery that a round takes.

    @property
    def key(self) -> tuple[object, bytes]:
        return self.tour.key, self.next_hop.tobytes()


class Pool:
    """The plans that may be mixed. All of them serve as much worth as the best known plan."""

    def __init__(self, scenario: Scenario, reserves: Reserves, first: Plan) -> None:
        self.columns: list[Column] = []
        self._scenario, self._reserves, self._first = scenario, reserves, first
        self._problem = formulate(scenario)
        self._points = from_the_center(scenario, scenario.positions().values())
        self._index = scenario.numbers()
        self.unserved_worth, self._known = math.inf, set[object]()
        self._add_plan(first, np.ones(len(scenario.heads)))
        self._first_unserved = self.unserved_worth

    @property
    def is_exact(self) -> bool:
        """Whether every search finds the best plan, and proves it."""
        return self._problem.size <= MAX_EXACT_HEADS and not self._problem.ranges

    @property
    def serves_more_than_first(self) -> bool:
        return self.unserved_worth < self._first_unserved

    @property
    def first_bound(self) -> float:
        """A first bound on any mix's worst load, from the least energy and from idling alone."""
        reserves, size = self._reserves, self._problem.size
        least_j = self._first.lower_bound if len(reserves.heads) == size else 0.0
        return max(self._bound(np.ones(size), least_j), *reserves.besides_j / reserves.left_j)

    @property
    def loads(self) -> Floats:
        return np.array([column.load for column in self.columns])

    def keep(self, indices: Ints) -> None:
        self.columns = [self.columns[index] for index in sorted(indices)]
        self._known = {column.key for column in self.columns}

    def reroute(self, tours: Sequence[Tour], prices: Floats, most: int) -> list[int]:
        """Add the best of these tours with new routes, and return the very best tour.

        `prices` are those of the batteries.
        """
        of_joules = self._of_joules(prices)
        links, _, _ = radio_costs(self._scenario, self._points, of_joules)
        sink_costs = np.array([tour.handover for tour in tours]) * of_joules
        hops = next_hops(replace(self._problem, links=links), [t.heads for t in tours], sink_costs)
        loads = self._loads(tours, hops)
        best = np.argsort(loads @ prices, kind="stable")[:most]
        for index in best:
            self._add(Column(tours[index], hops[index], of_joules, loads[index]))
        return tours[best[0]].heads

    def search(self, prices: Floats, effort: Effort) -> float:
        """Add the best plan found. Return a bound on the worst load of every mix."""
        of_joules = self._of_joules(prices)
        plan = priced_plan(with_prices(self._scenario, of_joules), effort)
        serves_enough = self._add_plan(plan, of_joules)
        return self._bound(of_joules, plan.lower_bound if serves_enough else 0.0)

    def plan_of(self, column: Column) -> Plan:
        first = self._first
        bound_j = 0.0 if self.serves_more_than_first else first.lower_bound
        solution = Solution(
            column.tour.heads, bound_j, first.optimal, column.next_hop, stops=column.tour.stops
        )
        return checked(self._scenario, to_plan(self._scenario, self._problem, solution, "auto"))

    def _bound(self, prices: Floats, least: float) -> float:
        """Return a bound on the worst load, if no round's radio costs under `least` at `prices`."""
        reserves = self._reserves
        of_losses = prices[reserves.heads] / reserves.drain_ratio
        return float((least + of_losses @ reserves.besides_j) / (of_losses @ reserves.left_j))

    def _of_joules(self, prices: Floats) -> Floats:
        """Return each head's price for a joule. That of one with no battery is 0."""
        reserves, of_joules = self._reserves, np.zeros(self._problem.size)
        of_joules[reserves.heads] = prices * reserves.drain_ratio / reserves.left_j
        return of_joules / of_joules.mean()

    def _add_plan(self, plan: Plan, prices: Floats) -> bool:
        """Add the plan if it serves as much as the others, and return whether it does."""
        scenario, places, hops = self._scenario, plan.places(), np.full(len(prices), NO_HOP)
        stops = from_the_center(scenario, places.values()).reshape(-1, 2)
        sequence = [self._index[name] for name in plan.sequence]
        tour = Tour(sequence, stops, handover_costs(scenario, places))
        for name in plan.skipped:
            hops[self._index[name]] = self._index[plan.routes[name][0]]
        unserved = float(self._problem.worth[[self._index[name] for name in plan.unserved]].sum())
        if unserved > self.unserved_worth * (1 + SAME_WORTH):
            return False
        if unserved < self.unserved_worth * (1 - SAME_WORTH):
            self.columns, self._known, self.unserved_worth = [], set(), unserved
        self._add(Column(tour, hops, prices, self._loads([tour], hops[None])[0]))
        return True

    def _add(self, column: Column) -> None:
        if column.key not in self._known:
            self._known.add(column.key)
            self.columns.append(column)

    def _loads(self, tours: Sequence[Tour], hops: Ints) -> Floats:
        """Return each battery's load under each tour. `hops` has a row of next hops for each."""
        size, sends = self._problem.size, hops != NO_HOP
        sender = np.broadcast_to(np.arange(size), hops.shape)
        receiver = np.where(sends, hops, sender)
        relayed = sends & (hops < size)
        to = (np.arange(len(hops))[:, None] * size + hops)[relayed]

        def received(sent: Floats) -> Floats:
            return np.bincount(to, sent[relayed], hops.size).astype(float).reshape(hops.shape)

        bits = arriving = np.broadcast_to(self._problem.weight, hops.shape)
        while (arriving := received(arriving)).any():
            bits = bits + arriving
        both_j = bits * self._problem.hop_cost(sender, receiver)
        sent_j = both_j * sending_share(self._scenario.radio, self._points, sender, receiver)
        spent_j = sent_j + received(both_j - sent_j)
        for row, (sequence, _, handover) in enumerate(tours):
            heads = self._problem.heads_of(sequence)
            spent_j[row, heads] += bits[row, heads] * handover[heads]
        return self._reserves.losses_j(spent_j) / self._reserves.left_j


def with_prices(scenario: Scenario, prices: Floats) -> Scenario:
    heads = zip(scenario.heads, prices.tolist(), strict=True)
    return replace(scenario, heads=tuple(replace(head, price=price) for head, price in heads))
