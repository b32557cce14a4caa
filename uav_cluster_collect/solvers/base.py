"""What every solver takes besides its `Problem`, and what it returns."""

import math
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field

from uav_cluster_collect.model.problem import Ints


@dataclass(frozen=True)
class Effort:
    """How long a solver may work."""

    deadline_s: float = math.inf  # On `time.monotonic()`.
    iterations: int | None = None
    seed: int = 0
    cancel: threading.Event = field(default_factory=threading.Event)

    def seconds_left(self) -> float:
        return 0.0 if self.cancel.is_set() else max(0.0, self.deadline_s - time.monotonic())


@dataclass(frozen=True, eq=False)
class Solution:
    """A tour that fits the budget."""

    tour: Sequence[int]
    lower_bound: float | None = None  # On the optimum, where the solver has found one.
    next_hop: Ints | None = None  # For each head, where the solver does not route by MSPDFS.
    warnings: tuple[str, ...] = ()


class NoTourError(Exception):
    """The tour that the solver's rule calls for does not fit."""

    def __init__(self, goal: str, needed: float, *, proven: bool = True) -> None:
        super().__init__(goal)
        self.goal = goal  # Such as "visiting every head".
        self.needed = needed
        self.proven = proven  # False if a cheaper tour than `needed` may exist.
