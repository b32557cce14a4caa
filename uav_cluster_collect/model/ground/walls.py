"""The sides of the allowed area, and what they hide from a place in it."""

import math

import numpy as np

from uav_cluster_collect.model.problem import Flags, Floats, Ints

STRAIGHT = 1e-6  # The sine of a turn that may be rounding.


class Sides:
    """Side i leads from `corners[i]` to `corners[after[i]]`, with the allowed area on its left."""

    def __init__(self, rings: list[Floats]) -> None:
        """The first ring is the outer one. None repeats its first corner."""
        self.corners = np.vstack(rings)
        sizes = [len(ring) for ring in rings]
        numbers = np.split(np.arange(len(self.corners)), np.cumsum(sizes)[:-1])
        steps = [1 if _is_clockwise(ring) == bool(n) else -1 for n, ring in enumerate(rings)]
        self.after = np.concatenate([np.roll(numbers[n], -step) for n, step in enumerate(steps)])
        self.before = self.after.argsort()
        self.ring = np.repeat(np.arange(len(rings)), sizes)
        along = self.corners[self.after] - self.corners
        along /= np.hypot(*along.T).clip(1e-300)[:, None]
        # The sine of the turn to the right at each corner: above 0 where it juts into the area.
        self.jut = _cross(along, along[self.before])
        # A row a side. Times (x, y, 1), it gives how far that place is to the left of its line.
        self.lines = np.column_stack([-along[:, 1], along[:, 0], _cross(self.corners, along)])


class Walls:
    """Tells which places the sides of the allowed area hide from each other."""

    def __init__(self, sides: Sides) -> None:
        self._corners, self._after, self._before = sides.corners, sides.after, sides.before
        self._lines = sides.lines.T.copy()
        self._is_convex = ~np.isin(sides.ring, sides.ring[sides.jut < STRAIGHT])

    def hide(self, eye: Floats, targets: Floats) -> Flags:
        """Return which targets are out of sight. All these places are in the allowed area.

        The targets are sorted by bearing, so that each wall meets only those in its direction.
        """
        tails, tips = (self._corners[ends] - eye for ends in self._facing(eye))
        east, north = targets[:, 0] - eye[0], targets[:, 1] - eye[1]
        bearings = np.arctan2(north, east)
        order = bearings.argsort()
        bearings = bearings[order]
        low, high = (np.arctan2(ends[:, 1], ends[:, 0]) for ends in (tails, tips))
        first, wraps = bearings.searchsorted(low), high - low < -math.pi / 2
        counts = np.maximum(bearings.searchsorted(high) + wraps * len(order) - first, 0)

        places = np.arange(counts.sum()) + (first + counts - counts.cumsum()).repeat(counts)
        behind, along = order.take(places, mode="wrap"), tips - tails
        left = (
            along[:, 0].repeat(counts) * north[behind] - along[:, 1].repeat(counts) * east[behind]
        )
        hidden = np.zeros(len(order), bool)
        hidden[behind[left < _cross(along, tails).repeat(counts)]] = True
        return hidden

    def _facing(self, eye: Floats) -> tuple[Ints, Ints]:
        """Return the ends of the walls that face the eye. Those of a convex zone count as one."""
        facing = left_of(self._lines, eye) > 0
        joined = facing & self._is_convex
        firsts, lasts = facing & ~joined.take(self._before), facing & ~joined.take(self._after)
        return firsts.nonzero()[0], self._after[lasts.nonzero()[0]]


def left_of(lines: Floats, place: Floats) -> Floats:
    """Return how far places are left of lines. Each has its coordinates on the first axis."""
    return lines[0] * place[0] + lines[1] * place[1] + lines[2]


def _cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def _is_clockwise(ring: Floats) -> bool:
    return bool(_cross(ring - ring[0], np.roll(ring, -1, axis=0) - ring[0]).sum() < 0)
