"""The solver for large fields: a local search, with a bound and a proof running beside it."""

import logging
import math
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import cache, partial

import numpy as np

from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.problem import Problem
from uav_cluster_collect.model.scenario import Head, Scenario
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.solvers.base import Effort, Solution
from uav_cluster_collect.solvers.moats.relaxation import Relaxation
from uav_cluster_collect.solvers.search.kernels.compiler import COMPILED, is_cached
from uav_cluster_collect.solvers.search.landscape import Landscape
from uav_cluster_collect.solvers.search.local_search import Search, cores
from uav_cluster_collect.solvers.standing import Standing

try:
    from uav_cluster_collect.solvers.proof.prove import prove
except ImportError:
    HAS_SCIP = False
else:
    HAS_SCIP = True

log = logging.getLogger(__name__)

OPENING_SHARE = 0.15  # The most of the time that the search has to itself, before the bound starts.
ONE_CORE_SHARE = 0.4  # The bound's share of the remaining time, on a machine with one core.
# With an iteration limit, the bound gets these rounds and 2 * iterations / heads more.
LEAST_ROUNDS = 4
# After this many rounds, the search also starts from the bound's fractional tour.
SHAPING_ROUNDS = 8
MAX_PROOF_HEADS = 300
# The search's rough speed. A pivot of the proof counts as one iteration.
ITERATIONS_A_SECOND = 5000
ENOUGH_RESTARTS = 5  # After this many restarts, the search leaves the cores to a running proof.

NO_NUMBA = "numba is not installed, so the search is far slower: pip install numba"
NO_SCIP = "SCIP is not installed, so the lower bound is weaker: pip install pyscipopt"


def anytime(problem: Problem, effort: Effort) -> Solution:
    """Return the best tour found within the effort, and the best bound."""
    land = Landscape(problem)
    search = Search(land, effort)
    standing = Standing(problem, effort, search.best.tour)

    def advance(threads: int, share: float = 1.0) -> None:
        search.advance(threads, share)
        standing.offer(search.best.tour)

    # The bounds need a good tour, and the price of flight that the search has settled on.
    opening, iterations = effort.share(OPENING_SHARE), effort.iterations or 0
    while not search.over and not search.has_settled:
        advance(cores(), 0.6)
        spent = (
            search.iterations_left < iterations / 2 if iterations else not opening.seconds_left()
        )
        if spent:
            break

    wants_bound = effort.wants_bound and not standing.proven and not standing.score.excess
    wants_proof = wants_bound and _worth_proving(problem, effort)
    certify = partial(_certify, land, standing, search, proves=wants_proof and HAS_SCIP)
    if wants_bound and iterations:
        certify(effort)
    elif wants_bound and effort.seconds_left():
        # The worker is told to stop but not waited for, since one step may outlast the deadline.
        worker, stop = ThreadPoolExecutor(1), threading.Event()
        bounding = worker.submit(certify, replace(effort, cancel=stop))
        try:
            while effort.seconds_left() and not bounding.done():
                if search.restarts < ENOUGH_RESTARTS and cores() > 1:
                    advance(cores() - 1)
                else:
                    wait([bounding], min(0.02, effort.seconds_left()))
        finally:
            stop.set()
            worker.shutdown(wait=False)
        if bounding.done():
            bounding.result()

    # A proof is only about energy, so the search still goes on to its first restart, to shorten the
    # flight.
    while not search.over and not (standing.proven and search.restarts):
        advance(cores())
        if standing.score.excess and search.restarts >= ENOUGH_RESTARTS:
            break
    if standing.proven:
        _spare_flights(standing, effort)
    warnings = {NO_NUMBA: not COMPILED, NO_SCIP: not HAS_SCIP and wants_proof}
    return standing.solution(tuple(text for text, applies in warnings.items() if applies))


def _certify(
    land: Landscape, standing: Standing, search: Search, effort: Effort, *, proves: bool
) -> None:
    """Raise the standing's bound by the moats, and then by the proof if `proves`."""
    if not COMPILED:  # As plain Python, one round of moats could outlast any time limit.
        if proves:
            prove(standing, effort)
        return
    relaxation = Relaxation(land, standing.floor, standing.tour, search.best.price)
    rounds = LEAST_ROUNDS + 2 * (effort.iterations or math.inf) / land.problem.size
    alone = effort.share(ONE_CORE_SHARE) if cores() == 1 else effort
    # The relaxation knows nothing of separate flights, nor of heads that may go unserved.
    guides = land.problem.flights == 1 and standing.floor.serves_most
    for bound in relaxation.bounds(alone, rounds):
        standing.raise_bound(bound)
        if standing.proven:
            return
        if relaxation.rounds >= SHAPING_ROUNDS and guides:
            search.visits = relaxation.visits()
    if proves and effort.seconds_left():
        prove(standing, effort, relaxation.hints())


def _spare_flights(standing: Standing, effort: Effort) -> None:
    """Once the energy is proven least, try to match it with one flight fewer, and so on."""
    problem = standing.problem
    while (landings := standing.score.landings) and effort.seconds_left():
        flights = problem.split(standing.tour)
        droppable = flights if problem.flights_are_alike else flights[1:]
        flights.remove(min(droppable, key=len))
        fewer = Landscape(replace(problem, flights=landings))
        search = Search(fewer, replace(effort, warm_start=problem.joined(flights)))
        while standing.score.landings == landings and not (search.over or search.restarts):
            search.advance(cores())
            standing.offer(search.best.tour)
        if standing.score.landings == landings:
            return


def _worth_proving(problem: Problem, effort: Effort) -> bool:
    """Whether a proof is possible, and has time to solve its linear relaxation.

    With less time, the search makes better use of the core.
    """
    seconds = effort.iterations / ITERATIONS_A_SECOND if effort.iterations else np.inf
    in_time = min(seconds, effort.seconds_left()) >= (problem.size / 100) ** 3
    return in_time and problem.size <= MAX_PROOF_HEADS and problem.flights == 1


@cache
def warm_up() -> None:
    """Call every kernel once, on a field that is too small to take any time."""
    if not COMPILED:
        return
    if not is_cached():
        log.info("compiling the planner, which takes about half a minute and is done once")
    heads = tuple(Head(str(n), Point(n % 4 + 1, n // 4)) for n in range(12))
    problem = formulate(Scenario(Point(0, 0), heads, Uav(8)))
    land, tour = Landscape(problem), list(range(12))
    land.reordered(land.merged(tour, tour[1:], 1.0)[1], 1, np.random.default_rng(0))
    anytime(problem, Effort(iterations=100))
