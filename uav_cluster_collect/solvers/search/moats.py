"""A lower bound for fields of any size, from a price on flight.

At a price p, the heads' energy is at least itself plus p · (length - B), where B is the budget.
A head pays its moat's width unless the tour crosses that moat twice, and the moats across a leg are
never worth more than p times the leg. So the widths, less p · B, are a bound.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_matrix

from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.solvers.base import Effort
from uav_cluster_collect.solvers.bounds import Floor
from uav_cluster_collect.solvers.search.kernels.forest import NONE, Adjacency
from uav_cluster_collect.solvers.search.kernels.moats import Moats, nearest_sinks, widen_moats
from uav_cluster_collect.solvers.search.landscape import Landscape

MOAT_STOPS = 32  # At most.
PRICES = 7
BATCH = 200  # Heads between two looks at the clock.


def moat_bounds(land: Landscape, floor: Floor, price: float, effort: Effort) -> Iterator[float]:
    """Yield ever better bounds, from one price after another. The first is `price`."""
    problem, size, count = land.problem, land.problem.size, land.problem.size + 2
    sinks, bills = _nearest_bills(land, floor.weight, effort)
    if not effort.seconds_left():
        return
    reach, stops = np.append(land.in_reach, [True, True]), np.arange(count)
    a, b = np.repeat(stops, land.near.shape[1]), land.near.ravel()
    listed = csr_matrix((np.ones(len(a), bool), (a, b)), shape=(count, count))
    a, b = np.array((listed + listed.T).sorted_indices().nonzero(), dtype=int)
    a, b = a[reach[a] & reach[b]], b[reach[a] & reach[b]]
    first = np.searchsorted(a, np.arange(count + 1))
    twin, cost = np.argsort(b, kind="stable"), problem.leg_cost(a, b)
    # A leg that is not listed is at least as long as the longest listed at either of its ends.
    escape = problem.flight_cost(stops, land.near[:, -1]) + np.append(problem.visit_cost, [0, 0])

    def bound_at(price: float) -> float:
        members, paid = np.zeros((size, MOAT_STOPS + 1), int), np.zeros(size)
        moats = Moats(
            size, Adjacency(first, b, price * cost), twin, price * escape / 2, reach, sinks, bills,
            members, np.zeros(size, int), paid, np.zeros(count, bool),
        )  # fmt: skip
        growing = np.flatnonzero((floor.weight > 0) | problem.required)
        while growing.size and effort.seconds_left():
            for at in range(0, len(growing), BATCH):
                if effort.seconds_left():
                    widen_moats(moats, growing[at : at + BATCH])
            growing = growing[growing != NONE]
        paid += floor.weight * land.least_cost
        return float(np.maximum(paid, floor.energy).sum() - price * problem.limit) * (1 - 1e-9)

    best, factor = bound_at(price), 0.6
    yield best
    for _ in range(PRICES - 1):
        if (bound := bound_at(price * factor)) > best:
            best, price = bound, price * factor
            yield best
        else:
            factor = factor**-0.6


def _nearest_bills(land: Landscape, weight: Floats, effort: Effort) -> tuple[Ints, Floats]:
    problem, size = land.problem, land.problem.size
    sinks, bills = np.full((size, MOAT_STOPS), size), np.full((size, MOAT_STOPS), np.inf)
    scratch = np.full(size + 1, np.inf), np.zeros(size + 1, int)
    for first in range(0, size, BATCH):
        if effort.seconds_left():
            rows = slice(first, first + BATCH)
            nearest_sinks(land.outbound, first, sinks[rows], bills[rows], *scratch)
    bills[weight > 0] *= weight[weight > 0, None]
    bills[problem.required, 1:] = np.inf  # No sink but itself will do.
    return sinks, bills
