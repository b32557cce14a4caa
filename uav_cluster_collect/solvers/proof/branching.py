"""Branch on whether the tour enters a head's neighbourhood.

Ruling out one visit hardly moves the bound, since the head next door stands in for it.
"""

import numpy as np

from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.solvers.proof.program import Program

UNDECIDED = 0.02  # A column below this counts as 0.


def split(program: Program, values: Floats) -> tuple[list[int], list[int]] | None:
    """Return two sets of columns to branch on, or None if there is no such split.

    Every tour has one of the sets all zero, and `values` has neither. The first is a head's bills
    from some band up, and the second the visits that would spare it those bills.
    """
    size, bills = program.problem.size, program.bills
    owed, cost = values[size : program.first_leg], program.cost[size : program.first_leg]
    first, last = (np.searchsorted(bills.row, bills.row, side) for side in ("left", "right"))
    sparing = bills.level[bills.row, :size] <= bills.bottom[:, None]
    visited = (sparing * values[:size]).sum(axis=1)
    open_ = (owed > UNDECIDED) & (visited > UNDECIDED) & (cost > 0)
    if not open_.any():
        return None

    # Take the split that changes most, on both of its sides, what the head pays.
    bill = np.arange(len(owed))
    paid, spared = (np.append(0, np.cumsum(share * cost)) for share in (owed, 1 - owed))
    below = np.where(bill > first, np.roll(owed, 1), 1 - np.minimum(visited, 1))
    saving = paid[last] - paid[bill]
    rise = spared[bill] - spared[first] + (1 - below) * cost / 4
    best = int(np.argmax(np.where(open_, (saving + 1e-3) * (rise + 1e-3), -np.inf)))
    return list(range(size + best, size + last[best])), np.flatnonzero(sparing[best]).tolist()
