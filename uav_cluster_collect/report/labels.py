"""Labels on a picture, each where it covers no line, no marker and no other label."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.report.picture import missing_glyphs_allowed

# The directions from a point to its label, the most usual first, and the distances in points.
ANGLES_DEG = 45, 135, -45, -135, 0, 180, 90, -90, 22, 158, -22, -158, 68, 112, -68, -112
DISTANCES_PT = 9, 14, 22, 32, 44
LEADER_FROM_PT = 20  # A label that is so far off is joined to its point.
ROOM_PT = 1.5  # Around each label.
# What a place costs for each thing that it covers. The distance, in points, is added.
LINE_COST, BOX_COST, FRAME_COST = 100, 1000, 10_000
ASTRAY_COST = 500  # For a place with no leader that is nearer another point than its own.


class _Place(NamedTuple):
    distance_pt: float
    offset_pt: tuple[float, float]  # From the point to the label's middle.
    box: Bbox  # In pixels, as all that follows.


@missing_glyphs_allowed()
def draw_labels(
    axes: Axes, texts: Mapping[str, str], at: Mapping[str, tuple[float, float]], avoid: Artist
) -> None:
    """Call this last: it keeps clear of `avoid` and of all that the axes hold by then."""
    figure = axes.figure.figure
    labels = [
        axes.annotate(text, at[name], (0, 0), textcoords="offset points")
        for name, text in texts.items()
    ]
    for label in labels:
        label.set(fontsize=8, ha="center", va="center", in_layout=False, zorder=6)
        label.set_bbox({"fc": "white", "alpha": 0.75, "lw": 0, "pad": 0.5})  # Over a zone's lines.
    for _ in range(2):  # The layout and the equal scales each move the other, and then settle.
        figure.draw_without_rendering()
    px_a_pt = figure.dpi / 72
    legs, boxes = _legs(axes), [avoid.get_window_extent(), *_markers(axes, px_a_pt)]
    boxes += [arrow.get_window_extent() for arrow in _arrows(axes)]

    points = axes.transData.transform(np.reshape([*at.values()], (-1, 2)))

    def cost(own: int, place: _Place) -> float:
        is_inside = all(axes.bbox.contains(*corner) for corner in place.box.get_points())
        covered = LINE_COST * _crossings(legs, place.box) + BOX_COST * place.box.count_overlaps(
            boxes
        )
        away_px = np.linalg.norm(points - np.clip(points, place.box.min, place.box.max), axis=1)
        is_nearest = away_px[own] <= away_px.min() + 1e-6
        astray = 0 if is_nearest or place.distance_pt >= LEADER_FROM_PT else ASTRAY_COST
        return place.distance_pt + covered + astray + (0 if is_inside else FRAME_COST)

    for name, label in zip(texts, labels, strict=True):
        best = min(_places(label, px_a_pt), key=partial(cost, list(at).index(name)))
        label.set_position(best.offset_pt)
        boxes.append(best.box)
        if best.distance_pt >= LEADER_FROM_PT:
            legs = np.concatenate([legs, [_draw_leader(axes, label, best.box)]])


def _places(label: Annotation, px_a_pt: float) -> list[_Place]:
    around_point = label.get_window_extent().padded(ROOM_PT * px_a_pt)
    half_pt = np.array(around_point.size) / px_a_pt / 2
    places = []
    for distance_pt in DISTANCES_PT:
        for angle in np.radians(ANGLES_DEG):
            way = np.array([np.cos(angle), np.sin(angle)])
            east_pt, north_pt = distance_pt * way + half_pt * way / np.abs(way).max()
            box = around_point.translated(east_pt * px_a_pt, north_pt * px_a_pt)
            places.append(_Place(distance_pt, (east_pt, north_pt), box))
    return places


def _draw_leader(axes: Axes, label: Annotation, box: Bbox) -> Floats:
    """Join a label to its point, and return that line."""
    point = axes.transData.transform(label.xy)
    line = np.array([point, np.clip(point, box.min, box.max)])
    x, y = axes.transData.inverted().transform(line).T
    axes.plot(x, y, color="black", lw=0.4, ls=(0, (1, 2)), scalex=False, scaley=False)
    return line


def _legs(axes: Axes) -> Floats:
    """Return the two ends of every straight piece of a line or an outline."""
    lines = [line.get_xydata() for line in axes.lines]
    lines += [patch.get_path().vertices for patch in axes.patches]
    for collection in axes.collections:
        if isinstance(collection, LineCollection):
            lines += collection.get_segments()
    drawn = [axes.transData.transform(line) for line in lines]
    return np.concatenate([np.empty((0, 2, 2)), *(np.stack([at[:-1], at[1:]], 1) for at in drawn)])


def _markers(axes: Axes, px_a_pt: float) -> list[Bbox]:
    boxes = []
    for dots in axes.collections:
        if isinstance(dots, PathCollection):
            half_px = dots.get_sizes()[0] ** 0.5 / 2 * px_a_pt
            middles = axes.transData.transform(dots.get_offsets())
            boxes += [Bbox([middle - half_px, middle + half_px]) for middle in middles]
    return boxes


def _arrows(axes: Axes) -> Sequence[Artist]:
    notes = (text for text in axes.texts if isinstance(text, Annotation))
    return [note.arrow_patch for note in notes if note.arrow_patch]


def _crossings(legs: Floats, box: Bbox) -> int:
    """A leg crosses a box that is within its reach, and has corners on both of its sides."""
    in_reach = ((legs.min(axis=1) < box.max) & (legs.max(axis=1) > box.min)).all(axis=1)
    starts, ways = legs[in_reach, :1], np.diff(legs[in_reach], axis=1)
    to_corners = box.corners() - starts
    sides = ways[..., 0] * to_corners[..., 1] - ways[..., 1] * to_corners[..., 0]
    return int(((sides.min(axis=1) <= 0) & (sides.max(axis=1) >= 0)).sum())
