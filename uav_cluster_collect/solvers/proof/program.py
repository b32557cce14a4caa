"""The problem as an integer program: a median cycle with a budget.

Its strong cut is x(δ(S)) >= 2 Σ_{j in S} a_ij, where x is the legs and a_ij assigns head i to sink
j. For given legs, the best assignment that these cuts allow fills the sinks cheapest first. So the
n² assignments are projected out: a few columns hold what a head pays, and a row is the sum of its
cuts over nested sets, each weighted by the step in cost from one set to the next.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

from uav_cluster_collect.model.problem import Flags, Floats, Ints, Problem

SCALE = 1e4  # The known plan's cost, and the budget, in the units that SCIP sees.
CLOSED = 1e-6  # The share of the cost to which a proof is exact.
INNER_STOPS = 4  # A cut's sets of up to this many stops are written in the shorter form.


class Rows(NamedTuple):
    matrix: csr_matrix
    low: Floats
    high: Floats


class Cuts(NamedTuple):
    """Each says: half the tour's rises and falls in `depth`, plus `sign` * `column`, >= `low`."""

    depth: Floats  # A row a cut, a column a stop.
    column: Ints
    sign: Floats
    low: Floats

    def only(self, which: Flags | Ints) -> "Cuts":
        return Cuts(self.depth[which], self.column[which], self.sign[which], self.low[which])

    def joined(self, other: "Cuts") -> "Cuts":
        return Cuts(*(np.concatenate(parts) for parts in zip(self, other, strict=True)))


class Bills(NamedTuple):
    """What the heads pay, as columns of the program.

    A row of `level` has what one head pays, or the worth that it loses, with each stop as its sink.
    A tour owes the least entry among its stops. That amount is split into bands, and a bill is the
    share of one band that is owed, from 0 to 1. One column for a whole row would take many more
    rounds of cuts.
    """

    level: Floats
    order: Ints  # Each row's stops, by rising level.
    row: Ints  # Each bill's row of `level`. A row's bills stand together, lowest band first.
    bottom: Floats
    width: Floats

    def owed(self, levels: Floats) -> Floats:
        return np.clip((levels[self.row] - self.bottom[:, None]) / self.width[:, None], 0, 1)


@dataclass(frozen=True, eq=False)
class Program:
    """Its columns are the visits, the bills and the legs. The empty tour is not a solution."""

    problem: Problem
    bills: Bills
    legs: Ints  # A row a leg, its lesser stop first.
    cost: Floats  # Of each column.
    loss: Floats  # The unserved worth that each stands for, where SCALE is the most allowed.
    low: Floats
    high: Floats

    @property
    def first_leg(self) -> int:
        return self.problem.size + len(self.bills.row)

    def with_legs(self, legs: Ints) -> "Program":
        columns = np.append(np.arange(self.first_leg), self.first_leg + legs)
        parts = {name: getattr(self, name)[columns] for name in ("cost", "loss", "low", "high")}
        return replace(self, legs=self.legs[legs], **parts)

    def fixed_rows(self) -> Rows:
        """Two legs at each visit and two at the ends, the unserved worth, and the budget."""
        problem, size, (a, b) = self.problem, self.problem.size, self.legs.T
        heads, legs = np.arange(size), self.first_leg + np.arange(len(a))
        lost = np.flatnonzero(self.loss)
        parts = [
            np.broadcast_arrays(*part)
            for part in (
                (heads, heads, -2.0),
                (a, legs, 1.0),
                (b, legs, 1.0),
                (size + 2, lost, self.loss[lost]),
                (size + 3, legs, problem.leg_cost(a, b) * SCALE / (problem.limit or 1)),
            )
        ]
        row, column, value = (np.concatenate(part) for part in zip(*parts, strict=True))
        matrix = csr_matrix((value, (row, column)), shape=(size + 4, len(self.cost)))
        low = np.append(np.zeros(size), (2, 0, 0, 0) if is_round_trip(problem) else (1, 1, 0, 0))
        return Rows(matrix, low, np.append(low[:-2], (SCALE, SCALE)))

    def cut_rows(self, cuts: Cuts) -> Rows:
        """Return the cuts as rows over this program's columns.

        A small set's cut is written as its visits less the legs between them, which has fewer
        entries.
        """
        count, (a, b), depth = len(cuts.low), self.legs.T, cuts.depth.T.copy()
        outer = np.minimum(depth, np.sort(depth, axis=0)[::-1][: INNER_STOPS + 1][-1])
        inner = depth - outer
        matrix = np.zeros((len(self.cost), count))
        matrix[: self.problem.size] = inner[:-2]
        matrix[self.first_leg :] = abs(outer[a] - outer[b]) / 2 - np.minimum(inner[a], inner[b])
        matrix[cuts.column, np.arange(count)] += cuts.sign
        column, row = np.nonzero(matrix != 0)
        sparse = csr_matrix((matrix[column, row], (row, column)), shape=matrix.shape[::-1])
        return Rows(sparse, cuts.low, np.full(count, np.inf))

    def shortfall(self, cuts: Cuts, values: Floats) -> Floats:
        """Return by how much `values` break each cut."""
        flown = values[self.first_leg :]
        a, b = self.legs[flown > 0].T
        climbed = np.einsum("ij,j", abs(cuts.depth[:, a] - cuts.depth[:, b]), flown[flown > 0])
        return cuts.low - climbed / 2 - cuts.sign * values[cuts.column]

    def values_of(self, tour: Sequence[int]) -> Floats:
        """Return the value of every column for this tour."""
        problem, (a, b) = self.problem, self.legs.T
        first = problem.end if is_round_trip(problem) else problem.start
        stops, flown = np.array([first, *tour, problem.end]), np.zeros((problem.size + 2,) * 2)
        np.add.at(flown, (stops[:-1], stops[1:]), 1)
        visits = np.isin(np.arange(problem.size), stops)
        owed = self.bills.owed(self.bills.level[:, stops].min(axis=1, keepdims=True))
        return np.concatenate([visits, owed[:, 0], flown[a, b] + flown[b, a]])

    def values_near(self, flown: Floats) -> Floats:
        """Return the visits and legs of a fractional tour, given as a table, with no bill paid."""
        problem, (a, b) = self.problem, self.legs.T
        legs = flown[a, b]
        if is_round_trip(problem):
            legs = legs + np.where(b == problem.end, flown[a, problem.start], 0.0)
        visits = np.minimum(flown[: problem.size].sum(axis=1) / 2, 1.0)
        return np.concatenate([visits, np.zeros(len(self.bills.row)), legs])

    def tour_of(self, values: Floats) -> list[int]:
        """Follow whole legs from the end, and return the heads on the way, in flight order."""
        sides: dict[int, list[int]] = {}
        for a, b in self.legs[values[self.first_leg :] > 0.5].tolist():
            sides.setdefault(a, []).append(b)
            sides.setdefault(b, []).append(a)
        stops = [self.problem.end, sides[self.problem.end][0]]
        while stops[-1] < self.problem.end:
            onward = [stop for stop in sides[stops[-1]] if stop != stops[-2]]
            stops.append(onward[0] if onward else self.problem.end)
        return stops[-2:0:-1]


def is_round_trip(problem: Problem) -> bool:
    """Whether the UAV starts at the end.

    The program then lets `end` stand for `start` too, so a tour and its reverse are one solution.
    """
    return bool(problem.flight_cost(problem.start, problem.end) == 0)
