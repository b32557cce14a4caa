"""What RViz shows. Stamps are zero, which RViz takes as the latest time."""

from collections.abc import Iterable
from itertools import pairwise

from geometry_msgs.msg import Vector3
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker, MarkerArray

from uav_cluster_collect.mission.messages import Position, on_ground
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.pose_source import FRAME
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario
from uav_cluster_collect.report.framing import framing
from uav_cluster_collect.ros import convert

BLUE = ColorRGBA(r=0.25, g=0.6, b=1.0, a=1.0)
ORANGE = ColorRGBA(r=1.0, g=0.55, b=0.1, a=1.0)
GREEN = ColorRGBA(r=0.4, g=0.8, b=0.4, a=1.0)
RED = ColorRGBA(r=0.9, g=0.2, b=0.2, a=1.0)
WHITE = ColorRGBA(r=1.0, g=1.0, b=1.0, a=1.0)
YELLOW = ColorRGBA(r=1.0, g=0.85, b=0.1, a=1.0)
MAX_LABELS = 100


def plan_markers(scenario: Scenario, plan: Plan, stops: list[Position]) -> MarkerArray:
    at = {name: on_ground(scenario, point) for name, point in scenario.positions().items()}
    size_m = framing(scenario).robot_m
    hops = [at[end] for head in plan.skipped for end in (head, plan.routes[head][0])]
    away = {h: p for h, p in plan.places().items() if (p.x_m, p.y_m) != at[h][:2]}
    height_m = scenario.uav.altitude_m
    aloft = {h: Position(p.x_m, p.y_m, scenario.ground_m(p) + height_m) for h, p in away.items()}
    handovers = [end for head in aloft for end in (at[head], aloft[head])]
    outlines = (*scenario.zones.keep_out, *scenario.zones.keep_in)
    edges = (edge for outline in outlines for edge in pairwise([*outline, outline[0]]))
    sides = [on_ground(scenario, corner) for edge in edges for corner in edge]
    unserved = [at[head] for head in plan.unserved if head in at]
    drawn = [
        _marker("fusion_center", Marker.CUBE_LIST, WHITE, 1.5 * size_m, [at[FUSION_CENTER]]),
        _marker("visited_heads", Marker.SPHERE_LIST, BLUE, size_m, (at[h] for h in plan.tour)),
        _marker("skipped_heads", Marker.SPHERE_LIST, ORANGE, size_m, (at[h] for h in plan.skipped)),
        _marker("unserved_heads", Marker.SPHERE_LIST, RED, size_m, unserved),
        _marker("zones", Marker.LINE_LIST, RED, size_m / 4, sides),
        _marker("routes", Marker.LINE_LIST, ORANGE, size_m / 4, hops),
        _marker("tour", Marker.LINE_STRIP, BLUE, size_m / 3, stops),
        _marker("stops", Marker.SPHERE_LIST, WHITE, size_m / 2, aloft.values()),
        _marker("handovers", Marker.LINE_LIST, GREEN, size_m / 6, handovers),
    ]
    drawn = [marker for marker in drawn if marker.points]
    for index, head in enumerate(plan.routes if len(plan.routes) <= MAX_LABELS else ()):
        label = _marker("ids", Marker.TEXT_VIEW_FACING, WHITE, 1.5 * size_m, [])
        label.id, label.text = index, head
        label.pose.position = convert.point_msg(at[head]._replace(z_m=at[head].z_m + 2 * size_m))
        drawn.append(label)
    return _in_place_of_all(drawn)


def flight_markers(trail: list[Position], collected: list[Position], size_m: float) -> MarkerArray:
    line = _marker("trail", Marker.LINE_STRIP, YELLOW, size_m / 5, trail if len(trail) > 1 else [])
    heads = _marker("collected_heads", Marker.SPHERE_LIST, GREEN, 1.2 * size_m, collected)
    return _in_place_of_all([marker for marker in (line, heads) if marker.points])


def uav_markers(at: Position, size_m: float) -> MarkerArray:
    corners = [(-size_m, -size_m), (size_m, size_m), (-size_m, size_m), (size_m, -size_m)]
    rotors = [Position(at.x_m + east, at.y_m + north, at.z_m) for east, north in corners]
    arms = _marker("uav_arms", Marker.LINE_LIST, WHITE, size_m / 4, rotors)
    return MarkerArray(markers=[arms, _marker("uav", Marker.SPHERE_LIST, YELLOW, size_m, rotors)])


def member_markers(positions: list[Position], size_m: float) -> MarkerArray:
    return MarkerArray(markers=[_marker("members", Marker.CUBE_LIST, GREEN, size_m / 2, positions)])


def _in_place_of_all(drawn: list[Marker]) -> MarkerArray:
    wipe = Marker(header=Header(frame_id=FRAME), action=Marker.DELETEALL)
    return MarkerArray(markers=[wipe, *drawn])


def _marker(
    name: str, kind: int, colour: ColorRGBA, size_m: float, points: Iterable[Position]
) -> Marker:
    scale = Vector3(x=size_m, y=size_m, z=size_m)
    if kind in (Marker.LINE_LIST, Marker.LINE_STRIP):
        scale = Vector3(x=size_m)
    elif kind == Marker.TEXT_VIEW_FACING:
        scale = Vector3(z=size_m)
    return Marker(
        header=Header(frame_id=FRAME),
        ns=name,
        type=kind,
        color=colour,
        scale=scale,
        points=[convert.point_msg(at) for at in points],
    )
