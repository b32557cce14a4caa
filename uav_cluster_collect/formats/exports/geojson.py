"""A plan as GeoJSON."""

import json
from typing import Any

from uav_cluster_collect.formats.exports.drawing import Shape

VERSION = 1


def format_geojson(shapes: list[Shape]) -> str:
    features = ",\n".join(json.dumps(_feature(shape), ensure_ascii=False) for shape in shapes)
    return f'{{"type": "FeatureCollection", "version": {VERSION}, "features": [\n{features}\n]}}\n'


def _feature(shape: Shape) -> dict[str, Any]:
    # A line across the date line goes on past 180°, so that no map draws it around the world.
    first_deg = shape.places[0].lon_deg
    line = [
        [p.lon_deg + 360 * round((first_deg - p.lon_deg) / 360), p.lat_deg] for p in shape.places
    ]
    for place, height_m in zip(line, shape.heights_m or (), strict=False):
        place.append(height_m)
    coordinates = {"Point": line[0], "LineString": line, "Polygon": [line]}[shape.kind]
    return {
        "type": "Feature",
        "properties": {"id": shape.name, "role": shape.role, **shape.facts},
        "geometry": {"type": shape.kind, "coordinates": coordinates},
    }
