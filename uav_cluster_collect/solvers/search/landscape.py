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
        near = np.argsort(problem.flight_matrix + never, axis=1, kind="stable")[:, :count]
    # A stop need not come first in its own list: others may stand on the same spot.
    others_first = np.argsort(near == stops[:, None], axis=1, kind="stable")
    return np.take_along_axis(near, others_first[:, :-1], axis=1).astype(np.int64)


class Landscape:
    """Holds only what never changes, so threads may share it."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.near, self.in_reach = nearest_stops(problem, NEIGHBOURS), in_reach(problem)
        # The kernels know only sinks that cost nothing.
        links, self.least_cost = with_sinks_free(problem, np.flatnonzero(self.in_reach))
        size = problem.size
        self.inbound = adjacency(size + 1, links.receiver, links.sender, links.cost)
        self.outbound = adjacency(size + 1, links.sender, links.receiver, links.cost)

        # The size of a typical move, of which temperatures are multiples.
        spacing = problem.flight_cost(np.arange(size + 2)[:, None], self.near[:, :8]).mean()
        visits = problem.visit_cost[self.in_reach]
        self.step = float(0.55 * spacing + visits.sum() / max(1, len(visits))) or 1.0
        self._reach = max(min(problem.limit, float(problem.lone_visit_cost().sum())), self.step)

        dearest_hop = np.zeros(size + 1)
        np.maximum.at(dearest_hop, links.sender, links.cost)
        weights = problem.weight[problem.weight > 0]
        self._spread = float(min(weights.sum() / weights.min(), 1e6)) if weights.size else 1.0
        self._dearest_path = float(dearest_hop.sum())
        grounded = score(problem, [])
        energy = grounded.energy + float((problem.weight * dearest_hop[:size]).sum())
        self._noise = np.array([problem.worth.sum(), energy / 10, self._reach]) * ROUNDING
        self.first_price = (energy + grounded.unserved * self.no_path() or 1.0) / self._reach / 10
        self.least_price = (energy or 1.0) / self._reach * 1e-12

    def forest(self, no_path: float) -> Forest:
        """Return one that has no sink yet."""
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

    def walk(self, tour: Sequence[int]) -> Walk:
        problem, size = self.problem, self.problem.size
        ends = [problem.end, problem.start]
        after, stops, slot = np.full(size + 2, NONE), np.full(size + 3, 2), np.zeros(size + 2, int)
        after[ends], stops[:2], slot[ends] = ends[::-1], ends, (0, 1)
        matrix = np.zeros((0, 0)) if problem.flight_matrix is None else problem.flight_matrix
        ramp, settle = map(float, problem.stopping)
        walk = Walk(
            Ring(problem.points, matrix, ramp, settle, size, after, after.copy(), stops, slot),
            self.forest(self.no_path()),
            self.near,
            problem.visit_cost,
            pinned=np.append(problem.required, [True, True]),
            in_reach=self.in_reach,
            limit=float(problem.limit),
            width=self._reach / 10,
            score=np.zeros(3),
            best_score=np.full(3, np.inf),
            best_after=after.copy(),
            noise=self._noise,
        )
        begin(walk, np.array(tour, dtype=int))
        return walk

    def tour(self, after: Ints) -> list[int]:
        following, end = after.tolist(), self.problem.end
        tour = [following[self.problem.start]]
        while tour[-1] != end:
            tour.append(following[tour[-1]])
        return tour[:-1]

    def reordered(self, walk: Walk, kicks: int, rng: np.random.Generator) -> list[int]:
        """Return the walk's heads in an order that is no longer."""
        problem, tour = self.problem, self.tour(walk.ring.after)
        order, count = np.array([problem.start, *tour, problem.end]), problem.size + 2
        legs = problem.flight_cost(order[:-1], order[1:])
        if len(tour) < 8 or not legs.any():
            return tour
        # Unlike the few nearest stops, a triangulation also joins one clump to the next.
        a, b = order[delaunay_pairs(problem.points[order])].T
        near = adjacency(count, a, b, problem.flight_cost(a, b))
        cuts = [rng.choice(order[:-1], kicks, p=legs / legs.sum())]
        for _ in range(9):
            cuts.append(near.other[rng.integers(near.first[cuts[-1]], near.first[cuts[-1] + 1])])

        place, stacked = np.zeros(count, int), np.zeros(count, bool)
        place[order], stacked[order] = np.arange(len(order)), True
        stack = np.append(order, len(order))
        cycle = Cycle(walk.ring, near, 4 * legs.sum(), order, place, order.copy(), stack, stacked)
        reorder(cycle, np.column_stack(cuts[::3]))
        order = np.roll(order, -place[problem.start])
        return (order[1:-1] if order[-1] == problem.end else order[:1:-1]).tolist()

    def merged(self, mine: list[int], theirs: list[int], price: float) -> tuple[list[int], Walk]:
        """Return my tour with the better parts of theirs, and a walk that holds only its score."""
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
