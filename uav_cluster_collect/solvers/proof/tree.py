"""Branch and cut: our cuts and our branching, as callbacks of SCIP."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, Protocol

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, SCIP_RESULT, Branchrule, Conshdlr, Model, quicksum

from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.solvers.proof.branching import split
from uav_cluster_collect.solvers.proof.program import Cuts, Program
from uav_cluster_collect.solvers.proof.separation import broken_cuts

CUTS_A_ROUND = 60
LEAST_WORTH = 0.05  # A cut is added only if it is broken by this share of the gap at its node.
SETTINGS = {
    # SCIP does not see the cuts that are yet to come, so it must not argue from their absence.
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/usesymmetry": 0,
    "presolving/maxrestarts": 0,
    "misc/catchctrlc": False,
    "conflict/enable": False,
    "lp/presolving": False,
    "lp/rowagelimit": 3,
    "separating/maxcuts": 1000,
    "separating/maxstallrounds": 1,
    "separating/poolfreq": 1,
    "separating/zerohalf/freq": 1,  # These include the blossoms of the travelling salesman.
}

Result = dict[str, Any]


class Referee(Protocol):
    """What the tree search asks of its caller."""

    def cutoff(self) -> float:
        """Return the cost that a solution has to be below."""

    def offer(self, tour: list[int]) -> None: ...

    def may_go_on(self, bound: float, pivots: int) -> bool: ...


def search_tree(program: Program, cuts: Cuts, referee: Referee, seconds: float) -> float:
    """Return a cost that no solution is below."""
    model = Model()
    model.hideOutput()
    for switch in (model.setPresolve, model.setHeuristics, model.setSeparating):
        switch(SCIP_PARAMSETTING.OFF)
    model.setParams(SETTINGS | {"limits/time": min(seconds, 1e9)})

    size, columns = program.problem.size, []
    for index, (low, high, cost) in enumerate(
        zip(program.low, program.high, program.cost, strict=True)
    ):
        kind = "C" if size <= index < program.first_leg else "I"
        columns.append(model.addVar(vtype=kind, lb=low, ub=high, obj=cost))
    for visit in columns[:size]:
        model.chgVarBranchPriority(visit, 1)
    for row, low, high in zip(*program.fixed_rows(), strict=True):
        terms = (
            value * columns[at] for at, value in zip(row.indices, row.data.tolist(), strict=True)
        )
        model.addCons(float(low) <= (quicksum(terms) <= float(high)))

    tours = _Tours(program, columns, cuts, referee)
    model.includeConshdlr(
        tours, "tours", "", 1, enfopriority=-1, chckpriority=-2_000_000, sepafreq=1, needscons=False
    )
    model.includeBranchrule(_Neighbourhoods(tours), "neighbourhoods", "", 1_000_000, -1, 1.0)
    model.setObjlimit(referee.cutoff())
    try:
        model.optimizeNogil()
        if tours.failure:
            raise tours.failure
        return min(model.getDualbound(), model.getObjlimit())
    finally:
        model.freeProb()


class _Tours(Conshdlr):
    """The constraint that the legs form one tour. SCIP calls the methods named `cons...`."""

    def __init__(self, program: Program, columns: list[Any], cuts: Cuts, referee: Referee) -> None:
        self.program, self.columns, self._referee = program, columns, referee
        self._first_cuts: Cuts | None = cuts
        self.failure: BaseException | None = None

    def values(self) -> Floats:
        return np.array([column.getLPSol() for column in self.columns])

    def guarded(self, step: Callable[[], int], fallback: int) -> Result:
        """SCIP would only print an exception, so keep it for when SCIP has stopped."""
        try:
            return {"result": step()}
        except BaseException as error:
            self.failure = self.failure or error
            self.model.interruptSolve()
            return {"result": fallback}

    def consinitsol(self, *_: object) -> None:
        self.columns = [self.model.getTransformedVar(column) for column in self.columns]

    def consinitlp(self, *_: object) -> Result:
        if self._first_cuts is not None:  # SCIP calls this at every node.
            cuts, self._first_cuts = self._first_cuts, None
            self._add(cuts)
        return {}

    def conssepalp(self, *_: object) -> Result:
        return self.guarded(self._separate, SCIP_RESULT.DIDNOTRUN)

    def consenfolp(self, *_: object) -> Result:
        return self.guarded(self._enforce, SCIP_RESULT.CUTOFF)

    def consenfops(self, *_: object) -> Result:
        return {"result": SCIP_RESULT.SOLVELP}

    def conscheck(self, *_: object) -> Result:
        """Tours come in through `_enforce` alone."""
        return {"result": SCIP_RESULT.INFEASIBLE}

    def conslock(self, *_: object) -> None:
        pass

    def _separate(self) -> int:
        model = self.model
        model.setObjlimit(min(model.getObjlimit(), self._referee.cutoff()))
        if not self._referee.may_go_on(model.getDualbound(), model.getNLPIterations()):
            model.interruptSolve()
            return SCIP_RESULT.DIDNOTRUN
        least = max(0.02, LEAST_WORTH * (model.getObjlimit() - model.getLPObjVal()))
        cuts = broken_cuts(self.program, self.values(), least)
        self._add(cuts.only(np.arange(len(cuts.low))[:CUTS_A_ROUND]))
        return SCIP_RESULT.SEPARATED if len(cuts.low) else SCIP_RESULT.DIDNOTFIND

    def _enforce(self) -> int:
        """The legs are whole. If they are a tour, it is scored exactly, and then ruled out."""
        program, values = self.program, self.values()
        self._referee.offer(program.tour_of(values))
        self.model.setObjlimit(min(self.model.getObjlimit(), self._referee.cutoff()))
        if len((cuts := broken_cuts(program, values, 0.0)).low):
            self._add(cuts)
        elif self.model.getLPObjVal() >= self.model.getObjlimit():
            return SCIP_RESULT.CUTOFF
        # The tour is over the budget, or dearer than it seems, by less than SCIP's tolerance.
        else:
            flown = program.first_leg + np.flatnonzero(values[program.first_leg :] > 0.5)
            self._add_row(flown.tolist(), [-1.0] * len(flown), 1 - values[flown].round().sum())
        return SCIP_RESULT.SEPARATED

    def _add(self, cuts: Cuts) -> None:
        matrix = self.program.cut_rows(cuts).matrix
        columns, factors = matrix.indices.tolist(), matrix.data.tolist()
        for low, (first, last) in zip(cuts.low, pairwise(matrix.indptr), strict=True):
            self._add_row(columns[first:last], factors[first:last], low)

    def _add_row(self, columns: list[int], factors: list[float], low: float) -> None:
        model = self.model
        row = model.createEmptyRowUnspec(lhs=low, rhs=None, local=False, removable=True)
        model.cacheRowExtensions(row)
        for column, factor in zip(columns, factors, strict=True):
            model.addVarToRow(row, self.columns[column], factor)
        model.flushRowExtensions(row)
        model.addCut(row, forcecut=True)
        model.addPoolCut(row)
        model.releaseRow(row)


class _Neighbourhoods(Branchrule):
    """Where this has no split, SCIP branches on a visit or a leg."""

    def __init__(self, tours: _Tours) -> None:
        self._tours = tours

    def branchexeclp(self, *_: object) -> Result:
        return self._tours.guarded(self._branch, SCIP_RESULT.DIDNOTRUN)

    def branchexecps(self, *_: object) -> Result:
        return {"result": SCIP_RESULT.DIDNOTRUN}

    def _branch(self) -> int:
        model, tours = self.model, self._tours
        if not (sides := split(tours.program, tours.values())):
            return SCIP_RESULT.DIDNOTRUN
        result = SCIP_RESULT.CUTOFF
        for side in sides:
            columns = [tours.columns[column] for column in side]
            if all(model.isFeasZero(column.getLbLocal()) for column in columns):
                child, result = model.createChild(0, model.getLPObjVal()), SCIP_RESULT.BRANCHED
                for column in columns:
                    model.chgVarUbNode(child, column, 0)
        return result
