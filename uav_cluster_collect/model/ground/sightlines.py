"""The corners at which a way may turn, and the straight legs that lead to them."""

import numpy as np

from uav_cluster_collect.model.ground.walls import Sides, Walls, left_of
from uav_cluster_collect.model.problem import Flags, Floats, Ints

GRAZING_M = 0.01  # An allowed place may lie this far behind a side, and still look along it.


class Sightlines:
    """The corners that see each other.

    With `taut`, it keeps only the legs of shortest ways: those tangent to a corner that juts out.
    Any other leg is only of use where stops are costly, and one wide turn can replace several.
    """

    def __init__(self, sides: Sides, usable: Flags, walls: Walls, *, taut: bool) -> None:
        self.numbers = np.flatnonzero(usable & (sides.jut > 0) if taut else usable)  # In `sides`.
        self.corners, self._walls, self._taut = sides.corners[self.numbers], walls, taut
        self._arriving = sides.lines[sides.before[self.numbers]].T.copy()
        self._leaving = sides.lines[self.numbers].T.copy()
        seen = [self._later_in_sight(corner) for corner in range(len(self.corners))]
        self.pairs = (
            np.repeat(np.arange(len(seen)), np.array([len(each) for each in seen], dtype=int)),
            np.concatenate([np.zeros(0, int), *seen]),
        )

    def is_hidden(self, place: Floats, other: Floats) -> bool:
        return bool(self._walls.hide(place, other[None])[0])

    def from_place(self, place: Floats, others: Floats) -> tuple[Ints, Flags]:
        """Return the corners that a leg from here may lead to, and which others are hidden."""
        corners = np.arange(len(self.corners))
        if self._taut:
            corners = corners[self._grazes(slice(None), place)]
        hidden = self._walls.hide(place, np.concatenate([self.corners[corners], others]))
        return corners[~hidden[: len(corners)]], hidden[len(corners) :]

    def _later_in_sight(self, corner: int) -> Ints:
        place, later = self.corners[corner], np.arange(corner + 1, len(self.corners))
        if self._taut:
            later = later[self._grazes(slice(corner + 1, None), place)]
            later = later[self._grazes(corner, self.corners[later].T)]
        return later[~self._walls.hide(place, self.corners[later])] if later.size else later

    def _grazes(self, corners: slice | int, places: Floats) -> Flags:
        """Whether the line from a place through a corner is a tangent to the zone there."""
        a, b = (
            left_of(self._arriving[:, corners], places),
            left_of(self._leaving[:, corners], places),
        )
        return (np.minimum(a, b) <= GRAZING_M) & (np.maximum(a, b) >= -GRAZING_M)
