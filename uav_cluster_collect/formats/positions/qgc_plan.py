"""Positions and zones from QGroundControl's .plan file."""

import logging
import math
from collections.abc import Iterator
from dataclasses import replace

from uav_cluster_collect.formats.files import place
from uav_cluster_collect.formats.mavlink import Item
from uav_cluster_collect.formats.positions.mission import items_survey
from uav_cluster_collect.formats.positions.sites import Survey
from uav_cluster_collect.formats.yaml_tree import Node
from uav_cluster_collect.model.errors import check_number
from uav_cluster_collect.model.ground.place import LatLon, Point
from uav_cluster_collect.model.ground.zones import Outline, Zones
from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)

CIRCLE_SIDES = 24


def is_qgc_plan(root: Node) -> bool:
    return bool(root.get("fileType"))


def qgc_survey(root: Node) -> Survey:
    mission = root.need("mission")
    home = mission.need("plannedHomePosition")
    items = _simple_items(mission.need("items").items("an item"))
    numbered = ((line, number, item) for number, (line, item) in enumerate(items, start=1))
    return items_survey((home.line, *_pair(home)), numbered)


def _simple_items(nodes: list[Node]) -> Iterator[tuple[int, Item]]:
    for node in nodes:
        if survey := node.get("TransectStyleComplexItem"):
            yield from _simple_items(survey.need("Items").items("an item"))
        elif not node.get("command"):
            log.warning(f"{place(node.path, node.line)}: skipped a pattern that lists no waypoints")
        else:
            # Early versions keep the position apart from the parameters.
            apart = node.get("coordinate")
            at = _pair(apart) if apart else _pair(node.need("params"), 4)
            command, frame = (node.need(key).whole_number() for key in ("command", "frame"))
            yield node.line, Item(command, frame, (0, 0, 0, 0), *at)


def _pair(node: Node, first: int = 0) -> tuple[float, float]:
    values = node.items("a coordinate")[first : first + 2]
    if len(values) < 2:
        raise node.fault(f"{node.name} has no latitude and longitude")
    lat_deg, lon_deg = (0.0 if value.empty else value.number() for value in values)
    return lat_deg, lon_deg


def with_geofence(scenario: Scenario, root: Node) -> Scenario:
    """Add a plan's exclusion and inclusion zones. A circle becomes a polygon on its safe side."""
    fence = root.get("geoFence")
    shapes = [
        n
        for key in ("polygons", "circles")
        if fence and fence.get(key)
        for n in fence.need(key).items("a zone")
    ]
    zones = scenario.zones
    if fence and (old := fence.get("polygon")) and old.value:
        raise old.fault("a geofence of version 1; open and save it in a current QGroundControl")
    for shape in shapes:
        if not scenario.origin:
            raise shape.fault("a geofence needs a field in latitude and longitude, or an origin")
        inclusion = shape.need("inclusion").flag()
        with shape.located():
            outline = _outline(shape, scenario.origin, inclusion)
            more = Zones(keep_in=(outline,)) if inclusion else Zones(keep_out=(outline,))
            zones = Zones(
                zones.keep_out + more.keep_out, zones.keep_in + more.keep_in, zones.margin_m
            )
    with (fence or root).located():
        return replace(scenario, zones=zones)


def _outline(shape: Node, origin: LatLon, inclusion: bool) -> Outline:
    if not (circle := shape.get("circle")):
        return tuple(
            origin.to_map(LatLon(*_pair(n))) for n in shape.need("polygon").items("a corner")
        )
    center, radius_m = (
        origin.to_map(LatLon(*_pair(circle.need("center")))),
        circle.need("radius").number(),
    )
    check_number("radius", radius_m, 0, above=True)
    radius_m /= 1 if inclusion else math.cos(math.pi / CIRCLE_SIDES)
    angles = (math.tau * side / CIRCLE_SIDES for side in range(CIRCLE_SIDES))
    return tuple(
        Point(center.x_m + radius_m * math.cos(angle), center.y_m + radius_m * math.sin(angle))
        for angle in angles
    )
