"""What the relaxation hands on to the proof."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from uav_cluster_collect.model.problem import Floats, Ints, Problem


class Layers(NamedTuple):
    """In each layer, a head pays from `bottom` to `top` of its energy unless a moat is entered."""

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


@dataclass(frozen=True, eq=False)
class Hints:
    """Each table has a row and a column for every stop. The proof may not need all of them."""

    problem: Problem
    dual: Dual
    floors: Floats  # The energy that each head pays under any tour.
    flown: Floats  # A table of a fractional tour that is near the relaxation's best.

    @cached_property
    def layers(self) -> Layers:
        """Each head's stakes, stacked on what it pays in any case."""
        dual = self.dual
        tops = np.cumsum(dual.stakes)
        below = (tops - dual.stakes)[np.searchsorted(dual.heads, dual.heads)]
        tops = (tops - below + self.floors[dual.heads]) * (1 - 1e-9)
        return Layers(dual.heads, tops - dual.stakes, tops, self._inside()[dual.moats])

    @cached_property
    def least_energy(self) -> Floats:
        """A table of the least energy of any tour that has each leg.

        Beyond the bound, a tour pays what the moats leave of each leg's price. It does so on this
        leg, on the way there from the start, and on the way back.
        """
        problem, dual, inside = self.problem, self.dual, self._inside()
        shared = (inside.T.multiply(dual.width) @ inside).toarray()
        charge = (shared.diagonal()[:, None] + shared.diagonal()) / 2 - shared
        cost = problem.leg_matrix()
        left = np.maximum(dual.price * np.nan_to_num(cost, posinf=0.0) - charge, 0.0)
        left[np.isinf(cost)] = np.inf
        graph = csgraph_from_dense(left, null_value=np.inf)
        there, back = dijkstra(graph, indices=[problem.start, problem.end])
        through = there[:, None] + left + back
        return dual.bound + np.minimum(through, through.T) * (1 - 1e-9)

    def _inside(self) -> csr_matrix:
        """Return a row for each moat, which is 1 at its stops."""
        dual = self.dual
        shape = len(dual.width), self.problem.size + 2
        return csr_matrix((np.ones(len(dual.members)), dual.members, dual.first), shape)
