"""What the relaxation hands on to the proof. Each table has a row and a column for every stop."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from uav_cluster_collect.model.problem import Floats, Ints, Problem


class Layers(NamedTuple):
    """In each, a head pays from `bottom` to `top` of its energy, unless the tour enters a moat."""

    head: Ints
    bottom: Floats
    top: Floats
    inside: csr_matrix  # A row for each layer, which is 1 at the stops of its moat.


class Dual(NamedTuple):
    """The moats that have a width, one after another in `members`, and the bound that they give."""

    bound: float
    price: float
    first: Ints
    members: Ints
    width: Floats
    # The stakes in them, each head's together and by rising depth.
    heads: Ints
    moats: Ints
    stakes: Floats


class Hints(NamedTuple):
    flown: Floats  # A fractional tour that is near the relaxation's best.
    least_energy: Floats  # Of any tour that has this leg.
    layers: Layers


def layers(problem: Problem, dual: Dual, floors: Floats) -> Layers:
    """Stack each head's stakes on what it pays in any case."""
    tops = np.cumsum(dual.stakes)
    below = (tops - dual.stakes)[np.searchsorted(dual.heads, dual.heads)]
    tops = (tops - below + floors[dual.heads]) * (1 - 1e-9)
    return Layers(dual.heads, tops - dual.stakes, tops, _inside(problem, dual)[dual.moats])


def _inside(problem: Problem, dual: Dual) -> csr_matrix:
    shape = len(dual.width), problem.size + 2
    return csr_matrix((np.ones(len(dual.members)), dual.members, dual.first), shape)


def least_energies(problem: Problem, dual: Dual) -> Floats:
    """A tour also pays what the moats leave of each leg's price: on this leg, there, and back."""
    inside = _inside(problem, dual)
    shared = (inside.T.multiply(dual.width) @ inside).toarray()
    charge = (shared.diagonal()[:, None] + shared.diagonal()) / 2 - shared
    cost = problem.leg_matrix()
    left = np.maximum(dual.price * np.nan_to_num(cost, posinf=0.0) - charge, 0.0)
    left[np.isinf(cost)] = np.inf
    graph = csgraph_from_dense(left, null_value=np.inf)
    there, back = dijkstra(graph, indices=[problem.start, problem.end])
    through = there[:, None] + left + back
    return dual.bound + np.minimum(through, through.T) * (1 - 1e-9)
