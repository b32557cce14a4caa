"""Stops for one flight: start from tours overhead, move their stops, and then rebuild them."""

import logging
import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.problem import Links, Problem, Ranges
from uav_cluster_collect.model.scenario import Head, Scenario
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.solvers.base import Effort, NoTourError, Solution
from uav_cluster_collect.solvers.exact import MAX_EXACT_HEADS
from uav_cluster_collect.solvers.search.kernels.compiler import COMPILED, is_cached
from uav_cluster_collect.solvers.search.local_search import cores
from uav_cluster_collect.solvers.standoff.overhead import tour_overhead
from uav_cluster_collect.solvers.standoff.shortest import shortest_cover
from uav_cluster_collect.solvers.standoff.workshop import Found, Workshop

log = logging.getLogger(__name__)

# Factors on the budget, for tours overhead that may fit once their stops are moved.
STRETCHES = 1.25, 1.6, 2.2
# Of the effort: for the tour overhead, for the stretched ones together, and for the first runs.
OVERHEAD_SHARE, STRETCHED_SHARE, OPENING_SHARE = 0.15, 0.2, 0.2
# In place of OVERHEAD_SHARE, where the radii are tiny beside the heads' spacing.
SMALL_RADII_SHARE = 0.75
ITERATIONS_A_HEAD = 15  # At most, for each tour overhead.
HEATS = 0.3, 0.08  # The starting temperatures of one generation's runs.
STEPS_A_HEAD, LEAST_STEPS = 300, 3000  # In a run.
STEPS_AN_ITERATION = 25
CLEAR_GAIN = 0.1  # If stops save this share over a short search overhead, no full one is made.
# The share of energy that may be added to serve first the heads that have waited.
TURNING_SHARE = 0.1
# The search ends after PATIENCE generations in a row that each save less than the share GAIN.
PATIENCE, GAIN = 2, 1e-4


def stand_off(
    problem: Problem,
    effort: Effort,
    keep_within: float | None = None,
    lateness: Callable[[list[int]], float] | None = None,
) -> Solution:
    """Return the best flight found, with its stops.

    The warm start's heads and order are kept, unless others save more than the share `keep_within`.
    The tour is turned round if that has less `lateness`, and costs the heads little more.
    """
    assert problem.ranges
    shop = Workshop(problem, problem.ranges)
    required = np.flatnonzero(problem.required).tolist()
    warm = [head for head in effort.warm_start if math.isfinite(problem.visit_cost[head])]
    kept = shop.fitted(shop.overhead([*warm, *(head for head in required if head not in warm)]))
    starts = [kept]
    overhead = []
    if effort.wants_bound or not warm:  # Otherwise this is one of many solves, each near the last.
        overhead = [shop.overhead(tour) for tour in _starting_tours(problem, shop, effort)]
        # The first also stays as it is, so that the result is never worse than that tour overhead.
        starts = [*overhead[:1], *map(shop.fitted, overhead)]
        if warm or not overhead:
            starts.append(kept)
    best = _rebuilt(shop, starts, effort)
    if effort.wants_bound and not warm and problem.size > MAX_EXACT_HEADS:
        best = _unless_beaten_overhead(problem, shop, best, overhead, effort)
    if best.score.excess:
        raise NoTourError("visiting the required heads", best.score.cost, proven=False)
    if keep_within is not None and kept.score.is_worth_keeping(best.score, keep_within):
        best = kept
    if lateness and lateness(best.tour[::-1]) < lateness(best.tour):
        turned = shop.fitted(shop.found(best.tour[::-1], best.at[::-1], best.price))
        allowed = best.score._replace(energy=best.score.energy * (1 + TURNING_SHARE))
        best = turned if turned.score[:3] <= allowed[:3] else best
    return shop.solution(best)


def hearing_all(problem: Problem, effort: Effort) -> Solution:
    """Return the cheapest flight found that hears every head that can be heard at all."""
    assert problem.ranges
    ranges, heard = problem.ranges, np.flatnonzero(np.isfinite(problem.visit_cost))
    none, nobody = np.zeros(problem.size), np.zeros(0, np.int64)
    flying = replace(problem, required=np.isfinite(problem.visit_cost), weight=none, worth=none)
    shop = Workshop(replace(flying, links=Links(nobody, nobody, np.zeros(0))), ranges)
    best = shop.overhead([])
    # The shortest way on the ground is the cheapest only in calm air, with no zones and no stops.
    is_plain = problem.flight_matrix is None and not any(problem.stopping) and _is_calm(ranges)
    if len(heard):
        spots, radii = shop.site.spots[[*heard, -2, -1]], np.append(shop.site.radii[heard], [0, 0])
        order, at = shortest_cover(spots, radii, effort.share(1.0 if is_plain else 0.3))
        best = shop.found(heard[order].tolist(), at, 1.0)
    if len(heard) and not is_plain:
        best = _rebuilt(shop, [best], effort)
    if best.score.excess:
        raise NoTourError("visiting every head", best.score.cost, proven=False)
    return shop.solution(best)


def _is_calm(ranges: Ranges) -> bool:
    return math.isclose(*ranges.per_metre)


def _starting_tours(problem: Problem, shop: Workshop, effort: Effort) -> list[Sequence[int]]:
    """Return tours overhead on growing budgets. The first is on the true one, if any fits that."""
    tours: list[Sequence[int]] = []
    # How much the stops can shorten a tour: from 0 with no radii, to 1 with wide ones.
    room = min(1.0, 4 * float(shop.site.radii.mean()) / shop.site.step_m)
    shares = [SMALL_RADII_SHARE + room * (OVERHEAD_SHARE - SMALL_RADII_SHARE)]
    shares += [STRETCHED_SHARE / len(STRETCHES)] * len(STRETCHES)
    for stretch, share in zip((1.0, *STRETCHES), shares, strict=True):
        if tours and not effort.seconds_left():
            break
        by_effort = share * effort.iterations if effort.iterations else math.inf
        by_size = ITERATIONS_A_HEAD * problem.size / stretch / max(room, 0.1)
        iterations = math.ceil(min(by_effort, by_size))
        how = replace(effort.share(share), iterations=iterations, wants_bound=False)
        if (tour := tour_overhead(problem, how, 1 + (stretch - 1) * room)) is not None:
            tours.append(tour)
    return tours


def _unless_beaten_overhead(
    problem: Problem, shop: Workshop, best: Found, overhead: list[Found], effort: Effort
) -> Found:
    """Return `best`, or the result of a full search overhead if that is better.

    That search is made only where the stops have gained little over the short search overhead.
    """
    gains = overhead and best.score.energy < (1 - CLEAR_GAIN) * overhead[0].score.energy
    if gains or not effort.seconds_left():
        return best
    if (tour := tour_overhead(problem, effort)) is None:
        return best
    plain = shop.overhead(tour)
    return min(best, plain, shop.fitted(plain), key=lambda found: found.score)


def _rebuilt(shop: Workshop, starts: list[Found], effort: Effort) -> Found:
    """Anneal from each start, and then again and again from the best, until that stops gaining."""
    steps_left = (effort.iterations or math.inf) * STEPS_AN_ITERATION
    full = max(STEPS_A_HEAD * len(shop.site.near), LEAST_STEPS)
    best = min(starts, key=lambda found: found.score)
    starts = list({tuple(found.tour): found for found in starts}.values())
    runs, stale, count = [(start, HEATS[-1]) for start in starts], 0, 0
    with ThreadPoolExecutor(cores()) as pool:
        while stale < PATIENCE and steps_left >= 1:
            if not effort.seconds_left():
                # The tour that most nearly fits is still cut down. It may be far the best.
                too_long = [run for run in runs if run[0].score.excess]
                if not too_long:
                    break
                runs = [min(too_long, key=lambda run: run[0].score)]
            share = OPENING_SHARE if not count and len(starts) > 1 else 1.0
            steps = math.ceil(min(full, share * steps_left / len(runs)))
            each_s = share * effort.seconds_left() / math.ceil(len(runs) / cores())
            run = partial(_run, shop, steps, effort, each_s)
            found = min(pool.map(run, range(count, count + len(runs)), runs), key=lambda f: f.score)
            gains = found.score.beats(best.score._replace(energy=best.score.energy * (1 - GAIN)))
            stale = 0 if gains or not count else stale + 1
            best = found if found.score.beats(best.score) else best
            steps_left, count = steps_left - steps * len(runs), count + len(runs)
            runs = [(best, heat) for heat in HEATS]
            effort.report(best.score.energy, 0.0)
    return best


def _run(
    shop: Workshop,
    steps: int,
    effort: Effort,
    limit_s: float,
    number: int,
    job: tuple[Found, float],
) -> Found:
    """Make one run. Its time counts from when a thread takes it up."""
    start, heat = job
    return shop.run(start, heat, steps, effort.within(limit_s), number)


@cache
def warm_up() -> None:
    """Call every kernel once, on a field that is too small to take any time."""
    if not COMPILED:
        return
    if not is_cached(Path(__file__).parent / "kernels"):
        log.info("compiling the planner of stops, which takes about a minute and is done once")
    heads = tuple(Head(str(n), Point(n + 1, n % 2), collect_radius_m=0.5) for n in range(3))
    problem = formulate(Scenario(Point(0, 0), heads, Uav(100)))
    stand_off(problem, Effort(iterations=1))
    hearing_all(problem, Effort(iterations=1))
