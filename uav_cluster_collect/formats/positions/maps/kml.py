"""Features from KML, and from DJI's WPML, which is built on it."""

import logging
import re
from collections.abc import Iterator
from pathlib import Path

from uav_cluster_collect.formats.files import fault, place
from uav_cluster_collect.formats.numbers import parse_number
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.maps.features import WGS_84, Feature, features_survey
from uav_cluster_collect.formats.positions.maps.xml_tree import Element, parse_xml
from uav_cluster_collect.formats.positions.sites import Ring, Survey

log = logging.getLogger(__name__)


def kml_survey(path: Path, text: str, overrides: Overrides) -> Survey:
    root = parse_xml(path, text)
    if link := next(root.find("NetworkLink"), None):
        log.warning(f"{place(path, link.line)}: what it links to is not read; save that as KML")
    is_mission = any(root.find("missionConfig"))
    features = [_feature(path, *found, is_mission) for found in _placemarks(root, ())]
    return features_survey(path, features, overrides, WGS_84)


def _placemarks(
    holder: Element, folders: tuple[str, ...]
) -> Iterator[tuple[Element, tuple[str, ...]]]:
    for element in holder.find("Placemark", "Folder", "Document"):
        if element.tag == "Placemark":
            yield element, folders
        else:
            yield from _placemarks(element, (element.text_of("name"), *folders))


def _feature(path: Path, mark: Element, folders: tuple[str, ...], is_mission: bool) -> Feature:
    attributes = {
        data.attributes.get("name", ""): data.text_of("value") if data.tag == "Data" else data.text
        for data in mark.find("Data", "SimpleData")
    }
    about = mark.text_of("description")[:200]
    feature = Feature(mark.line, attributes, mark.text_of("name"), groups=(about, *folders))
    for shape in mark.find("Point", "Polygon", "LineString", "LinearRing"):
        if shape.tag == "Point":
            # Google Earth notes the ground's height under a pin that is clamped to the ground.
            of_ground = not is_mission and not shape.text_of("altitudeMode").startswith("relative")
            for element in shape.find("coordinates"):
                lon_deg, lat_deg, alt_m = _position(path, element.end_line, element.text)
                feature.points.append((lon_deg, lat_deg, (alt_m or None) if of_ground else None))
        elif shape.tag == "Polygon":
            sides = [*shape.find("outerBoundaryIs"), *shape.find("innerBoundaryIs")] or [shape]
            if rings := [ring for side in sides for ring in _rings(path, side)]:
                feature.polygons.append(rings)
        elif shape.tag == "LinearRing":
            feature.polygons += [[ring] for ring in _rings(path, shape)]
        else:
            feature.lines += _rings(path, shape)
    return feature


def _rings(path: Path, holder: Element) -> list[Ring]:
    return [
        [_position(path, e.line, text)[:2] for text in re.sub(r"\s*,\s*", ",", e.text).split()]
        for e in holder.find("coordinates")
        if e.text
    ]


def _position(path: Path, line: int, text: str) -> tuple[float, float, float | None]:
    values = [parse_number(part) for part in text.split(",")]
    lon_deg, lat_deg, alt_m = [*values, None, None][:3]
    if lon_deg is None or lat_deg is None or len(values) > 3:
        cause = "a point must be longitude,latitude or longitude,latitude,altitude"
        raise fault(path, line, f"{cause}; not {text[:60]!r}")
    return lon_deg, lat_deg, alt_m
