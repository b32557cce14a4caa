"""The local search: anneal on every core, merge what the runs found, and heat the best again."""

import math
import os
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.solvers.base import Effort, Score, run_progress
from uav_cluster_collect.solvers.forwarding import score
from uav_cluster_collect.solvers.search.kernels.anneal import anneal
from uav_cluster_collect.solvers.search.kernels.compiler import COMPILED
from uav_cluster_collect.solvers.search.kernels.walk import ENERGY, EXCESS, UNSERVED, Climate, Walk
from uav_cluster_collect.solvers.search.landscape import Landscape

MOVES_AN_ITERATION = 1000
BATCH = 2048 if COMPILED else 64  # Moves between two looks at the clock.
REPEATABLE_RUNS = 4  # The runs in a generation, when the result must not depend on the cores.

# Temperatures, in units of `Landscape.step`. A tour's overall shape freezes between 1 and 0.5. A
# run from nothing starts at FRESH, one from the leader between WARM and HOT, and all end at COLD.
FRESH, WARM, HOT, COLD = 1.5, 0.25, 1.3, 0.025
# Every second run starts from the bound's fractional tour, at up to DRAWN_HOT.
DRAWN_EVERY, DRAWN_HOT = 2, 0.6
REORDER_AT = (0.2, 0.4, 0.65)  # The shares of a run after which 3-opt reorders the tour.
MOVES_A_HEAD = 500, 3000  # A full run has 3 * heads moves for each head, within these limits.
# The first run makes this many, whatever the clock says.
LEAST_MOVES_A_HEAD, LEAST_MOVES = 40, 100_000
MERGING_S = 4e-9  # The most that a merge takes for each pair of heads. It cannot be interrupted.
# After a restart, this many generations start from nothing, and later ones from the leader.
FRESH_GENERATIONS = 4
PATIENCE = 6  # Generations with no gain, after which the search starts afresh.


@dataclass(frozen=True)
class Found:
    tour: list[int]
    score: Score
    price: float  # The price of flight at which the run ended.


def cores() -> int:
    return len(os.sched_getaffinity(0)) if COMPILED else 1


class Search:
    """Call `advance` until it is `over`. `best` is never worse than the warm start."""

    def __init__(self, landscape: Landscape, effort: Effort) -> None:
        self._land, self._whole, self._effort = landscape, effort, effort
        self._moves_left = (effort.iterations or np.inf) * MOVES_AN_ITERATION
        self._generation = self._age = self._stale = 0
        self.restarts = 0
        # Whether this generation, and an earlier one, cut their tours down until they fit.
        self._cuts_down = self._has_cut_down = False
        # How likely each head is to be visited, once a bound has said so. Any thread may set it.
        self.visits: Floats | None = None

        problem = landscape.problem
        required = np.flatnonzero(problem.required)
        shares = np.array_split(self._by_bearing(required), problem.flights)
        self._least = problem.joined([share.tolist() for share in shares])
        self.best = self._found(self._least, landscape.first_price)
        self._leader: Found | None = None  # The best since the last restart.
        self._rivals: list[Found] = []  # The runners-up, which new tours are merged with.
        flights = problem.split(effort.warm_start)
        if warm := problem.joined([[h for h in each if landscape.in_reach[h]] for each in flights]):
            warm += sorted(set(required.tolist()) - set(warm))
            self._leader, self._age = self._found(warm, landscape.first_price), FRESH_GENERATIONS
            self.best = _best([self.best, self._leader])

    @property
    def iterations_left(self) -> float:
        return self._moves_left / MOVES_AN_ITERATION

    @property
    def has_settled(self) -> bool:
        """Whether the search has made some runs of full length."""
        return self._age >= FRESH_GENERATIONS or bool(self.restarts)

    @property
    def over(self) -> bool:
        return self._moves_left <= 0 or not (self._whole.seconds_left() or self._owes_a_tour)

    @property
    def _owes_a_tour(self) -> bool:
        """Whether a run is still due, however late or cancelled, so that the UAV has a tour."""
        return self.best.tour == self._least and not self._has_cut_down

    @property
    def _may_go_on(self) -> bool:
        return bool(self._effort.seconds_left()) or self._owes_a_tour

    def advance(self, threads: int, share: float = 1.0) -> None:
        """Run one generation, in at most this share of the time that is left."""
        self._effort = self._whole.share(share)
        # Decided once, before the runs: a cancel during them must still leave a tour owed.
        may_be_last = self._whole.seconds_left() < math.inf
        self._cuts_down = self._owes_a_tour and may_be_last
        runs = REPEATABLE_RUNS if self._effort.iterations else threads
        # The first runs are short, so that there is soon a fair tour; after restarts they grow.
        size = max(self._land.problem.size, 150)
        full = size * float(np.clip(3 * size, *MOVES_A_HEAD)) * min(1 + self.restarts / 4, 8)
        moves = min(full, size * (125 if COMPILED else 10) * 2 ** min(self._generation, 12))
        moves = min(moves, self._moves_left / runs)
        with ThreadPoolExecutor(threads) as pool:
            found = list(pool.map(partial(self._run, moves), range(runs)))
        self._moves_left -= moves * runs
        self._generation += 1
        self._has_cut_down |= self._cuts_down
        if moves * 4 >= full or self._effort.iterations:  # Short runs do not count.
            self._age += 1

        leader = _best([self._leader, *found] if self._leader else found)
        gained = not self._leader or leader is not self._leader
        self._stale = 0 if gained or self._age <= FRESH_GENERATIONS else self._stale + 1
        self._leader, self.best = leader, _best([self.best, leader])
        self._rivals = sorted((f for f in found if f is not leader), key=lambda f: f.score)[:3]
        if self._stale * runs >= 2 * PATIENCE:
            # Merge the two before giving up on this leader.
            if self.best.score.beats(leader.score):
                self._leader, self._rivals, self._stale = self.best, [leader], PATIENCE
            else:
                self._leader, self._rivals, self._age, self._stale = None, [], 0, 0
                self.restarts += 1

    def _run(self, moves: float, index: int) -> Found:
        """Make one annealing run, and merge its tour with the leader's and the rivals'."""
        rng = np.random.default_rng([self._effort.seed, self._generation, index])
        leader = self._leader
        if self.visits is not None and (self._generation + index) % DRAWN_EVERY == 0:
            tour, hot = self._drawn(self.visits, rng), WARM * (DRAWN_HOT / WARM) ** rng.random()
        elif leader and self._age >= FRESH_GENERATIONS:
            tour, hot = leader.tour, WARM * (HOT / WARM) ** rng.random()
            tour = self._ruined(tour, rng) if self._land.problem.flights > 1 else tour
        else:
            tour, hot = self._least, FRESH
        price = leader.price if leader else self.best.price
        found = self._cool(tour, price, moves, (hot, COLD), rng, REORDER_AT)
        problem = self._land.problem
        merging_s = MERGING_S * problem.size**2 * (1 + len(self._rivals))
        if not leader or self._effort.seconds_left() <= merging_s or problem.flights > 1:
            return found

        tour, price = found.tour, found.price
        for other in (leader, *self._rivals):
            both = (
                self._land.merged(tour, other.tour, price),
                self._land.merged(other.tour, tour, price),
            )
            tour, _ = min(both, key=lambda merged: _priced(merged[1], price))
        if tour in (found.tour, leader.tour):
            return found
        return _best([found, self._cool(tour, price, moves / 16, (COLD, COLD / 4), rng)])

    def _cool(
        self,
        tour: list[int],
        price: float,
        moves: float,
        heat: tuple[float, float],
        rng: np.random.Generator,
        reorder_at: Sequence[float] = (),
    ) -> Found:
        """Anneal from one temperature to another, and then take only gains within the budget."""
        land, walk, (hot, cold) = self._land, self._land.walk(tour), heat
        started_s, allowed_s = time.monotonic(), 0.9 * self._effort.seconds_left()
        pending, done, progress = list(reorder_at), 0, 0.0
        least = max(LEAST_MOVES_A_HEAD * land.problem.size, LEAST_MOVES)
        owed = min(moves, least) if self._owes_a_tour else 0
        while progress < 1 and self._may_go_on:
            if pending and progress >= pending[0]:
                pending = [share for share in pending if share > progress]
                walk = land.reordered(walk, self._kicks(walk, moves), rng)
            climate = Climate(land.step * hot * (cold / hot) ** progress, price)
            price, work = anneal(walk, climate, _draws(rng))
            price, done = min(max(price, land.least_price), 1e200), done + work
            # The last run hurries, so that it is cold when the time is up.
            hurried = (time.monotonic() - started_s) / (allowed_s or 1e-9)
            progress = run_progress(done, moves, owed, hurried)

        ends = [walk]
        if self._cuts_down:
            self._cut_down(walk, Climate(land.step * cold, price), 10 * least, rng)
        elif land.problem.flights > 1:  # The flights may never all have fitted at once.
            ends.append(land.walk(land.tour(walk.ring.after)))
            self._cut_down(ends[-1], Climate(land.step * cold, price), moves / 10, rng)
        last_moves = min(moves / 30, 20 * land.problem.size)
        return _best([self._found(self._quenched(end, last_moves, rng), price) for end in ends])

    def _quenched(self, walk: Walk, moves: float, rng: np.random.Generator) -> list[int]:
        """Return the walk's best tour, improved by moves that gain and keep to the budget."""
        land = self._land
        walk = land.walk(land.tour(walk.best_after))
        while moves > 0 and self._may_go_on:
            moves -= anneal(walk, Climate(0.0, land.least_price), _draws(rng))[1]
        return land.tour(walk.best_after)

    def _cut_down(
        self, walk: Walk, climate: Climate, moves: float, rng: np.random.Generator
    ) -> None:
        """A run may end over the budget. Raise the price of flight until its tour fits."""
        while walk.best_score[EXCESS] and moves > 0 and self._may_go_on:
            price, work = anneal(walk, climate, _draws(rng))
            climate, moves = Climate(climate.temperature, min(1.2 * price, 1e200)), moves - work
            if walk.ring.stops[-1] == walk.pinned.sum():  # Only the required heads are left.
                return

    def _by_bearing(self, heads: Ints) -> Ints:
        """Sort the heads by bearing from their centre, which is a quick and fair order to fly."""
        problem = self._land.problem
        offset = problem.points[heads] - problem.points[[*heads, problem.end]].mean(axis=0)
        return heads[np.argsort(np.arctan2(*offset.T), kind="stable")]

    def _drawn(self, visits: Floats, rng: np.random.Generator) -> list[int]:
        """Return a tour of visits that are drawn at random from the bound's fractional tour.

        Annealing fixes a tour's overall shape early and by chance. The fractional tour has a good
        one.
        """
        land = self._land
        drawn = (rng.uniform(0.1, 0.9, len(visits)) < visits) | land.problem.required
        walk = land.walk(self._by_bearing(np.flatnonzero(drawn)).tolist())
        return land.tour(land.reordered(walk, self._kicks(walk, math.inf), rng).ring.after)

    def _ruined(self, tour: list[int], rng: np.random.Generator) -> list[int]:
        """Return the tour, in half of the cases with one flight emptied of all but required heads.

        Annealing cannot move a whole flight to another part of the field.
        """
        problem = self._land.problem
        flights = problem.split(tour)
        if (number := rng.integers(2 * len(flights))) < len(flights):
            flights[number] = [head for head in flights[number] if problem.required[head]]
        return problem.joined(flights)

    def _kicks(self, walk: Walk, moves: float) -> int:
        """Return how many double-bridge kicks a reordering may make before the deadline."""
        stops = int(walk.ring.stops[-1])
        in_time = self._effort.seconds_left() * (2e6 if COMPILED else 1e4) / (stops + 500)
        return int(min(0.7 * stops, 600, moves / 300, in_time))

    def _found(self, tour: list[int], price: float) -> Found:
        return Found(tour, score(self._land.problem, tour), price)


def _best(candidates: list[Found]) -> Found:
    """Return the best candidate, and of equals the first."""
    best = candidates[0]
    for candidate in candidates[1:]:
        if candidate.score.beats(best.score):
            best = candidate
    return best


def _priced(walk: Walk, price: float) -> tuple[float, float]:
    """Return a key that ranks walks of one flight, with the flight counted at this price."""
    over = walk.lengths[0] - walk.limits[0]
    flight = walk.lengths[0] + max(over, -walk.width) ** 2 / (2 * walk.width)
    return walk.score[UNSERVED], walk.score[ENERGY] + price * flight


def _draws(rng: np.random.Generator) -> np.ndarray:
    """Return a batch of random numbers for `anneal`."""
    draws = rng.random((BATCH, 4), dtype=np.float32)
    draws[:, 3] = rng.standard_exponential(BATCH, dtype=np.float32)
    return draws
