"""Shapes with attributes, which every map's format comes down to, and the survey that they make."""

import logging
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from uav_cluster_collect.formats.files import fault, place
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.axes import swapped
from uav_cluster_collect.formats.positions.degrees import could_be_degrees, look_like_degrees
from uav_cluster_collect.formats.positions.facts import Facts
from uav_cluster_collect.formats.positions.ids import with_distinct_ids
from uav_cluster_collect.formats.positions.sites import Area, Ring, Site, Survey
from uav_cluster_collect.formats.positions.tables.columns import (
    Column,
    columns_among,
    find_columns,
    missing_column,
    name_columns,
)
from uav_cluster_collect.formats.positions.tables.header import POSITION_ROLES, two_of_a_role

log = logging.getLogger(__name__)

WGS_84 = "EPSG:4326"
_STATED_ROLES = ("keep_out", "keep_in")
_OUR_LINES = ("tour", "route")  # The roles of the lines in our own exports.


@dataclass
class Feature:
    line: int | None
    attributes: dict[str, str] = field(default_factory=dict)
    name: str = ""  # From the format's own field for a name. It is preferred to any attribute.
    key: str = ""  # The id to use if there is no name at all.
    groups: tuple[str, ...] = ()  # Its folders or its layer, the nearest first.
    points: list[tuple[float, float, float | None]] = field(default_factory=list)
    polygons: list[list[Ring]] = field(default_factory=list)
    lines: list[Ring] = field(default_factory=list)

    def add(self, shape: Any) -> None:
        """Add one of Shapely's geometries."""

        def flat(line: Any) -> Ring:
            return [(corner[0], corner[1]) for corner in line.coords]

        if shape.is_empty:
            return
        if shape.geom_type == "Point":
            self.points.append((shape.x, shape.y, shape.z if shape.has_z else None))
        elif shape.geom_type == "Polygon":
            self.polygons.append([flat(ring) for ring in (shape.exterior, *shape.interiors)])
        elif hasattr(shape, "geoms"):
            for part in shape.geoms:
                self.add(part)
        else:
            self.lines.append(flat(shape))


def features_survey(
    path: Path,
    features: list[Feature],
    overrides: Overrides,
    crs: str | None,
    *,
    degrees_by_default: bool = False,
) -> Survey:
    """Return the features' sites and areas, and decide whether they are in degrees.

    `crs` is the system that the file names. `degrees_by_default` says that the format is in degrees
    unless the file names one.
    """
    sites = _sites(path, [feature for feature in features if feature.points], overrides)
    areas = [area for feature in features for area in _areas(feature)]
    if empty := [f for f in features if not (f.points or f.polygons or f.lines)]:
        log.warning(f"{place(path, empty[0].line)}: skipped {len(empty)} feature(s) with no point")
    stated = bool(crs or degrees_by_default)
    if overrides.coords == "yx" or (overrides.coords == "latlon" and not stated):
        sites = [swapped(site) for site in sites]
        areas = [
            replace(a, parts=[[[(y, x) for x, y in ring] for ring in part] for part in a.parts])
            for a in areas
        ]
    survey = Survey(sites, areas=areas, ids_are_labels=True)

    pairs = [(site.east, site.north) for site in sites]
    pairs = pairs or [corner for area in areas for part in area.parts for corner in part[0]]
    if crs and crs != WGS_84:
        return replace(survey, crs=crs)
    if not stated and overrides.coords in ("xy", "latlon", "lonlat"):
        return replace(survey, in_degrees=overrides.coords != "xy")
    if not crs and overrides.coords == "xy" and not look_like_degrees(pairs):
        return survey
    if stated:
        # One point in range is enough. Any that is not gets an error with its own line later.
        if not pairs or any(could_be_degrees([pair]) for pair in pairs):
            return replace(survey, in_degrees=True)
        if sites and not overrides.crs:
            cause = f"({pairs[0][0]:.10g}, {pairs[0][1]:.10g}) is no longitude and latitude"
            raise fault(path, sites[0].line, f"{cause}; give its system, as in --crs EPSG:32631")
        return survey
    in_degrees = look_like_degrees(pairs)
    if sites and not overrides.crs:
        taken = "longitude and latitude" if in_degrees else "metres east and north"
        log.info(f"{path} names no coordinate system, and is read as {taken}; see --crs, --coords")
    return replace(survey, in_degrees=in_degrees)


def _sites(path: Path, features: list[Feature], overrides: Overrides) -> list[Site]:
    named = {role: name for role, name in overrides.columns.items() if role != "wkt"}
    titles = list(dict.fromkeys(title for feature in features for title in feature.attributes))
    if features and (cause := missing_column(titles, named)):
        raise fault(path, None, cause)
    if features and (placing := named.keys() & set(POSITION_ROLES)):
        raise fault(path, None, f"its shapes give its positions; not --columns {min(placing)}")
    found = find_columns(titles, named)
    # A flat map has a third coordinate of 0 throughout.
    has_heights = any(z for feature in features for *_, z in feature.points)
    has_heights &= named.get("elevation", "").lower() != "none"

    facts, sites, sources = Facts(path), list[Site](), []
    for feature in features:
        filled = columns_among(found, {title for title, text in feature.attributes.items() if text})
        if cause := two_of_a_role(filled, ()):
            raise fault(path, feature.line, cause)
        cells = {role: (c[0], feature.attributes[c[0].title]) for role, c in filled.items()}
        name = cells["id"][1] if "id" in cells else ""
        name = name if "id" in named else feature.name or name or feature.key
        for number, (east, north, z) in enumerate(feature.points, start=1):
            numbered = f"{name} {number}" if len(feature.points) > 1 else name
            site = Site(feature.line, numbered if name else str(len(sites) + 1), east, north)
            site = replace(site, elevation=z if has_heights else None)
            vague = "elevation" in cells and cells["elevation"][0].rank > 0
            if vague and site.elevation is not None:
                # The point's third coordinate is the ground, so this height is an object's.
                del cells["elevation"]
            sites.append(facts.add(site, cells))
            sources.append(feature)
    others = [column.title for column in name_columns(found)]
    ids = {title: [source.attributes.get(title, "") for source in sources] for title in others}
    return with_distinct_ids(path, sites, ids)


@cache
def _zone_name_columns(titles: tuple[str, ...]) -> list[Column]:
    """Return the columns that could name a zone, with real names before numeric ids."""
    columns = find_columns(list(titles)).get("id", [])
    return sorted(columns, key=lambda column: "name" not in column.title.lower())


def _areas(feature: Feature) -> list[Area]:
    if not (feature.polygons or feature.lines):
        return []
    attributes = feature.attributes
    role = next((value.lower() for key, value in attributes.items() if key.lower() == "role"), "")
    names = (attributes[column.title] for column in _zone_name_columns(tuple(attributes)))
    name = feature.name or next(filter(None, names), feature.key)
    stated = role if role in _STATED_ROLES else None
    # The labels are the attributes' values. For a flag, such as no_fly: true, it is the key.
    said = (k if v.lower() in ("true", "yes") else v for k, v in attributes.items() if len(v) < 200)
    area = Area(feature.line, name, feature.polygons, stated, (*said, *feature.groups))
    lines = [] if role in _OUR_LINES else feature.lines
    areas = [replace(area, parts=[[line]], is_line=True) for line in lines]
    return [area, *areas] if feature.polygons else areas
