"""What every solver takes besides its `Problem`, and what it returns."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from uav_cluster_collect.model.problem import ROUNDING, Floats, Ints


@dataclass(frozen=True)
class Effort:
    """How long a solver may work, and what it starts from."""

    deadline_s: float = math.inf  # On `time.monotonic()`.
    iterations: int | None = None
    seed: int = 0
    cancel: threading.Event = field(default_factory=threading.Event)
    warm_start: Sequence[int] = ()  # A tour to start from.
    # Gets the best figures so far.
    report: Callable[[float, float], None] = lambda energy, bound: None
    wants_bound: bool = True  # If False, the search gets all of the effort.

    def seconds_left(self) -> float:
        return 0.0 if self.cancel.is_set() else max(0.0, self.deadline_s - time.monotonic())

    def share(self, part: float) -> "Effort":
        """Return an effort that ends after this part of the time that is left."""
        return self.within(part * self.seconds_left())

    def portion(self, part: float) -> "Effort":
        """Like `share`, and with that part of the iterations too."""
        iterations = self.iterations and math.ceil(part * self.iterations)
        return replace(self.share(part), iterations=iterations)

    def within(self, seconds: float) -> "Effort":
        return replace(self, deadline_s=min(self.deadline_s, time.monotonic() + seconds))


def run_progress(done: float, steps: float, owed: float, time_share: float) -> float:
    """Return how far an annealing run has got, where 1 is its end.

    It goes by its steps or by the share of its time that has passed, whichever is further on. But
    the clock cannot end it before it has done the steps that are `owed`.
    """
    return max(done / steps, min(time_share, done / owed) if owed else time_share)


class Score(NamedTuple):
    """How good a tour is. Each entry outranks those after it, and less is better."""

    excess: float  # By how much the flights are over their budgets.
    unserved: float  # The worth of the heads with neither a visit nor a route.
    energy: float  # What the heads spend, at their prices.
    landings: int  # The number of flights, less one.
    cost: float  # What the flights take from their budgets.

    def beats(self, other: "Score") -> bool:
        """Whether this is better by more than rounding."""
        for mine, theirs in zip(self, other, strict=True):
            if not math.isclose(mine, theirs, rel_tol=10 * ROUNDING):
                return mine < theirs
        return False

    def is_worth_keeping(self, new: "Score", share: float) -> bool:
        """Whether this tour fits, serves as much as `new`, and `new` saves at most this share."""
        serves_as_much = self.unserved <= new.unserved
        return not self.excess and serves_as_much and self.energy * (1 - share) <= new.energy


@dataclass(frozen=True, eq=False)
class Solution:
    """A tour that fits the budget."""

    tour: Sequence[int]
    # No tour that serves as much costs the heads less. None where the solver has found no bound.
    lower_bound: float | None = None
    serves_most: bool = False  # Proven: no tour leaves less worth unserved.
    next_hop: Ints | None = None  # For each head, where the solver does not route by MSPDFS.
    warnings: tuple[str, ...] = ()
    # Only where the stops are not overhead: a row for each head of `tour`, in the metres of
    # `Ranges`, and each flight's cost.
    stops: Floats | None = None
    costs: Floats | None = None
    keeps_order: bool = False  # Otherwise a flight may be turned round, or swapped with another.


class NoTourError(Exception):
    """The tour that the solver's rule calls for does not fit."""

    def __init__(self, goal: str, needed: float, *, proven: bool = True) -> None:
        super().__init__(goal)
        self.goal = goal  # Such as "visiting every head".
        self.needed = needed
        self.proven = proven  # False if a cheaper tour than `needed` may exist.
