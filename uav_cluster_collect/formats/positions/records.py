"""Positions as JSON: a map from id to position, or a list of objects."""

import logging
from dataclasses import replace

from uav_cluster_collect.formats.files import place
from uav_cluster_collect.formats.numbers import is_blank
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.axes import swapped
from uav_cluster_collect.formats.positions.degrees import degree_order, parse_degrees
from uav_cluster_collect.formats.positions.facts import Facts
from uav_cluster_collect.formats.positions.ids import with_distinct_ids
from uav_cluster_collect.formats.positions.sites import Site, Survey
from uav_cluster_collect.formats.positions.tables.columns import (
    Column,
    columns_among,
    find_columns,
    missing_column,
    name_columns,
)
from uav_cluster_collect.formats.positions.tables.header import PAIRS, best_pair, two_of_a_role
from uav_cluster_collect.formats.positions.tables.units import KNOWN_LENGTHS, length_unit_m
from uav_cluster_collect.formats.yaml_tree import Node

log = logging.getLogger(__name__)


def records_survey(root: Node, overrides: Overrides) -> Survey:
    if isinstance(root.value, dict):
        entries = list(root.value.items())
    else:
        entries = [("", node) for node in root.items("an entry")]
    records = [_values(node) for _, node in entries]
    titles = list(dict.fromkeys(title for values in records for title in values))
    if cause := missing_column(titles, overrides.columns):
        raise root.fault(cause)
    columns, facts = find_columns(titles, overrides.columns), Facts(root.path)

    sites, placed, kinds = list[Site](), [], set()
    for number, ((key, node), values) in enumerate(zip(entries, records, strict=True), start=1):
        found = columns_among(columns, values)
        if not (pair := _position(node, values, found, overrides)):
            log.warning(f"{place(node.path, node.line)}: skipped, since it has no position")
            continue
        kinds.add(pair)
        if len(kinds) > 1:
            raise node.fault("it mixes x and y with latitude and longitude")
        nodes = {role: values[some[0].title] for role, some in found.items()}
        east, north = (
            nodes[role].number() if role in ("x", "y") else degrees(nodes[role], role)
            for role in pair
        )
        name = key or (nodes["id"].text() if "id" in nodes else str(number))
        site = Site(node.line, name, east, north)
        if "x" in pair:
            site = replace(
                site, units_m=(_unit_m(node, found["x"][0]), _unit_m(node, found["y"][0]))
            )
        for role in nodes.keys() & {"data_bits", "required"}:
            nodes[role].text()  # Refuses a list or a mapping, which other roles just ignore.
        texts = {r: (found[r][0], n.value) for r, n in nodes.items() if isinstance(n.value, str)}
        sites.append(facts.add(site, texts))
        placed.append({title: n.value for title, n in values.items() if isinstance(n.value, str)})

    others = [column.title for column in name_columns(columns)]
    ids = {title: [texts.get(title, "") for texts in placed] for title in others}
    sites = with_distinct_ids(root.path, sites, ids)
    if ("x", "y") not in kinds:
        return Survey(sites, in_degrees=True)
    coords = overrides.coords
    if not coords and not overrides.crs and degree_order([(s.east, s.north) for s in sites]):
        raise root.fault("they look like degrees; give --coords latlon or lonlat, or xy for metres")
    if coords in ("latlon", "yx"):
        sites = [swapped(site) for site in sites]
    axes_named = "x" not in columns["x"][0].title.lower()
    return Survey(sites, coords in ("latlon", "lonlat"), axes="named" if axes_named else "xy")


def _values(node: Node) -> dict[str, Node]:
    """Return a record's values by key. A bare list of two or three is x, y and z."""
    if isinstance(node.value, list) and len(node.value) in (2, 3):
        return dict(zip("xyz", node.value, strict=False))
    return {} if node.empty else {key: n for key, n in node.mapping().items() if not n.empty}


def _position(
    node: Node, values: dict[str, Node], found: dict[str, list[Column]], overrides: Overrides
) -> tuple[str, str] | None:
    """Return the roles of the record's position, if it has one."""
    pair = best_pair(found, overrides) or next((p for p in PAIRS if set(p) & set(found)), None)
    given = [values[found[role][0].title].value for role in pair or () if role in found]
    if not pair or all(isinstance(value, str) and is_blank(value) for value in given):
        return None
    if missing := [role for role in pair if role not in found]:
        raise node.fault(f"it has no {missing[0]}: half a position")
    if cause := two_of_a_role(found, pair):
        raise node.fault(cause)
    return pair


def _unit_m(node: Node, column: Column) -> float | None:
    unit_m = length_unit_m(column.unit)
    if column.unit and unit_m is None:
        raise node.fault(f"the unit of {column.title!r} is not {KNOWN_LENGTHS}")
    return unit_m


def degrees(node: Node, role: str) -> float:
    value = parse_degrees(node.text(), "NS" if role == "lat" else "EW")
    return node.number() if value is None else value
