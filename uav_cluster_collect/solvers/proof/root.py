"""The linear relaxation at the root of the search tree.

It is solved on a core of likely legs, and any other leg joins once its reduced cost is negative.
The duals give a bound at any moment, and rule out most legs before the tree is searched.
"""

from itertools import pairwise

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM
from scipy.sparse import csr_matrix, hstack, vstack

from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.solvers.moats.hints import Hints
from uav_cluster_collect.solvers.proof.program import SCALE, Cuts, Program, Rows
from uav_cluster_collect.solvers.proof.separation import broken_cuts, moat_cuts

CORE_LEGS = 7  # The first core has this many of the shortest legs at each head.
PIVOTS = 200  # In one call to the LP solver, which blocks all other threads meanwhile.
PATIENCE = 2  # A cut is dropped once it has been slack for more rounds than this.
# With hints, the root ends once two rounds close less than this share of the gap.
STALL_SHARE = 0.04
LEAST_WORTH = 5e-5 * SCALE  # A cut is added only if it is broken by this much cost.
# Two things keep the first solutions, when few cuts are known, from leaping about the field.
THRIFTY_ROUNDS = 5  # In these, budget that is left over earns a reward.
DRIFT = 0.2  # Cuts are sought at a running mean of the solutions, which starts at the known tour.


class Root:
    """Call `advance` until it is `solved`. With `hints`, it starts from the cuts of their moats."""

    def __init__(self, program: Program, known: Floats, hints: Hints | None) -> None:
        self._program, self._fixed = program, program.fixed_rows()
        self._mean = program.values_near(hints.flown) if hints else known.copy()
        cuts = moat_cuts(program, hints.layers) if hints else broken_cuts(program, known, np.inf)
        self.cuts = cuts.only(np.zeros(0, int))  # Those that the LP has: none so far.
        self.bound, self._reduced_cost = 0.0, program.cost
        self.solved, self._has_hints = False, bool(hints)
        self._core, self._idle = np.zeros(0, int), np.zeros(0, int)
        self._rounds, self._pivots, self._thrifty = 0, PIVOTS + len(cuts.low), not hints

        # The LP's first column is the budget that is left over, and the core follows.
        self._lp, budget_row = LP(), len(self._fixed.low) - 1
        self._lp.setIntParam(SCIP_LPPARAM.PRESOLVING, 0)
        self._lp.setIntParam(SCIP_LPPARAM.SCALING, 1)
        self._add_rows(self._fixed._replace(matrix=self._fixed.matrix[:, :0]))
        self._lp.chgSide(budget_row, SCALE, SCALE)
        self._lp.addCol([(budget_row, 1.0)], -1.0 if self._thrifty else 0.0, 0.0, SCALE)
        self._add_columns(_first_core(program, known + self._mean))
        self._add_cuts(cuts)

    def advance(self) -> int:
        """Take one step, and return the pivots that it took."""
        self._lp.setIntParam(SCIP_LPPARAM.LPITLIM, self._pivots)
        self._lp.solve(dual=True)
        pivots = self._lp.getNIterations()
        if self._lp.isOptimal():
            self._pivots = PIVOTS
            self._next_round()
        else:
            self.solved = pivots < self._pivots  # The LP solver has given up.
            # The solver may start afresh, and then needs all its pivots in one call.
            self._pivots *= 2
        return pivots + 1

    def legs_below(self, cost: float) -> Ints:
        """Return the legs that a solution of less than this cost can have."""
        return np.flatnonzero(self.bound + self._reduced_cost[self._program.first_leg :] < cost)

    def _next_round(self) -> None:
        """Use an optimal solution: add broken cuts and promising legs, and drop idle cuts."""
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
        self.cuts, self._idle = self.cuts.only(~stale), self._idle[~stale]
        self._add_cuts(cuts)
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

    def _add_cuts(self, cuts: Cuts) -> None:
        program = self._program
        self.cuts, self._idle = self.cuts.joined(cuts), np.pad(self._idle, (0, len(cuts.low)))
        core = program.with_legs(self._core[program.first_leg :] - program.first_leg)
        self._add_rows(core.cut_rows(cuts))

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
