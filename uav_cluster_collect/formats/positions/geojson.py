"""Positions from GeoJSON."""

import logging

from uav_cluster_collect.formats.files import place
from uav_cluster_collect.formats.positions.records import by_role, site_of
from uav_cluster_collect.formats.positions.sites import Site, Survey
from uav_cluster_collect.formats.yaml_tree import Node

log = logging.getLogger(__name__)


def is_geojson(root: Node) -> bool:
    kind = root.get("type")
    return bool(kind and kind.value in ("FeatureCollection", "Feature", "Point", "MultiPoint"))


def geojson_survey(root: Node) -> Survey:
    collection = root.need("type").value == "FeatureCollection"
    sites: list[Site] = []
    others = []
    for feature in root.need("features").items("a feature") if collection else [root]:
        geometry = feature.get("geometry") or feature
        kind, properties = geometry.need("type").text(), feature.get("properties")
        if kind not in ("Point", "MultiPoint") or not geometry.need("coordinates").value:
            others.append(feature.line)
            continue
        coordinates, roles = geometry.need("coordinates"), by_role(properties) if properties else {}
        named = roles["id"][0] if "id" in roles else feature.get("id")
        points = [coordinates] if kind == "Point" else coordinates.items("a position")
        for number, point in enumerate(points, start=1):
            if len(values := point.items("a coordinate")) < 2:
                raise point.fault("a position must be [longitude, latitude]")
            name = named.text() if named else str(len(sites) + 1)
            if named and len(points) > 1:
                name += f" {number}"
            sites.append(site_of(feature, name, (values[0].number(), values[1].number()), roles))
    if others:
        log.warning(
            f"{place(root.path, others[0])}: skipped {len(others)} feature(s) with no point"
        )
    crs = root.need("crs").need("properties").need("name").text() if root.get("crs") else "CRS84"
    in_degrees = crs.endswith(("CRS84", ":4326"))
    return Survey(sites, in_degrees, None if in_degrees else crs)
