"""A lower bound from a price on flight, and moats that the heads lay around their nearest sinks.

A moat is a set of heads. If the tour does not enter a moat, each member pays at least its depth:
the cost of its cheapest path out of the moat. If the tour enters, it crosses the moat's edge twice.
So let each head give its moats widths, in all no more than its depths, and charge each leg half the
width of every moat that it crosses. A leg is overcharged by what that exceeds its cost at the price
p. The energy is then at least the widths, less p times the budget, less the most that any tour is
overcharged.

That holds for any widths, so every round has a bound, and the rounds only have to improve it.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from uav_cluster_collect.model.ground.geometry import delaunay_pairs
from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.solvers.base import Effort
from uav_cluster_collect.solvers.bounds import Floor
from uav_cluster_collect.solvers.forwarding import above_the_least, score
from uav_cluster_collect.solvers.moats.hints import Dual, Hints
from uav_cluster_collect.solvers.moats.kernels import ascent
from uav_cluster_collect.solvers.moats.kernels.ascent import Crossings, Point
from uav_cluster_collect.solvers.moats.kernels.growth import Flow, Tastes, grow_moats
from uav_cluster_collect.solvers.moats.kernels.overcharge import overcharges
from uav_cluster_collect.solvers.moats.pool import Pool
from uav_cluster_collect.solvers.search.kernels.forest import NONE, Adjacency
from uav_cluster_collect.solvers.search.landscape import Landscape, adjacency

STEPS = 60  # The primal-dual steps in a round.
# A head's moats may have ROOM members. One head in k gets k times as many, so that each scale takes
# about the same time. A cap on that grows by WIDENING each round, up to MOST_MEMBERS / heads.
ROOM, WIDENING, MOST_MEMBERS = 6, 8, 2e6
DRIFT = 0.8  # Moats are first sought at the known tour, whose share shrinks by this each round.
# The price is fixed for the first rounds. Then it may move by the share LEEWAY in a round.
SETTLING_ROUNDS, LEEWAY = 3, 0.1
ELASTICITIES = 0.3, 30.0  # The limits on the first price, as multiples of energy / budget.
# In the price of a typical leg: a new moat's least gain, a stake's seed, and a moat's least width.
LEAST_GAIN, SEED, LEAST_WIDTH = 0.005, 0.03, 0.02
LEAST_MISS = 0.2  # A new stake must raise the share that its head pays by this much.
REFINING, FINEST = 0.95, 0.1  # Each LEAST_ value shrinks by REFINING a round, down to FINEST of it.
DRY = 0.01, 0.05  # The least flow that counts is drawn from here, so that each round finds others.
# The rounds end once STALL_ROUNDS of them together close less than this share of the gap.
STALL_ROUNDS, STALL_SHARE = 10, 0.015
WIDE_GAP = 0.08  # Above this gap, four times as many rounds get the chance to find a large moat.
BATCH = 1000  # Heads between two looks at the clock.


class Relaxation:
    """`tour` is a good one that fits, and `price` what the search has found flight to be worth."""

    def __init__(self, land: Landscape, floor: Floor, tour: Sequence[int], price: float) -> None:
        problem, size = land.problem, land.problem.size
        self._land, self._ring, self._rng = land, land.ring(), np.random.default_rng(0)
        self._budget, self._energy = float(problem.limits.sum()), score(problem, tour).energy
        usual = (self._energy or 1.0) / (self._budget or 1.0)
        self._price = float(np.clip(price, *np.multiply(usual, ELASTICITIES)))
        self._unit, self._leeway, self.rounds = self._price * land.step, LEEWAY, 0

        heads = np.flatnonzero(land.in_reach)
        self._west_to_east = heads[np.argsort(problem.points[heads, 0], kind="stable")]
        links, least = above_the_least(problem, heads)
        self._floors = floor.weight * least
        self._tastes = Tastes(
            adjacency(size + 1, links.sender, links.receiver, links.cost),
            adjacency(size + 1, links.receiver, links.sender, links.cost),
            floor.weight,
            problem.required,
            most=10 * self._price * self._budget,
        )
        self._pool = Pool(self._tastes, self._rng)
        self._best = self._pool.dual(0.0)[0]
        self._times, self._grain = np.zeros(0), 1.0

        # The legs that the steps know of. Any other joins them once it is overcharged.
        way = np.array([problem.start, *tour, problem.end])
        stops = np.append(heads, [problem.end, problem.start])
        self._legs, self.flown = np.zeros((2, 0), int), np.zeros(0)
        self._add_legs(way[:-1], way[1:])
        self._known = np.ones(len(self.flown))
        self._add_legs(*stops[delaunay_pairs(problem.points[stops])].T)
        self.flown[: len(self._known)] = self._known

    def bounds(self, effort: Effort, most_rounds: float = math.inf) -> Iterator[float]:
        """Yield the best bound so far after each round, until they stop gaining."""
        best = [self._best.bound]
        while self.rounds < most_rounds and (dual := self._round(effort)):
            self._best = max(self._best, dual, key=lambda each: each.bound)
            best.append(self._best.bound)
            yield best[-1]
            is_wide = best[-1] < (1 - WIDE_GAP) * self._energy
            rounds = STALL_ROUNDS * (4 if is_wide else 1)
            if len(best) > STALL_ROUNDS + rounds:
                before = best[-1 - rounds]
                if best[-1] - before <= STALL_SHARE * (self._energy - before):
                    return

    def visits(self) -> Floats:
        """Return the share of a visit that each head has in the fractional tour."""
        size = self._land.problem.size
        return np.bincount(self._legs.ravel(), np.tile(self.flown, 2), size + 2)[:size] / 2

    def hints(self) -> Hints:
        problem = self._land.problem
        flown = np.zeros((problem.size + 2,) * 2)
        flown[tuple(self._legs)] = self.flown
        return Hints(problem, self._best, self._floors, flown + flown.T)

    def _round(self, effort: Effort) -> Dual | None:
        """Find new moats, improve their widths, and return the dual; or None if time runs out."""
        self.rounds += 1
        self._grain = max(FINEST, self._grain * REFINING)
        pool = self._pool
        self._grow(effort)
        if not effort.seconds_left():
            return None
        legs, number = self._both_ways(np.arange(len(self.flown)), self.flown)
        across = ascent.crossings(pool.first, pool.members, legs, number)
        pool.restake(ascent.entries(across, self.flown), LEAST_MISS * self._grain)
        if not effort.seconds_left():
            return None
        self._ascend(across)
        if not effort.seconds_left():
            return None
        times, visit_cost = ascent.entries(across, self.flown), self._land.problem.visit_cost
        dual, widths = pool.dual(self._price)
        moats = dual.first, dual.members, dual.width
        worst = overcharges(self._ring, visit_cost, self._west_to_east, *moats, self._price)
        heads, rank = np.nonzero(worst.other != NONE)
        self._add_legs(heads, worst.other[heads, rank])
        self._times = times[pool.prune(widths > LEAST_WIDTH * self._grain * self._unit)]
        # A visited head has two legs, and each leg two ends.
        gained = self._floors.sum() + widths.sum()
        lost = self._price * self._budget + worst.over.sum() / 2
        return dual._replace(bound=float(gained * (1 - 1e-9) - lost))

    def _grow(self, effort: Effort) -> None:
        """Add to the pool the moats that the fractional tour enters too seldom."""
        tastes, size, share = self._tastes, len(self._tastes.weight), DRIFT ** (self.rounds - 1)
        flown = self.flown * (1 - share)
        flown[: len(self._known)] += self._known * share
        dry = self._rng.uniform(*DRY)
        legs, number = self._both_ways(np.flatnonzero(flown > 2 * dry), flown / 2)
        twin, pairs = np.zeros(len(number), int), np.argsort(number, kind="stable").reshape(-1, 2)
        twin[pairs] = pairs[:, ::-1]
        scratch = np.full(size + 2, NONE), np.zeros(size + 2, int), np.zeros(size + 2, bool)
        flow = Flow(legs, twin, dry, np.zeros(len(twin)), *scratch, np.zeros(len(twin) + 2, int))

        heads = np.flatnonzero((tastes.weight > 0) | tastes.required)
        most = min(ROOM * WIDENING ** min(self.rounds, 9), MOST_MEMBERS / size)
        rooms = np.minimum(ROOM / (1 - self._rng.random(len(heads))), most).astype(int)
        envelope, least = self._pool.envelope(self._times), LEAST_GAIN * self._grain * self._unit
        found = [(np.zeros(0, int), np.zeros(0, int))]
        for at in range(0, len(heads), BATCH):
            if effort.seconds_left():
                batch = heads[at : at + BATCH], rooms[at : at + BATCH]
                found.append(grow_moats(tastes, flow, envelope, *batch, least))
        self._pool.add(*map(np.concatenate, zip(*found, strict=True)))

    def _ascend(self, across: Crossings) -> None:
        """Move the tour, the stakes and the price."""
        pool, cost = self._pool, self._land.problem.leg_cost(*self._legs)
        stakes, staked = pool.stakes(), pool.staked
        at = Point(self.flown, pool.paid[staked], pool.width[staked], np.array([self._price]))
        seeds = SEED * self._unit / np.sqrt(np.bincount(stakes.moat)[stakes.moat])
        steps = ascent.steps_for(across, stakes, cost, at, seeds)
        factor = 1 + self._leeway if self.rounds > SETTLING_ROUNDS else 1.0
        at = ascent.ascend(across, stakes, cost, self._budget, at, steps, STEPS, factor)
        # A price that has moved as far as it may gets more leeway in the next round.
        if factor > 1:
            is_far_off = abs(math.log(at.price[0] / self._price)) > 0.99 * math.log(factor)
            self._leeway = min(1.0, 1.25 * self._leeway) if is_far_off else LEEWAY
        self.flown, pool.paid[staked], pool.width[staked] = at[:3]
        self._price = float(at.price[0])

    def _add_legs(self, a: Ints, b: Ints) -> None:
        size, count = self._land.problem.size, self._land.problem.size + 2
        low, high = np.minimum(a, b), np.maximum(a, b)
        new = np.setdiff1d((low * count + high)[low < size], self._legs[0] * count + self._legs[1])
        self._legs = np.hstack([self._legs, np.divmod(new, count)])
        self.flown = np.pad(self.flown, (0, len(new)))

    def _both_ways(self, numbers: Ints, values: Floats) -> tuple[Adjacency, Ints]:
        """Return these legs in both directions with `values` as costs, and each entry's leg."""
        (a, b), numbers = self._legs[:, numbers], np.tile(numbers, 2)
        tails, others = np.append(a, b), np.append(b, a)
        order = np.argsort(tails, kind="stable")
        first = np.searchsorted(tails[order], np.arange(self._land.problem.size + 3))
        return Adjacency(first, others[order], values[numbers[order]]), numbers[order]
