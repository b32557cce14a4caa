"""The best tour and the best bound so far, which the search and the proof both improve."""

import threading
from collections.abc import Sequence

from uav_cluster_collect.model.problem import ROUNDING, Problem
from uav_cluster_collect.solvers.base import Effort, NoTourError, Solution
from uav_cluster_collect.solvers.bounds import floor
from uav_cluster_collect.solvers.forwarding import score


class Standing:
    """The best tour and bound so far. Several threads may improve them."""

    def __init__(self, problem: Problem, effort: Effort, tour: Sequence[int]) -> None:
        self.problem, self._effort = problem, effort
        self._lock = threading.RLock()
        self.tour, self.score = list(tour), score(problem, tour)
        self.floor = floor(problem, self.score.unserved)
        self.serves_most, self.bound = self.floor.serves_most, 0.0
        self.raise_bound(float(self.floor.energy.sum()))

    @property
    def proven(self) -> bool:
        closed = self.score.energy <= self.bound * (1 + 10 * ROUNDING)
        return closed and self.serves_most and not self.score.excess

    def offer(self, tour: Sequence[int]) -> None:
        """Take this tour if it beats the best so far."""
        offered = score(self.problem, tour)
        with self._lock:
            if offered.beats(self.score):
                if offered.unserved != self.score.unserved:
                    self.floor = floor(self.problem, offered.unserved)
                    self.serves_most |= self.floor.serves_most
                    if offered.unserved > self.score.unserved:  # The last tour did not fit.
                        self.bound = 0.0
                self.tour, self.score = list(tour), offered
                self.raise_bound(float(self.floor.energy.sum()))

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)
            self._effort.report(self.score.energy, min(self.bound, self.score.energy))

    def solution(self, warnings: tuple[str, ...]) -> Solution:
        with self._lock:
            if self.score.excess:
                raise NoTourError("visiting the required heads", self.score.cost, proven=False)
            return Solution(self.tour, self.bound, self.serves_most, warnings=warnings)
