"""A `Problem` laid out for the kernels, and the steps of the search that call them."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from uav_cluster_collect.model.ground.geometry import delaunay_pairs
from uav_cluster_collect.model.problem import ROUNDING, Floats, Ints, Problem
from uav_cluster_collect.solvers.bounds import in_reach
from uav_cluster_collect.solvers.forwarding import score, with_sinks_free
from uav_cluster_collect.solvers.search.kernels.forest import NONE, UNKNOWN, Adjacency, Forest
from uav_cluster_collect.solvers.search.kernels.merge import merge
from uav_cluster_collect.solvers.search.kernels.reorder import Cycle, reorder
from uav_cluster_collect.solvers.search.kernels.ring import Ring
from uav_cluster_collect.solvers.search.kernels.walk import Climate, Walk, begin

NEIGHBOURS = 40


def adjacency(count: int, tails: Ints, heads: Ints, cost: Floats) -> Adjacency:
    """Group links by their tails, cheapest first."""
    order = np.lexsort((cost, tails))
    return Adjacency(np.searchsorted(tails[order], np.arange(count + 1)), heads[order], cost[order])


def nearest_stops(problem: Problem, count: int) -> Ints:
    """Return, for each stop, up to `count` others by rising flight cost."""
    stops = np.arange(problem.size + 2)
    count = min(count + 1, len(stops))
    if problem.flight_matrix is None:
        near = cKDTree(problem.points).query(problem.points, count)[1]
    else:
        never = np.append(np.where(np.isinf(problem.visit_cost), np.inf, 0), [0, 0])
        costs = problem.flight_matrix + never
        near = np.sort(np.argpartition(costs, count - 1, axis=1)[:, :count], axis=1)
        order = np.argsort(np.take_along_axis(costs, near, axis=1), axis=1, kind="stable")
        near = np.take_along_axis(near, order, axis=1)
    # A stop need not come first in its own list: others may stand on the same spot.
    others_first = np.argsort(near == stops[:, None], axis=1, kind="stable")
    return np.take_along_axis(near, others_first[:, :-1], axis=1).astype(np.int64)


class Landscape:
    """A problem as the kernels' arrays. It never changes, so threads may share it."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.near, self.in_reach = nearest_stops(problem, NEIGHBOURS), in_reach(problem)
        # To the kernels, each later flight's end and start are stops of their own.
        self._stands_for = np.append(
            np.arange(problem.size + 2), [problem.end] * 2 * (problem.flights - 1)
        ).astype(int)
        self._points, self._near = problem.points[self._stands_for], self.near[self._stands_for]
        self._matrix = np.zeros((0, 0)) if problem.flight_matrix is None else problem.flight_matrix
        if problem.flights > 1 and len(self._matrix):
            self._matrix = self._matrix[np.ix_(self._stands_for, self._stands_for)]
        # The kernels know only sinks that cost nothing.
        links, self.least_cost = with_sinks_free(problem, np.flatnonzero(self.in_reach))
        size = problem.size
        self.inbound = adjacency(size + 1, links.receiver, links.sender, links.cost)
        self.outbound = adjacency(size + 1, links.sender, links.receiver, links.cost)

        # The size of a typical move, of which temperatures are multiples.
        spacing = problem.flight_cost(np.arange(size + 2)[:, None], self.near[:, :8]).mean()
        visits = problem.visit_cost[self.in_reach]
        self.step = float(0.55 * spacing + visits.sum() / max(1, len(visits))) or 1.0
        most = min(problem.limits.max(), problem.lone_visit_cost().sum())
        self._reach = max(float(most), self.step)

        dearest_hop = np.zeros(size + 1)
        np.maximum.at(dearest_hop, links.sender, links.cost)
        weights = problem.weight[problem.weight > 0]
        self._spread = float(min(weights.sum() / weights.min(), 1e6)) if weights.size else 1.0
        self._dearest_path = float(dearest_hop.sum())
        grounded = score(problem, [])
        energy = grounded.energy + float((problem.weight * dearest_hop[:size]).sum())
        self._noise = np.array([0.0, problem.worth.sum(), energy / 10, self._reach]) * ROUNDING
        at_stake = energy + grounded.unserved * self.no_path() or 1.0
        self.first_price = at_stake / (self._reach * problem.flights) / 10
        self.least_price = (energy or 1.0) / self._reach * 1e-12

    def forest(self, no_path: float) -> Forest:
        """Return a forest of cheapest paths that has no sink yet."""
        problem, size = self.problem, self.problem.size
        return Forest(
            self.inbound,
            self.outbound,
            weight=np.append(problem.weight, 0.0),
            forfeit=np.append(problem.worth, 0.0),
            no_path=no_path,
            cost=np.full(size + 1, no_path),
            parent=np.full(size + 1, NONE),
            worth=np.full(size + 1, UNKNOWN),
            changed=np.zeros(size + 2, int),
            old_cost=np.full(size + 1, UNKNOWN),
            old_parent=np.zeros(size + 1, int),
            queue=np.zeros(size + 2, int),
            queued=np.zeros(size + 1, bool),
            work=np.zeros(1, int),
        )

    def no_path(self, dearest_sink: float = 0.0) -> float:
        """Return a cost that outweighs those of all paths together."""
        return 2 * (self._dearest_path + dearest_sink) * self._spread or 1.0

    def ring(self) -> Ring:
        """Return the flights' rings, with no head in them yet."""
        size, count = self.problem.size, len(self._stands_for)
        pads = np.arange(count - size)
        after, stops = np.full(count, NONE), np.full(count + 1, len(pads))
        slot, number = np.zeros(count, int), np.zeros(count, int)
        after[size:], stops[pads] = size + (pads ^ 1), size + pads
        slot[size:], number[size:] = pads, pads // 2
        ramp, settle = map(float, self.problem.stopping)
        links = after, after.copy(), stops, slot, number
        return Ring(self._points, self._matrix, ramp, settle, size, *links)

    def walk(self, tour: Sequence[int]) -> Walk:
        """Return the state of an annealing run that starts from this tour."""
        problem, ring = self.problem, self.ring()
        walk = Walk(
            ring,
            self.forest(self.no_path()),
            self._near,
            problem.visit_cost,
            pinned=np.append(problem.required, [True] * 2 * problem.flights),
            in_reach=self.in_reach,
            limits=problem.limits,
            lengths=np.zeros(problem.flights),
            rates=np.ones(problem.flights),
            width=self._reach / (10 if problem.flights == 1 else 25),
            caution=np.zeros(1),
            score=np.zeros(4),
            best_score=np.full(4, np.inf),
            best_after=ring.after.copy(),
            noise=self._noise,
        )
        begin(walk, np.array(tour, dtype=int))
        return walk

    def tour(self, after: Ints) -> list[int]:
        """Return the tour that a ring's `after` describes."""
        return self.problem.joined(self._flights(after))

    def _flights(self, after: Ints) -> list[list[int]]:
        following, size, flights = after.tolist(), self.problem.size, []
        for start in range(size + 1, len(after), 2):
            flight = [following[start]]
            while flight[-1] < size:
                flight.append(following[flight[-1]])
            flights.append(flight[:-1])
        return flights

    def reordered(self, walk: Walk, kicks: int, rng: np.random.Generator) -> Walk:
        """Return a walk in which each flight has its heads in an order that is no longer."""
        ring, tour = walk.ring, []
        for number, heads in enumerate(self._flights(ring.after)):
            end = ring.end + 2 * number
            order = np.array([end + 1, *heads, end])
            tour += [*self._shorter(ring, order, kicks // len(walk.limits), rng), ring.end]
        new = self.walk(tour[:-1])
        new.rates[:], new.caution[:] = walk.rates, walk.caution
        return new

    def _shorter(self, ring: Ring, order: Ints, kicks: int, rng: np.random.Generator) -> list[int]:
        """Return one flight's heads in an order that is no longer. `order` has its ends too."""
        start, end, count = order[0], order[-1], len(self._stands_for)

        def cost(a: Ints, b: Ints) -> Floats:
            return self.problem.flight_cost(self._stands_for[a], self._stands_for[b])

        legs = cost(order[:-1], order[1:])
        if len(order) < 10 or not legs.any():
            return order[1:-1].tolist()
        # Unlike the few nearest stops, a triangulation also joins one clump to the next.
        a, b = order[delaunay_pairs(self._points[order])].T
        near = adjacency(count, a, b, cost(a, b))
        cuts = [rng.choice(order[:-1], kicks, p=legs / legs.sum())]
        for _ in range(9):
            cuts.append(near.other[rng.integers(near.first[cuts[-1]], near.first[cuts[-1] + 1])])

        place, stacked = np.zeros(count, int), np.zeros(count, bool)
        place[order], stacked[order] = np.arange(len(order)), True
        stack = np.append(order, len(order))
        cycle = Cycle(ring, near, 4 * legs.sum(), order, place, order.copy(), stack, stacked)
        reorder(cycle, np.column_stack(cuts[::3]))
        order = np.roll(order, -place[start])
        return (order[1:-1] if order[-1] == end else order[:1:-1]).tolist()

    def merged(self, mine: list[int], theirs: list[int], price: float) -> tuple[list[int], Walk]:
        """Return my tour with the better parts of theirs, and a walk that holds the new score.

        Only the score and the length of that walk are valid.
        """
        problem, count, walk = self.problem, self.problem.size + 2, self.walk(mine)
        (my_sides, my_legs), (their_sides, their_legs) = self._legs(mine), self._legs(theirs)
        legs = np.setxor1d(my_legs, their_legs, assume_unique=True)
        if min(len(mine), len(theirs)) < 1 or not legs.size:
            return mine, walk
        a, b = np.divmod(legs, count)
        differing = csr_matrix((np.ones(len(legs)), (a, b)), shape=(count, count))
        place = connected_components(differing, directed=False)[1]
        stops = np.union1d(a, b)
        stops = stops[np.argsort(place[stops], kind="stable")]
        places, first = np.unique(place[stops], return_index=True)
        signed = problem.leg_cost(a, b) * np.where(np.isin(legs, my_legs), -1, 1)
        longer, tour = np.bincount(place[a], signed)[places], np.zeros(count, int)
        first = np.append(first, len(stops))
        size = merge(walk, Climate(1.0, price), my_sides, their_sides, stops, first, longer, tour)
        return tour[:size].tolist(), walk

    def _legs(self, tour: list[int]) -> tuple[Ints, Ints]:
        """Return each stop's two neighbours, and a number for each leg, flown either way."""
        problem = self.problem
        stops, count = np.array([problem.start, *tour, problem.end]), problem.size + 2
        sides = np.full((count, 2), NONE)
        sides[stops, 0], sides[stops, 1] = np.roll(stops, 1), np.roll(stops, -1)
        return sides, np.minimum(stops[:-1], stops[1:]) * count + np.maximum(stops[:-1], stops[1:])
