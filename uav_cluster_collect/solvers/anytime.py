"""Large fields: search first, then bound, then prove beside the search if there is time."""

import logging
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import cache

import numpy as np

from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.problem import Problem
from uav_cluster_collect.model.scenario import Head, Scenario
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.solvers.base import Effort, Solution
from uav_cluster_collect.solvers.search.kernels.compiler import COMPILED, is_cached
from uav_cluster_collect.solvers.search.landscape import Landscape
from uav_cluster_collect.solvers.search.local_search import Search, cores
from uav_cluster_collect.solvers.search.moats import moat_bounds
from uav_cluster_collect.solvers.standing import Standing

try:
    from uav_cluster_collect.solvers.proof.prove import prove
except ImportError:
    HAS_SCIP = False
else:
    HAS_SCIP = True

log = logging.getLogger(__name__)

MAX_PROOF_HEADS = 300
ITERATIONS_A_SECOND = 5000  # Roughly, of the search; a pivot of the proof counts as one.
ENOUGH_RESTARTS = 5  # After which the search leaves the machine to a running proof.

NO_NUMBA = "numba is not installed, so the search is far slower: pip install numba"
NO_SCIP = "SCIP is not installed, so the lower bound is weaker: pip install pyscipopt"


def anytime(problem: Problem, effort: Effort) -> Solution:
    land = Landscape(problem)
    search = Search(land, effort)
    standing = Standing(problem, effort, search.best.tour)

    def advance(threads: int, share: float = 1.0) -> None:
        search.advance(threads, share)
        standing.offer(search.best.tour)

    # The bounds need a good tour, and the price of flight that the search has settled on.
    opening, iterations = effort.share(0.15), effort.iterations or 0
    while not search.over and not search.restarts:
        advance(cores(), 0.6)
        spent = (
            search.iterations_left < iterations / 2 if iterations else not opening.seconds_left()
        )
        if spent:
            break
    if effort.wants_bound and not standing.proven and not standing.score.excess:
        for bound in moat_bounds(land, standing.floor, search.best.price, effort.share(0.7)):
            standing.raise_bound(bound)

    wants_proof = effort.wants_bound and _worth_proving(standing, effort)
    if wants_proof and HAS_SCIP and iterations:
        prove(standing, effort)
    elif wants_proof and HAS_SCIP:
        # It is told to stop but not waited for, since one of its steps may outlast the deadline.
        worker, stop = ThreadPoolExecutor(1), threading.Event()
        proof = worker.submit(prove, standing, replace(effort, cancel=stop))
        try:
            while effort.seconds_left() and not proof.done():
                if search.restarts < ENOUGH_RESTARTS and cores() > 1:
                    advance(cores() - 1)
                else:
                    wait([proof], min(0.02, effort.seconds_left()))
        finally:
            stop.set()
            worker.shutdown(wait=False)
        if proof.done():
            proof.result()

    # A proof speaks of energy alone, so the search still gets one full go at a short flight.
    while not search.over and not (standing.proven and search.restarts):
        advance(cores())
        if standing.score.excess and search.restarts >= ENOUGH_RESTARTS:
            break
    warnings = {NO_NUMBA: not COMPILED, NO_SCIP: not HAS_SCIP and wants_proof}
    return standing.solution(tuple(text for text, applies in warnings.items() if applies))


def _worth_proving(standing: Standing, effort: Effort) -> bool:
    """With less time than the relaxation takes, the search makes better use of the core."""
    size = standing.problem.size
    seconds = effort.iterations / ITERATIONS_A_SECOND if effort.iterations else np.inf
    in_time = min(seconds, effort.seconds_left()) >= 2 * (size / 100) ** 3
    return in_time and size <= MAX_PROOF_HEADS and not (standing.proven or standing.score.excess)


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
