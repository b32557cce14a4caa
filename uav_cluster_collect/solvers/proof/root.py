"""The linear relaxation, solved on a core of likely legs that grows as the others are priced.

Its duals give a bound at any moment, and rule out most legs before the tree is searched.
"""

from itertools import pairwise

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM
from scipy.sparse import csr_matrix, hstack, vstack

from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.solvers.moats.hints import Hints
from uav_cluster_collect.solvers.proof.program import SCALE, Program, Rows
from uav_cluster_collect.solvers.proof.separation import broken_cuts, moat_cuts

CORE_LEGS = 7  # At each head.
PIVOTS = 200  # In one call to the engine, which holds the interpreter meanwhile.
PATIENCE = 2  # Rounds for which a cut may be slack.
STALL_SHARE = 0.04  # From moats, the tree takes over once two rounds close less of the gap.
LEAST_WORTH = 5e-5 * SCALE  # Of a cut.
# Two things keep the first solutions, when few cuts are known, from leaping about the field.
THRIFTY_ROUNDS = 5  # In these, budget that is left over earns a reward.
DRIFT = 0.2  # Cuts are sought at a running mean of the solutions, which starts at the known tour.


class Root:
    """Call `advance` until it is `solved`. With `hints`, it starts from the cuts of their moats."""

    def __init__(self, program: Program, known: Floats, hints: Hints | None) -> None:
        self._program, self._fixed = program, program.fixed_rows()
        self._mean = program.values_near(hints.flown) if hints else known.copy()
        self.cuts = (
            moat_cuts(program, hints.layers) if hints else broken_cuts(program, known, np.inf)
        )
        self.bound, self._reduced_cost = 0.0, program.cost
        self.solved, self._has_hints = False, bool(hints)
        self._core, self._idle = np.zeros(0, int), np.zeros(len(self.cuts.low), int)
        self._rounds, self._pivots, self._thrifty = 0, PIVOTS + len(self.cuts.low), not hints

        # The engine's first column is the budget that is left over, and the core follows.
        self._lp, budget_row = LP(), len(self._fixed.low) - 1
        self._lp.setIntParam(SCIP_LPPARAM.PRESOLVING, 0)
        self._lp.setIntParam(SCIP_LPPARAM.SCALING, 1)
        self._add_rows(self._fixed._replace(matrix=self._fixed.matrix[:, :0]))
        self._lp.chgSide(budget_row, SCALE, SCALE)
        self._lp.addCol([(budget_row, 1.0)], -1.0 * self._thrifty, 0.0, SCALE)
        cuts, self.cuts = self.cuts, self.cuts.only(np.zeros(0, int))
        self._add_columns(_first_core(program, known + self._mean))
        self.cuts = cuts
        self._add_rows(
            program.with_legs(self._core[program.first_leg :] - program.first_leg).cut_rows(cuts)
        )

    def advance(self) -> int:
        """Take one step, and return the pivots that it took."""
        self._lp.setIntParam(SCIP_LPPARAM.LPITLIM, self._pivots)
        self._lp.solve(dual=True)
        pivots = self._lp.getNIterations()
        if self._lp.isOptimal():
            self._pivots = PIVOTS
            self._next_round()
        else:
            self.solved = pivots < self._pivots  # The engine has given up.
            self._pivots *= 2  # It may start afresh, and then needs them all at once.
        return pivots + 1

    def legs_below(self, cost: float) -> Ints:
        """Return the legs that a solution of less than this cost can have."""
        return np.flatnonzero(self.bound + self._reduced_cost[self._program.first_leg :] < cost)

    def _next_round(self) -> None:
        lp, program, fixed_count = self._lp, self._program, len(self._fixed.low)
        values = np.zeros(len(program.cost))
        values[self._core] = lp.getPrimal()[1:]
        slack = np.array(lp.getActivity())[fixed_count:] > self.cuts.low + 1e-6
        self._rounds += 1
        self._mean += DRIFT * (values - self._mean)
        self._mean[self._mean < 1e-3] = 0
        cuts = broken_cuts(program, values, LEAST_WORTH, self._mean)
        if len(cuts.low) < 20:
            cuts = broken_cuts(program, values, LEAST_WORTH)

        columns = np.zeros(0, int)
        if self._thrifty and (self._rounds == THRIFTY_ROUNDS or not cuts.low.size):
            self._thrifty = False
            lp.chgObj(0, 0.0)
        elif self._rounds % 2 == 0 or not cuts.low.size:
            before, columns = self.bound, self._price(np.array(lp.getDual()))
            has_stalled = self._has_hints and self.bound - before < STALL_SHARE * (SCALE - before)
            self.solved = has_stalled or not (cuts.low.size or columns.size)

        self._idle = np.where(slack, self._idle + 1, 0)
        stale = slack if self.solved else self._idle > PATIENCE
        for row in (fixed_count + np.flatnonzero(stale))[::-1].tolist():
            lp.delRows(row, row)
        self.cuts = self.cuts.only(~stale).joined(cuts)
        self._idle = np.append(self._idle[~stale], np.zeros(len(cuts.low), int))
        core = program.with_legs(self._core[program.first_leg :] - program.first_leg)
        self._add_rows(core.cut_rows(cuts))
        self._add_columns(columns)

    def _price(self, duals: Floats) -> Ints:
        """Note the bound that the duals give, and return the best columns outside the core."""
        program, fixed = self._program, self._fixed
        of_fixed, of_cuts = np.split(duals, [len(fixed.low)])
        reduced = program.cost - of_fixed @ fixed.matrix
        bound = (of_fixed * np.where(of_fixed > 0, fixed.low, fixed.high)).sum()
        active = np.flatnonzero(of_cuts > 0)
        for part in np.array_split(active, 1 + len(active) * len(reduced) // 10**6):
            reduced -= of_cuts[part] @ program.cut_rows(self.cuts.only(part)).matrix
            bound += (of_cuts[part] * self.cuts.low[part]).sum()
        bound += (reduced * np.where(reduced > 0, program.low, program.high)).sum()
        if bound > self.bound:
            self.bound, self._reduced_cost = float(bound), reduced
        wanted = np.setdiff1d(np.flatnonzero(reduced < -1e-8 * SCALE), self._core)
        return wanted[np.argsort(reduced[wanted], kind="stable")[: program.problem.size]]

    def _add_rows(self, rows: Rows) -> None:
        if rows.low.size:
            matrix = hstack([csr_matrix((len(rows.low), 1)), rows.matrix], format="csr")
            high = np.minimum(rows.high, self._lp.infinity())
            self._lp.addRows(_entries(matrix), rows.low.tolist(), high.tolist())

    def _add_columns(self, columns: Ints) -> None:
        if columns.size:
            program = self._program
            new = program.with_legs(columns[columns >= program.first_leg] - program.first_leg)
            in_cuts = new.cut_rows(self.cuts).matrix[:, -len(columns) :]
            matrix = vstack([self._fixed.matrix[:, columns], in_cuts]).T.tocsr()
            limits = (part[columns].tolist() for part in (program.cost, program.low, program.high))
            self._lp.addCols(_entries(matrix), *limits)
            self._core = np.append(self._core, columns)


def _entries(matrix: csr_matrix) -> list[list[tuple[int, float]]]:
    pairs = list(zip(matrix.indices.tolist(), matrix.data.tolist(), strict=True))
    return [pairs[first:last] for first, last in pairwise(matrix.indptr.tolist())]


def _first_core(program: Program, known: Floats) -> Ints:
    """The visits and bills, the known tour, short legs, and every leg to the start or the end."""
    problem, (a, b) = program.problem, program.legs.T
    costs = problem.leg_matrix()
    near = np.sort(costs, axis=1)[:, min(CORE_LEGS, problem.size)]
    likely = (costs[a, b] <= np.maximum(near[a], near[b])) | (b >= problem.end)
    return np.flatnonzero(np.append(np.ones(program.first_leg, bool), likely) | (known > 0))
