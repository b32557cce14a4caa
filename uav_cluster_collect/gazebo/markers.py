"""RViz's markers as Gazebo's, in protobuf's text format.

Gazebo draws a line one pixel wide, and has no lists of shapes. So each marker becomes one mesh of
level triangles: a ribbon for a line, and a disc for a sphere. It draws no text.
"""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from uav_cluster_collect.mission.messages import Position

LINE_STRIP, LINE_LIST, CUBE_LIST, SPHERE_LIST = 4, 5, 6, 7  # Of visualization_msgs/Marker.
# What lies at one height is stacked in this order, by this share of a robot's size each.
LAYERS = (
    *("zones", "routes", "tour", "fusion_center", "skipped_heads", "unserved_heads"),
    *("visited_heads", "collected_heads", "trail"),
)
LAYER_SHARE = 0.01
DISC_SIDES = 16
GAMMA = 2.2  # RViz takes colours as a screen shows them, and Gazebo as light.


def gazebo_marker(marker: Any, robot_m: float, *, over_terrain: bool = False) -> str:
    """Return a visualization_msgs/Marker as Gazebo's. `marker.ns` must be one of `LAYERS`."""
    lift_m = robot_m * LAYER_SHARE * (1 + LAYERS.index(marker.ns))
    # On level ground the tour is drawn on the ground, where it meets its heads.
    aloft = marker.ns != "tour" or over_terrain
    points = [Position(at.x, at.y, lift_m + (at.z if aloft else 0.0)) for at in marker.points]
    corners = " ".join(
        f"point {{x: {at.x_m:.2f} y: {at.y_m:.2f} z: {at.z_m:.3f}}}"
        for at in _triangles(marker.type, points, marker.scale.x)
    )
    red, green, blue = (part**GAMMA for part in (marker.color.r, marker.color.g, marker.color.b))
    colour = f"{{r: {red:.3f} g: {green:.3f} b: {blue:.3f} a: 1}}"
    material = f"material {{emissive {colour} diffuse {{a: 1}} ambient {{a: 1}} lighting: true}}"
    return f'marker {{ns: "{marker.ns}" id: 1 type: TRIANGLE_LIST {material} {corners}}}'


def erased(layer: str) -> str:
    return f'marker {{ns: "{layer}" id: 1 action: DELETE_MARKER}}'


def _triangles(kind: int, points: list[Position], size_m: float) -> Iterator[Position]:
    """Yield three corners at a time, anticlockwise from above, since the other side is unseen."""
    if kind in (CUBE_LIST, SPHERE_LIST):
        sides = 4 if kind == CUBE_LIST else DISC_SIDES
        rim_m = [cmath.rect(size_m, math.tau * (side + 0.5) / sides) for side in range(sides)]
        for at in points:
            for second_m, third_m in pairwise(rim_m[1:]):
                yield from (_moved(at, by_m) for by_m in (rim_m[0], second_m, third_m))
        return
    lines = pairwise(points) if kind == LINE_STRIP else zip(points[::2], points[1::2], strict=True)
    for a, b in lines:
        along_m = complex(b.x_m - a.x_m, b.y_m - a.y_m)
        left_m = (
            cmath.rect(size_m / 2, cmath.phase(along_m) + math.pi / 2) if along_m else -size_m / 2
        )
        yield from (_moved(a, left_m), _moved(a, -left_m), _moved(b, -left_m))
        yield from (_moved(a, left_m), _moved(b, -left_m), _moved(b, left_m))


def _moved(at: Position, by_m: complex) -> Position:
    return Position(at.x_m + by_m.real, at.y_m + by_m.imag, at.z_m)
