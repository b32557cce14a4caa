"""Prove the best tour: first that no tour serves more, then that none costs the heads less."""

import logging
import math

import numpy as np

from uav_cluster_collect.solvers.base import Effort
from uav_cluster_collect.solvers.moats.hints import Hints
from uav_cluster_collect.solvers.proof.program import CLOSED
from uav_cluster_collect.solvers.proof.root import Root
from uav_cluster_collect.solvers.proof.tree import search_tree
from uav_cluster_collect.solvers.proof.writing import write_goal
from uav_cluster_collect.solvers.standing import Standing

log = logging.getLogger(__name__)

FEW_HEADS = 120  # Up to here, the cuts that the root finds by itself serve the tree better.


def prove(standing: Standing, effort: Effort, hints: Hints | None = None) -> None:
    """Raise the bound of a tour that fits, and offer the better tours that turn up.

    With `effort.iterations`, each of the two proofs may take that many pivots.
    """
    try:
        if not standing.serves_most:
            _Attempt(standing, effort, serving=True).run()
        if standing.serves_most and not standing.proven:
            _Attempt(standing, effort, serving=False).run(hints)
    except Exception as error:
        if not str(error).startswith("SCIP"):  # Its errors have no class of their own.
            raise
        log.warning(f"the proof was given up, so the lower bound is weaker ({error})")


class _Attempt:
    """One of the two proofs. It is also the `Referee` of its own tree search."""

    def __init__(self, standing: Standing, effort: Effort, *, serving: bool) -> None:
        self._standing, self._effort = standing, effort
        self._goal = write_goal(standing.problem, standing.score, serving=serving)
        self._pivots_left = effort.iterations or math.inf

    def run(self, hints: Hints | None = None) -> None:
        program, standing = self._goal.program, self._standing
        guess = program.values_of(standing.tour)
        if hints:
            # The known tour's legs stay, so that the relaxation has a solution.
            may_gain = hints.least_energy[tuple(program.legs.T)] < standing.score.energy
            program = program.with_legs(np.flatnonzero(may_gain | (guess[program.first_leg :] > 0)))
            guess = program.values_of(standing.tour)
        root = Root(program, guess, hints if standing.problem.size > FEW_HEADS else None)
        while self.may_go_on(root.bound, 0):
            if root.solved:
                cutoff = self.cutoff()
                program = program.with_legs(root.legs_below(cutoff))
                self._note(search_tree(program, root.cuts, self, self._effort.seconds_left()))
                return
            self._pivots_left -= root.advance()

    def cutoff(self) -> float:
        return self._goal.cost_of(self._standing.score) * (1 - CLOSED)

    def offer(self, tour: list[int]) -> None:
        self._standing.offer(tour)

    def may_go_on(self, bound: float, pivots: int) -> bool:
        closed = self._note(bound)
        return not closed and pivots < self._pivots_left and self._effort.seconds_left() > 0

    def _note(self, bound: float) -> bool:
        """Pass a bound on to the standing, and return whether it completes the proof."""
        standing, goal = self._standing, self._goal
        closed = bound >= self.cutoff()
        if goal.serving:
            standing.serves_most |= closed
        else:
            standing.raise_bound(
                standing.score.energy if closed else bound * goal.unit - goal.offset
            )
        return closed
