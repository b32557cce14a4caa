"""The cuts that a fractional solution breaks."""

import numpy as np
from scipy.sparse import csr_matrix

from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.solvers.moats.hints import Layers
from uav_cluster_collect.solvers.proof.program import SCALE, Cuts, Program
from uav_cluster_collect.solvers.search.kernels.cuts import DRY, Network, grow_sets
from uav_cluster_collect.solvers.search.kernels.forest import NONE
from uav_cluster_collect.solvers.search.landscape import adjacency

NOISE = 1e-5  # Above the LP's tolerance, so that a cut which the LP has is not found again.


def moat_cuts(program: Program, layers: Layers) -> Cuts:
    """Return for each bill the cut that the layers in its band add up to."""
    bills, size = program.bills, program.problem.size
    first, last = (np.searchsorted(bills.row, layers.head, side) for side in ("left", "right"))
    layer = np.repeat(np.arange(len(first)), last - first)
    bill = first[layer] + np.arange(len(layer)) - np.searchsorted(layer, layer)
    low, high = (
        np.clip((edge[layer] - bills.bottom[bill]) / bills.width[bill], 0, 1)
        for edge in (layers.bottom, layers.top)
    )
    shares = csr_matrix((high - low, (bill, layer)), (len(bills.row), len(first)))
    columns, covered = size + np.arange(len(bills.row)), shares @ np.ones(len(first))
    cuts = Cuts((shares @ layers.inside).toarray(), columns, np.ones(len(columns)), covered)
    return cuts.only(covered > NOISE)


def broken_cuts(
    program: Program, values: Floats, least: float, probe: Floats | None = None
) -> Cuts:
    """Return the cuts that `values` break by more than the cost `least`, the worst first.

    They are the tightest cuts at `probe`, which is `values` by default.
    """
    size, count, bills = program.problem.size, program.problem.size + 2, program.bills
    flown = (values if probe is None else probe)[program.first_leg :]
    (a, b), halves = program.legs[flown > DRY].T, np.tile(flown[flown > DRY] / 2, 2)
    support = adjacency(count, np.append(a, b), np.append(b, a), halves)
    scratch = np.zeros((count, count)), np.full(count, NONE), np.zeros(count, int)

    def grow(level: Floats, order: Ints) -> Floats:
        enclosed = np.zeros(level.shape)
        grow_sets(Network(support, size, *scratch), level, order, enclosed)
        return enclosed

    owed = bills.owed(grow(bills.level, bills.order))
    top = owed[:, -1]
    unpaid = Cuts(top[:, None] - owed, np.arange(size, program.first_leg), np.ones(len(top)), top)

    # Of the visits that one set cuts off from the ends, the greatest gives the strongest cut.
    heads = np.argsort(values[:size], kind="stable")[np.count_nonzero(values[:size] <= DRY) :]
    order = np.column_stack([heads, np.full(len(heads), size)])
    enclosed = grow(1.0 - (heads[:, None] == np.arange(count)), order)
    loops = Cuts(enclosed[:, -1:] - enclosed, heads, -np.ones(len(heads)), np.zeros(len(heads)))
    rows = {depth.tobytes(): row for row, depth in enumerate(loops.depth) if depth.any()}

    cuts = unpaid.joined(loops.only(np.array(list(rows.values()), int)))
    short, cost = program.shortfall(cuts, values), program.cost[cuts.column]
    worth = short * (short > NOISE) * np.where(cost > 0, cost, SCALE / 100)
    return cuts.only(np.argsort(-worth, kind="stable")[: np.count_nonzero(worth > least)])
