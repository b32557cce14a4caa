"""The batteries of the heads that have one, as arrays."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.spending import spending_j

SLACK = 1e-9  # The share of a battery that may be overdrawn, so that rounding breaks no exact fit.


@dataclass(frozen=True, eq=False)
class Reserves:
    heads: Ints  # The heads' numbers in the scenario.
    full_j: Floats
    left_j: Floats
    drain_ratio: Floats
    besides_j: Floats  # What each loses in a round whatever the plan, or gains if it is negative.

    @classmethod
    def of(cls, scenario: Scenario) -> "Reserves":
        rows = [
            (number, h.battery_j, h.left_j, h.drain_ratio, h.drain_ratio * h.idle_j - h.harvest_j)
            for number, h in enumerate(scenario.heads)
            if h.battery_j is not None
        ]
        heads, *columns = np.array(rows, dtype=float).reshape(-1, 5).T
        return cls(heads.astype(np.int64), *columns)

    def losses_j(self, spent_j: Floats) -> Floats:
        """Return what each battery loses in a round. The last axis of `spent_j` is of all heads."""
        return spent_j[..., self.heads] * self.drain_ratio + self.besides_j

    def losses_under(self, scenario: Scenario, plan: Plan) -> Floats:
        return self.losses_j(np.array([*spending_j(scenario, plan).values()]))

    def rounds_to_empty(self, level_j: Floats, loss_j: Floats) -> Floats:
        """Return the whole rounds that each lasts, which may be infinite."""
        usable_j, never = level_j + SLACK * self.full_j, np.full(len(loss_j), math.inf)
        return np.floor(np.divide(usable_j, loss_j, out=never, where=loss_j > 0))

    def after(self, level_j: Floats, loss_j: Floats, rounds: float) -> Floats:
        """Return the levels after so many rounds. What a full battery harvests is lost."""
        return np.minimum(level_j - rounds * loss_j, self.full_j)

    def fly(self, stints: Iterable[tuple[int, Floats]], level_j: Floats) -> tuple[int, Floats]:
        """Return the rounds until a head would be empty or all is flown, and the levels then."""
        flown = 0
        for rounds, loss_j in stints:
            lasts = int(self.rounds_to_empty(level_j, loss_j).min(initial=rounds))
            flown, level_j = flown + lasts, self.after(level_j, loss_j, lasts)
            if lasts < rounds:
                break
        return flown, level_j
