"""The shortest way that comes within range of every head, by ruin and recreate.

Only the heads at which the way turns are in the tour. Any other has to be in range of some leg.
"""

import math
from typing import NamedTuple

from uav_cluster_collect.model.problem import Flags, Floats, Ints
from uav_cluster_collect.solvers.search.kernels.compiler import helper, kernel
from uav_cluster_collect.solvers.standoff.kernels.basics import (
    copy,
    draw,
    insert,
    place_of,
    remove,
    reverse,
    to_leg,
)

MOST_RUINED = 8  # The most turns that one step drops.
# The chance that a step reverses a stretch, and that an insertion passes over a place.
REVERSING_SHARE, BLINK_SHARE = 0.3, 0.03
# Once a step has added this many turns, it no longer moves or drops any, so that it must end.
PATIENCE = 60
TOUCHING = 1 + 1e-12  # Allows for rounding, where a leg just touches a head's range.


class Cover(NamedTuple):
    """The state of one run: the present way, the last accepted one, and the best."""

    spots: Floats  # The heads, then the end and the start.
    radii: Floats
    near: Ints  # Each head's nearest, itself first.
    order: Ints
    at: Floats
    saved_order: Ints
    saved_at: Floats
    best_order: Ints
    best_at: Floats
    lengths: Floats  # Of the saved tour, and of the best.
    after: Ints  # The next stop, or -1 for a head that is not in the tour.
    covering: Ints  # For each head, the stop whose leg was last in its range.
    restless: Flags  # Stops whose neighbours have changed.
    missed: Ints
    luck: Ints  # The state of `draw`.


@helper
def _gap(at: Floats, a: int, x: float, y: float) -> float:
    return math.sqrt((at[a, 0] - x) ** 2 + (at[a, 1] - y) ** 2) + 1e-300


@helper
def _is_passed(cover: Cover, head: int, a: int, b: int) -> bool:
    """Whether the leg from `a` to `b` comes within the head's range."""
    x, y = to_leg(cover.at, a, b, cover.spots[head, 0], cover.spots[head, 1])
    return x * x + y * y <= cover.radii[head] ** 2 * TOUCHING


@helper
def _turn(cover: Cover, head: int, a: int, b: int) -> tuple[float, float]:
    """Return the point of the head's circle by which `a` to `b` is shortest, by Newton's rule."""
    at, x, y, radius = cover.at, cover.spots[head, 0], cover.spots[head, 1], cover.radii[head]
    out_x, out_y = to_leg(at, a, b, x, y)
    for _ in range(3):
        size = math.sqrt(out_x * out_x + out_y * out_y) + 1e-300
        out_x, out_y = out_x / size, out_y / size
        slope = bend = 0.0
        for stop in (a, b):
            to_x, to_y = at[stop, 0] - x - radius * out_x, at[stop, 1] - y - radius * out_y
            away = math.sqrt(to_x * to_x + to_y * to_y) + 1e-12
            along, outward = (
                (to_y * out_x - to_x * out_y) / away,
                (to_x * out_x + to_y * out_y) / away,
            )
            slope, bend = slope + along, bend + radius * outward * outward / away + outward
        angle = min(max(slope / max(bend, 1e-9), -0.4), 0.4)
        out_x, out_y = out_x - angle * out_y, out_y + angle * out_x
    size = radius / (math.sqrt(out_x * out_x + out_y * out_y) + 1e-300)
    return x + size * out_x, y + size * out_y


@kernel
def tighten(cover: Cover, sweeps: int, least_move: float) -> None:
    """Move each restless turn to its best place, or drop it if a straight leg is in its range."""
    order, at, restless = cover.order, cover.at, cover.restless
    for _ in range(sweeps):
        place = 1
        while place < order[-1] - 1:
            a, head, b = order[place - 1], order[place], order[place + 1]
            place += 1
            if not restless[head]:
                continue
            restless[head] = False
            if _is_passed(cover, head, a, b):
                place -= 1
                remove(order, place)
                restless[a] = restless[b] = True
                continue
            x, y = _turn(cover, head, a, b)
            before = _gap(at, a, at[head, 0], at[head, 1]) + _gap(at, b, at[head, 0], at[head, 1])
            if _gap(at, a, x, y) + _gap(at, b, x, y) < before:
                if _gap(at, head, x, y) > least_move:
                    restless[a] = restless[b] = True
                at[head, 0], at[head, 1] = x, y


@helper
def _find_missed(cover: Cover) -> int:
    """Write the heads that are out of range of every leg to `missed`, and return their number."""
    order, after, count = cover.order, cover.after, 0
    for stop in range(len(after)):
        after[stop] = -1
    for place in range(order[-1] - 1):
        after[order[place]] = order[place + 1]
    for head in range(len(cover.covering)):
        known = cover.covering[head]
        if after[head] >= 0 or (after[known] >= 0 and _is_passed(cover, head, known, after[known])):
            continue
        cover.missed[count], count = head, count + 1
        for place in range(order[-1] - 1):
            if _is_passed(cover, head, order[place], order[place + 1]):
                cover.covering[head], count = order[place], count - 1
                break
    return count


@helper
def _add_turn(cover: Cover, head: int) -> None:
    """Insert a turn for this head where it lengthens the way least."""
    order, at, radius = cover.order, cover.at, cover.radii[head]
    least, best_place, best_x, best_y = math.inf, 1, 0.0, 0.0
    for place in range(1, order[-1]):
        a, b, x, y = order[place - 1], order[place], cover.spots[head, 0], cover.spots[head, 1]
        out_x, out_y = to_leg(at, a, b, x, y)
        off = math.sqrt(out_x * out_x + out_y * out_y) - radius
        leg = _gap(at, a, at[b, 0], at[b, 1])
        if 4 * off * off >= least * (least + 2 * leg):  # Even at the leg's middle it would lose.
            continue
        if least < math.inf and draw(cover.luck) < BLINK_SHARE:
            continue
        x, y = _turn(cover, head, a, b)
        longer = _gap(at, a, x, y) + _gap(at, b, x, y) - leg
        if longer < least:
            least, best_place, best_x, best_y = longer, place, x, y
    at[head, 0], at[head, 1] = best_x, best_y
    insert(order, best_place, head)
    cover.restless[order[best_place - 1]] = cover.restless[order[best_place + 1]] = True


@kernel
def mend(cover: Cover, least_move: float) -> float:
    """Add turns until every head is in range, and return the length."""
    added, length, count = 0, 0.0, _find_missed(cover)
    while count:
        _add_turn(cover, cover.missed[int(draw(cover.luck) * count)])
        added += 1
        if added < PATIENCE:
            tighten(cover, 2, least_move)
        count = _find_missed(cover)
    for place in range(1, cover.order[-1]):
        stop = cover.order[place]
        length += _gap(cover.at, cover.order[place - 1], cover.at[stop, 0], cover.at[stop, 1])
    return length


@helper
def _ruin(cover: Cover) -> None:
    """Drop the turns near some head, and perhaps join two of the gaps the other way round."""
    order, luck = cover.order, cover.luck
    left, first, last = 1 + int(draw(luck) * MOST_RUINED), len(order), 0
    for head in cover.near[int(draw(luck) * len(cover.near))]:
        place = place_of(order, head) if left else 0
        if place > 0:
            remove(order, place)
            cover.restless[order[place - 1]] = cover.restless[order[place]] = True
            left, first, last = left - 1, min(first, place), max(last - (place < last), place)
    if draw(luck) < REVERSING_SHARE:
        reverse(order, first, last - 1)


@kernel
def improve(cover: Cover, temperature: float, least_move: float, steps: int) -> None:
    """Anneal: in each step drop some turns, mend the way, and accept or undo the result."""
    for _ in range(steps):
        _ruin(cover)
        tighten(cover, 1, least_move)
        length = mend(cover, least_move)
        if length < cover.lengths[0] - temperature * math.log(draw(cover.luck)):
            cover.lengths[0] = length
            copy(cover.order, cover.at, cover.saved_order, cover.saved_at)
            if length < cover.lengths[1]:
                cover.lengths[1] = length
                copy(cover.order, cover.at, cover.best_order, cover.best_at)
        else:
            copy(cover.saved_order, cover.saved_at, cover.order, cover.at)
