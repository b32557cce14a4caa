"""Features from GeoJSON."""

from collections.abc import Iterator

from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.maps.features import WGS_84, Feature, features_survey
from uav_cluster_collect.formats.positions.sites import Ring, Survey
from uav_cluster_collect.formats.yaml_tree import Node

_SHAPES = ("Point", "LineString", "Polygon")
_KINDS = ("FeatureCollection", "Feature", "GeometryCollection", *_SHAPES)


def is_geojson(root: Node) -> bool:
    """Whether the tree is GeoJSON. A bare list of features or geometries counts too."""
    first = root.value[0] if isinstance(root.value, list) and root.value else root
    kind = first.get("type")
    if (
        not kind
        or not isinstance(kind.value, str)
        or kind.value.removeprefix("Multi") not in _KINDS
    ):
        return False
    return first is root or bool(first.get("geometry") or first.get("coordinates"))


def geojson_survey(root: Node, overrides: Overrides) -> Survey:
    crs = None
    if stated := root.get("crs"):
        code = stated.need("properties").get("code")
        crs = f"EPSG:{code.text()}" if code else stated.need("properties").need("name").text()
        crs = WGS_84 if crs.endswith(("CRS84", ":4326")) else crs
    features = list(_features(root))
    return features_survey(root.path, features, overrides, crs, degrees_by_default=True)


def _features(node: Node) -> Iterator[Feature]:
    if isinstance(node.value, list):
        for entry in node.items("a feature"):
            yield from _features(entry)
    elif (kind := node.need("type").text()) in ("FeatureCollection", "GeometryCollection"):
        key = "features" if kind == "FeatureCollection" else "geometries"
        for entry in node.need(key).items("a feature"):
            yield from _features(entry)
    else:
        properties, named = node.get("properties"), node.get("id")
        entries = properties.mapping() if properties and properties.value else {}
        texts = {k: v.value for k, v in entries.items() if isinstance(v.value, str) and not v.empty}
        feature = Feature(node.line, texts, key=named.text() if named else "")
        geometry = node.get("geometry") if kind == "Feature" else node
        if geometry:
            _add(feature, geometry)
        yield feature


def _add(feature: Feature, geometry: Node) -> None:
    kind = geometry.need("type").text()
    if kind == "GeometryCollection":
        for part in geometry.need("geometries").items("a geometry"):
            _add(feature, part)
        return
    if (shape := kind.removeprefix("Multi")) not in _SHAPES:
        raise geometry.fault(f"{kind[:40]!r} is no geometry of GeoJSON, as Point and Polygon are")
    if (coordinates := geometry.need("coordinates")).empty or not coordinates.value:
        return
    for part in [coordinates] if shape == kind else coordinates.items(f"a {shape}"):
        if shape == "Point":
            feature.points.append(_position(part))
        elif shape == "LineString":
            feature.lines.append(_ring(part))
        elif rings := [_ring(ring) for ring in part.items("a ring")]:
            feature.polygons.append(rings)


def _position(node: Node) -> tuple[float, float, float | None]:
    if len(values := node.items("a coordinate")) < 2:
        raise node.fault("a position must be [longitude, latitude]")
    height = values[2].number() if len(values) > 2 and not values[2].empty else None
    return values[0].number(), values[1].number(), height


def _ring(node: Node) -> Ring:
    return [_position(corner)[:2] for corner in node.items("a position")]
