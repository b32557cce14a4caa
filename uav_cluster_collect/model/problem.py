"""The numbers that a solver sees."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from uav_cluster_collect.model.stopping import NO_STOPPING, Stopping

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

# Sums of the same terms in another order differ by less than this share. Comparisons allow for it,
# so that a tour exactly as long as the budget fits, and equal energies tie.
ROUNDING = 1e-13


@dataclass(frozen=True, eq=False)
class Links:
    """Directed radio links as parallel arrays, each link once. A cost of zero is still a link."""

    sender: Ints
    receiver: Ints
    cost: Floats  # For one unit of weight.


@dataclass(frozen=True, eq=False)
class Ranges:
    """Where the UAV may stop for each head. Places are in metres from the fusion center."""

    spots: Floats  # Each head's spot, which is its nearest allowed stop; then `end` and `start`.
    radii: Floats  # How far from its spot a stop is looked for.
    # Each head's own place, and how far from it a stop may be. For a head inside a zone, these
    # differ from its spot and from `radii`.
    heads: Floats
    true_radii: Floats
    beyond_m2: Floats  # The square of the hop from a head to its spot.
    prices: Floats  # The price of each head's joules in a hand-over; 0 if handing over is free.
    hop_cost: Callable[[Floats], Floats]  # For a unit of weight, by the square of its length.
    # A bound on `hop_cost` over any terrain, by the square of the level distance.
    least_cost: Callable[[Floats], Floats]
    axes: Floats  # The directions along the wind and across it, as columns.
    per_metre: Floats  # The cost of flight along each.

    def sink_costs(self, heads: Sequence[int], offsets: Floats) -> Floats:
        """Return a `sink_cost` for when these heads' stops are so far from their spots."""
        costs, heads = np.zeros(len(self.prices)), list(heads)
        hops_m2 = np.square(offsets).sum(axis=1) + self.beyond_m2[heads]
        costs[heads] = self.prices[heads] * self.hop_cost(hops_m2)
        return costs


@dataclass(frozen=True, eq=False)
class Problem:
    """Choose a tour within `budget`, such that the skipped heads forward at the least cost.

    Stops 0 to size - 1 are the heads, `end` is the fusion center, and `start` is the UAV. A skipped
    head pays its weight times the cost of its cheapest path to a visited head or to `end`. One with
    no such path is unserved, and the least unserved worth comes before the least cost.

    A tour lists heads. With several flights, it has `end` wherever the UAV lands between two.
    """

    points: Floats  # A row a stop. The distance between two rows is the cost of that flight.
    visit_cost: Floats  # Taken from the budget when a head is visited; infinite if it cannot be.
    budget: float  # Of the first flight.
    links: Links  # May leave out links that no cheapest path needs.
    hop_cost: Callable[[Ints, Ints], Floats]  # Of any single hop, in `links` or not.
    weight: Floats
    worth: Floats  # Of serving a head. It is no less than its weight, and 0 only where that is.
    required: Flags
    # Replaces the distances between `points`, which then only hint at which stops are neighbours.
    # It is symmetric, and no detour is cheaper than the direct flight.
    flight_matrix: Floats | None = None
    # What any flight takes besides its legs and visits. `budget` is already less by this.
    overhead: float = 0.0
    stopping: Stopping = NO_STOPPING  # Added to each distance between `points`.
    # What a unit of weight pays besides, if its path ends at that head. None is 0 for all.
    sink_cost: Floats | None = None
    ranges: Ranges | None = None
    flights: int = 1  # At most.
    later_budget: float = 0.0  # Of each flight after the first. Those take off from `end`.

    @property
    def size(self) -> int:
        return len(self.weight)

    @property
    def end(self) -> int:
        return self.size

    @property
    def start(self) -> int:
        return self.size + 1

    @property
    def end_costs(self) -> Floats:
        """`sink_cost`, and then that of `end`."""
        return np.append(np.zeros(self.size) if self.sink_cost is None else self.sink_cost, 0.0)

    @property
    def limit(self) -> float:
        """The greatest cost of the first flight that fits."""
        return self.budget * (1 + ROUNDING)

    @property
    def limits(self) -> Floats:
        """The greatest cost that fits, for each flight."""
        return np.array([self.budget, *[self.later_budget] * (self.flights - 1)]) * (1 + ROUNDING)

    @property
    def flights_are_alike(self) -> bool:
        """Whether the first flight starts where later ones do, and has the same budget."""
        return self.budget == self.later_budget and not self.flight_cost(self.start, self.end)

    def one_flight(self, number: int) -> "Problem":
        """Return the problem of this flight alone, counted from 0."""
        if not number:
            return replace(self, flights=1)
        stops = np.append(np.arange(self.size + 1), self.end)
        matrix, ranges = self.flight_matrix, self.ranges
        return replace(
            self,
            points=self.points[stops],
            budget=self.later_budget,
            flight_matrix=None if matrix is None else matrix[np.ix_(stops, stops)],
            ranges=ranges and replace(ranges, spots=ranges.spots[stops]),
            flights=1,
        )

    def with_less(self, drain: float) -> "Problem":
        """Return the problem with this much off each flight's budget."""
        later = max(0.0, self.later_budget - drain)
        return replace(self, budget=self.budget - drain, later_budget=later)

    def heads_of(self, tour: Sequence[int]) -> list[int]:
        return [stop for stop in tour if stop != self.end]

    def split(self, tour: Sequence[int]) -> list[list[int]]:
        """Return each flight's heads."""
        flights: list[list[int]] = [[]]
        for stop in tour:
            if stop == self.end:
                flights.append([])
            else:
                flights[-1].append(stop)
        return flights

    def joined(self, flights: Sequence[Sequence[int]]) -> list[int]:
        """The inverse of `split`. Only a first flight that is unlike the others may stay empty."""
        flown = [flight for flight in flights[1:] if flight]
        if flights[0] or not self.flights_are_alike:
            flown.insert(0, flights[0])
        return [stop for flight in flown for stop in (*flight, self.end)][:-1]

    def flight_cost(self, a: Ints | int, b: Ints | int) -> Floats:
        """Return the costs of flying from stops `a` to stops `b`, broadcast together."""
        if self.flight_matrix is not None:
            return self.flight_matrix[a, b]
        step = self.points[a] - self.points[b]
        return self.stopping.added_to(np.hypot(step[..., 0], step[..., 1]))

    def leg_cost(self, a: Ints | int, b: Ints | int) -> Floats:
        """Like `flight_cost`, with half of each end's visit cost: legs add up to a tour's cost."""
        half = np.append(self.visit_cost, [0, 0]) / 2
        return self.flight_cost(a, b) + (half[a] + half[b])

    def leg_matrix(self) -> Floats:
        stops = np.arange(self.size + 2)
        return self.leg_cost(stops[:, None], stops)

    def tour_cost(self, tour: Sequence[int]) -> float:
        stops = np.array([self.start, *tour, self.end])
        return float(self.leg_cost(stops[:-1], stops[1:]).sum())

    def flight_costs(self, tour: Sequence[int]) -> Floats:
        first, *later = self.split(tour)
        ways = (np.array([self.end, *flight, self.end]) for flight in later)
        rest = (self.leg_cost(way[:-1], way[1:]).sum() for way in ways)
        return np.array([self.tour_cost(first), *rest])

    def excess(self, costs: Floats) -> float:
        """Return by how much flights of these costs are over their budgets, together."""
        return float(np.maximum(costs - self.limits[: len(costs)], 0.0).sum())

    def lone_visit_cost(self) -> Floats:
        """Return, for each head, the cost of the first flight if it visits that alone."""
        heads = np.arange(self.size)
        return self.leg_cost(self.start, heads) + self.leg_cost(heads, self.end)
