"""Positions as JSON: a map from id to position, or a list of objects."""

import logging

from uav_cluster_collect.formats.files import place
from uav_cluster_collect.formats.numbers import is_blank
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.degrees import degree_order, parse_degrees
from uav_cluster_collect.formats.positions.sites import Site, Survey
from uav_cluster_collect.formats.positions.tables.columns import METRES_PER, find_columns
from uav_cluster_collect.formats.yaml_tree import Node

log = logging.getLogger(__name__)


def by_role(node: Node) -> dict[str, tuple[Node, str]]:
    """Return the entries whose keys would do as a table's columns, each with its unit."""
    filled = {key: value for key, value in node.mapping().items() if not value.empty}
    found = find_columns(list(filled))
    for role, columns in found.items():
        if len(columns) > 1 and role != "id":
            raise node.fault(f"both {columns[0].title!r} and {columns[1].title!r} could be {role}")
    return {role: (filled[columns[0].title], columns[0].unit) for role, columns in found.items()}


def site_of(
    node: Node, name: str, at: tuple[float, float], roles: dict[str, tuple[Node, str]]
) -> Site:
    bits = roles["data_bits"][0].number() if "data_bits" in roles else Site.data_bits
    return Site(node.line, name, *at, bits, "required" in roles and roles["required"][0].flag())


def records_survey(root: Node, overrides: Overrides) -> Survey:
    if isinstance(root.value, dict):
        entries = list(root.value.items())
    else:
        entries = [("", node) for node in root.items("an entry")]
    sites: list[Site] = []
    kinds: dict[tuple[str, str], list[tuple[float, float]]] = {}
    for number, (key, node) in enumerate(entries, start=1):
        if isinstance(node.value, list) and len(node.value) in (2, 3):
            roles = {"x": (node.value[0], ""), "y": (node.value[1], "")}
        else:
            roles = {} if node.empty else by_role(node)
        pair = next((p for p in (("lon", "lat"), ("x", "y")) if set(p) & set(roles)), None)
        values = [roles[role][0].value for role in pair or () if role in roles]
        if not pair or all(isinstance(value, str) and is_blank(value) for value in values):
            log.warning(f"{place(node.path, node.line)}: skipped, since it has no position")
            continue
        if missing := [role for role in pair if role not in roles]:
            raise node.fault(f"it has no {missing[0]}: half a position")
        if len(kinds.setdefault(pair, [])) != len(sites):
            raise node.fault("it mixes x and y with latitude and longitude")
        east, north = (_coordinate(role, *roles[role]) for role in pair)
        name = key or (roles["id"][0].text() if "id" in roles else str(number))
        sites.append(site_of(node, name, (east, north), roles))
        kinds[pair].append((east, north))

    if ("x", "y") not in kinds or overrides.crs or overrides.coords == "xy":
        return Survey(sites, in_degrees=("lon", "lat") in kinds)
    if overrides.coords == "latlon":
        sites = [Site(s.line, s.id, s.north, s.east, s.data_bits, s.required) for s in sites]
    elif not overrides.coords and degree_order(kinds["x", "y"]):
        raise root.fault("they look like degrees; give --coords latlon or lonlat, or xy for metres")
    return Survey(sites, in_degrees=bool(overrides.coords))


def _coordinate(role: str, node: Node, unit: str) -> float:
    if role in ("x", "y"):
        if unit not in METRES_PER:
            raise node.fault(f"the unit of {node.name!r} is not m, km, cm, mm or ft")
        return node.number() * METRES_PER[unit]
    return degrees(node, role)


def degrees(node: Node, role: str) -> float:
    value = parse_degrees(node.text(), "NS" if role == "lat" else "EW")
    return node.number() if value is None else value
