"""Positions, zones and rally points from QGroundControl's .plan file."""

import logging
from collections.abc import Iterator
from dataclasses import replace

from uav_cluster_collect.formats.files import place
from uav_cluster_collect.formats.mavlink import ABOVE_SEA, WAYPOINT, Item
from uav_cluster_collect.formats.positions.missions.items import items_survey
from uav_cluster_collect.formats.positions.sites import Area, Survey
from uav_cluster_collect.formats.yaml_tree import Node
from uav_cluster_collect.model.ground.place import LatLon

log = logging.getLogger(__name__)


def is_qgc_plan(root: Node) -> bool:
    return bool(root.get("fileType"))


def qgc_survey(root: Node) -> Survey:
    mission = root.need("mission")
    home = mission.need("plannedHomePosition")
    items = _simple_items(mission.need("items").items("an item"))
    numbered = [(line, number, item) for number, (line, item) in enumerate(items, start=1)]
    at_home = Item(WAYPOINT, ABOVE_SEA, (0, 0, 0, 0), *_place(home))
    survey = items_survey(root.path, (home.line, at_home), numbered)
    return replace(survey, areas=qgc_fences(root), rally_points=tuple(_rally_points(root)))


def qgc_fences(root: Node) -> list[Area]:
    if not (fence := root.get("geoFence")):
        return []
    if (old := fence.get("polygon")) and old.value:
        raise old.fault("a geofence of version 1; open and save it in a current QGroundControl")
    keys = [key for key in ("polygons", "circles") if fence.get(key)]
    return [_area(shape) for key in keys for shape in fence.need(key).items("a zone")]


def _area(shape: Node) -> Area:
    role = "keep_in" if shape.need("inclusion").flag() else "keep_out"
    circle = shape.get("circle")
    corners = [circle.need("center")] if circle else shape.need("polygon").items("a corner")
    ring = [(lon_deg, lat_deg) for lat_deg, lon_deg, _ in map(_place, corners)]
    radius_m = circle.need("radius").number() if circle else None
    return Area(shape.line, "", [[ring]], role, radius_m=radius_m)


def _rally_points(root: Node) -> Iterator[LatLon]:
    rally = root.get("rallyPoints")
    points = rally.get("points") if rally else None
    for point in points.items("a rally point") if points else ():
        with point.located():
            at = LatLon(*_place(point))
        yield at


def _simple_items(nodes: list[Node]) -> Iterator[tuple[int, Item]]:
    for node in nodes:
        if survey := node.get("TransectStyleComplexItem"):
            yield from _simple_items(survey.need("Items").items("an item"))
        elif not node.get("command"):
            log.warning(f"{place(node.path, node.line)}: skipped a pattern that lists no waypoints")
        else:
            # Early versions keep the position apart from the parameters.
            apart = node.get("coordinate")
            at = _place(apart) if apart else _place(node.need("params"), 4)
            command, frame = (node.need(key).whole_number() for key in ("command", "frame"))
            yield node.line, Item(command, frame, (0, 0, 0, 0), *at)


def _place(node: Node, first: int = 0) -> tuple[float, float, float]:
    """Return a latitude, a longitude and an altitude, with 0 for what is left empty."""
    values = node.items("a coordinate")[first : first + 3]
    if len(values) < 2:
        raise node.fault(f"{node.name} has no latitude and longitude")
    lat_deg, lon_deg, alt_m = [*(0.0 if v.empty else v.number() for v in values), 0.0][:3]
    return lat_deg, lon_deg, alt_m
