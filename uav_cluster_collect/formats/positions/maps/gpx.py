"""Waypoints from GPX, as handheld receivers and phones save them."""

import logging
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.degrees import parse_degrees
from uav_cluster_collect.formats.positions.maps.features import WGS_84, Feature, features_survey
from uav_cluster_collect.formats.positions.maps.xml_tree import Element, parse_xml
from uav_cluster_collect.formats.positions.sites import Survey

log = logging.getLogger(__name__)


def gpx_survey(path: Path, text: str, overrides: Overrides) -> Survey:
    root = parse_xml(path, text)
    points = list(root.find("wpt"))
    if not points and (points := list(root.find("rtept"))):
        log.info(f"{path} has no waypoints, so the points of its routes are read")
    if not points and (track := next(root.find("trk"), None)):
        cause = "it holds only a track, which is a way and no list of places; mark waypoints"
        raise fault(path, track.line, cause)
    features = [_feature(path, point) for point in points]
    # Some programs write 0 for a height that they do not know.
    if not any(feature.attributes.get("ele", "").strip("0.") for feature in features):
        for feature in features:
            feature.attributes.pop("ele", None)
    return features_survey(path, features, overrides, WGS_84)


def _feature(path: Path, point: Element) -> Feature:
    def degrees(key: str, sides: str) -> float:
        if (value := parse_degrees(text := point.attributes.get(key, ""), sides)) is None:
            raise fault(path, point.line, f"a waypoint's {key} must be degrees, not {text[:40]!r}")
        return value

    # QGIS keeps a layer's other attributes among the extensions.
    extras = [child for holder in point.find("extensions") for child in holder.children]
    attributes = {child.tag: child.text for child in (*point.children, *extras)}
    at = degrees("lon", "EW"), degrees("lat", "NS"), None
    return Feature(point.line, attributes, point.text_of("name"), points=[at])
