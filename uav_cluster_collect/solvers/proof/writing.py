"""From a problem, and the score to beat, to an integer program."""

from typing import NamedTuple

import numpy as np

from uav_cluster_collect.model.problem import ROUNDING, Floats, Ints, Problem
from uav_cluster_collect.solvers.base import Score
from uav_cluster_collect.solvers.bounds import in_reach
from uav_cluster_collect.solvers.forwarding import path_costs
from uav_cluster_collect.solvers.proof.program import SCALE, Bills, Program, is_round_trip

BAND_RANKS = (1, 2, 4, 8, 16, 32)  # A head's bands end at the costs of these of its nearest sinks.


class Goal(NamedTuple):
    """A program, and how to read its cost.

    A solution of cost c has c · unit - offset of unserved worth if `serving`, and else of energy.
    """

    program: Program
    serving: bool
    unit: float
    offset: float

    def cost_of(self, score: Score) -> float:
        return ((score.unserved if self.serving else score.energy) + self.offset) / self.unit


def write_goal(problem: Problem, known: Score, *, serving: bool) -> Goal:
    """Ask for the least unserved worth if `serving`, or else the least energy at the known one."""
    size, reach = problem.size, in_reach(problem)
    path = path_costs(problem).T
    path[:, np.flatnonzero(~reach)] = np.inf
    path = np.column_stack([path, path[:, problem.end]])
    path = np.minimum(path, path[:, [problem.end]])

    # A head with no path pays its worth times the dearest path. With the unserved worth fixed,
    # those payments add up to a constant, the offset.
    dearest = path[np.isfinite(path)].max(initial=0)
    forfeit = problem.worth[:, None] * np.isinf(path)
    energy = problem.weight[:, None] * np.where(np.isinf(path), 0, path) + forfeit * dearest
    if serving:
        energy[:] = 0.0
    offset = 0.0 if serving else float(dearest * known.unserved)
    unit = ((known.unserved if serving else known.energy) + offset) / SCALE
    # A bill that alone costs more than the known plan is never owed. Capping it keeps the LP well
    # scaled.
    bills = _in_bands(np.vstack([np.minimum(energy, 2 * SCALE * unit), forfeit]).copy("C"))
    lost = bills.row >= size
    cost = bills.width * (lost == serving) / unit
    loss = bills.width * lost * SCALE / (known.unserved or np.inf)
    allowed = ~lost | ((np.maximum(cost, loss) <= 2 * SCALE) & (known.unserved > 0))

    legs = _legs_that_fit(problem)
    there_and_back = (legs[:, 1] == problem.end) & is_round_trip(problem)
    around = (size, len(legs))
    program = Program(
        problem,
        bills,
        legs,
        cost=np.pad(cost * allowed, around),
        loss=np.pad(loss * allowed, around),
        low=np.append(problem.required, np.zeros(len(cost) + len(legs))),
        high=np.concatenate([reach, allowed, 1.0 + there_and_back]),
    )
    return Goal(program, serving, unit, offset)


def _in_bands(level: Floats) -> Bills:
    ranks = [rank for rank in BAND_RANKS if rank < level.shape[1]]
    edges = np.pad(np.sort(level, axis=1)[:, [*ranks, -1]], ((0, 0), (1, 0)))
    row, band = np.nonzero(np.diff(edges))
    order = level.argsort(axis=1, kind="stable")
    return Bills(level, order, row, edges[row, band], np.diff(edges)[row, band])


def _legs_that_fit(problem: Problem) -> Ints:
    """Return the legs that some tour within the budget can have."""
    end, start, costs = problem.end, problem.start, problem.leg_matrix()
    through = costs[start][:, None] + costs + costs[end]
    through = np.minimum(through, through.T)[:end]
    through[:, end:] = problem.lone_visit_cost()[:, None]
    fits = through <= problem.limit * (1 + ROUNDING)
    fits[:, start] &= not is_round_trip(problem)
    return np.argwhere(np.triu(fits, 1))
