"""The cheapest ways between allowed places, over a graph of the corners that see each other."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from uav_cluster_collect.model.ground.sightlines import Sightlines
from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.model.stopping import Stopping

ROWS = 128  # Places whose ways to all corners are held at once.
KEPT_GOALS = 16


class Legs(NamedTuple):
    """From one place, to the corners at which a way from there may first turn."""

    corners: Ints
    lengths: Floats


class Ways(ABC):
    """Finds ways around zones.

    A leg's length is that of its vector times `stretch`, which allows for the wind, plus a stop at
    its end.
    """

    def __init__(self, sight: Sightlines, stretch: Floats, stopping_m: Stopping) -> None:
        self._sight, self._stretch, self._stopping_m = sight, stretch, stopping_m
        self._far = sight.corners @ stretch  # Names with "far" hold places times `stretch`.

    def lengths(self, places: Floats) -> Floats:
        """Return the length of the way between every two places."""
        far, lengths, legs = places @ self._stretch, np.zeros((len(places), len(places))), []
        for row, place in enumerate(places):
            corners, hidden = self._sight.from_place(place, places[row + 1 :])
            legs.append(Legs(corners, self._straight(far[row], self._far[corners])))
            straight = self._straight(far[row], far[row + 1 :])
            lengths[row, row + 1 :] = np.where(hidden, np.inf, straight)
        for first in range(0, len(places), ROWS):
            block = lengths[first : first + ROWS]
            rows = np.flatnonzero(np.isinf(block).any(axis=1))
            if not rows.size:
                continue
            to_corners = self._to_corners([legs[first + row] for row in rows]).T.copy()
            for column in np.flatnonzero(np.isinf(block).any(axis=0)):
                ways = to_corners.take(legs[column].corners, axis=0)
                ways += legs[column].lengths[:, None]
                straight, around = block[rows, column], ways.min(axis=0, initial=np.inf)
                block[rows, column] = np.where(np.isinf(straight), around, straight)
        return lengths + lengths.T

    def turns(self, start: Floats, goal: Floats) -> list[int]:
        """Return the corners on the way."""
        return self._around(start, goal) if self._sight.is_hidden(start, goal) else []

    @abstractmethod
    def _around(self, start: Floats, goal: Floats) -> list[int]: ...

    @abstractmethod
    def _to_corners(self, starts: Sequence[Legs]) -> Floats:
        """Return the length of the way from each start to each corner."""

    def _legs(self, place: Floats) -> Legs:
        corners, _ = self._sight.from_place(place, np.zeros((0, 2)))
        return Legs(corners, self._straight(place @ self._stretch, self._far[corners]))

    def _straight(self, far_a: Floats, far_b: Floats) -> Floats:
        step = far_a - far_b
        return self._stopping_m.added_to(np.hypot(step[:, 0], step[:, 1]))

    def _edges(self) -> tuple[Ints, Ints, Floats]:
        a, b = self._sight.pairs
        return (
            np.append(a, b),
            np.append(b, a),
            np.tile(self._straight(self._far[a], self._far[b]), 2),
        )


class TabledWays(Ways):
    """For few corners: the ways between all of them are worked out beforehand."""

    def __init__(self, sight: Sightlines, stretch: Floats, stopping_m: Stopping) -> None:
        super().__init__(sight, stretch, stopping_m)
        a, b, lengths = self._edges()
        straight = np.full((len(self._far), len(self._far)), np.inf)
        straight[a, b] = lengths
        graph = csgraph_from_dense(straight, null_value=np.inf)
        self._between, self._before = dijkstra(graph, return_predecessors=True)

    def _around(self, start: Floats, goal: Floats) -> list[int]:
        out, back = self._legs(start), self._legs(goal)
        total = out.lengths[:, None] + self._between[out.corners][:, back.corners] + back.lengths
        if np.isinf(total).all():
            return []
        row, column = np.unravel_index(total.argmin(), total.shape)
        return _chain(self._before[out.corners[row]], int(back.corners[column]))[::-1]

    def _to_corners(self, starts: Sequence[Legs]) -> Floats:
        ways = (legs.lengths[:, None] + self._between[legs.corners] for legs in starts)
        return np.array([each.min(axis=0, initial=np.inf) for each in ways])


class SearchedWays(Ways):
    """For many corners: one search finds the ways from all of them to a place."""

    def __init__(self, sight: Sightlines, stretch: Floats, stopping_m: Stopping) -> None:
        super().__init__(sight, stretch, stopping_m)
        a, b, lengths = self._edges()
        self._graph = csr_matrix((lengths, (a, b)), shape=(len(self._far), len(self._far)))
        # In flight, the start moves and the goals stay.
        self._tree: Callable[..., tuple[Floats, Ints]] = lru_cache(KEPT_GOALS)(self._grow_tree)

    def _around(self, start: Floats, goal: Floats) -> list[int]:
        out, (to_goal, onward) = self._legs(start), self._tree(*goal)
        total = out.lengths + to_goal[out.corners]
        return [] if np.isinf(total).all() else _chain(onward, out.corners[total.argmin()])[:-1]

    def _grow_tree(self, *goal: float) -> tuple[Floats, Ints]:
        graph = self._graph_with([self._legs(np.array(goal))])
        return dijkstra(graph, indices=len(self._far), return_predecessors=True)

    def _to_corners(self, starts: Sequence[Legs]) -> Floats:
        count = len(self._far)
        return dijkstra(self._graph_with(starts), indices=count + np.arange(len(starts)))[:, :count]

    def _graph_with(self, starts: Sequence[Legs]) -> csr_matrix:
        """Return the corners' graph with a node for each start. No way leads through a start."""
        graph, count = self._graph, len(self._far) + len(starts)
        lengths = np.concatenate([graph.data, *(legs.lengths for legs in starts)])
        ends = np.concatenate([graph.indices, *(legs.corners.astype(np.int32) for legs in starts)])
        firsts = np.append(graph.indptr, graph.nnz + np.cumsum([len(s.corners) for s in starts]))
        return csr_matrix((lengths, ends, firsts.astype(np.int32)), shape=(count, count))


def _chain(before: Ints, last: int) -> list[int]:
    """Follow a search's predecessors to where it began."""
    chain = [int(last)]
    while before[chain[-1]] >= 0:
        chain.append(int(before[chain[-1]]))
    return chain
