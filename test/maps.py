"""Writes small maps for the tests of readers. Places are in metres from 44.2 N 5.1 E."""

import io
import json
import zipfile

from uav_cluster_collect.model.ground.place import LatLon, Point

HOME = LatLon(44.2, 5.1)


def lon_lat(x_m, y_m):
    at = HOME.from_map(Point(x_m, y_m))
    return [at.lon_deg, at.lat_deg]


def box(west_m, south_m, east_m, north_m):
    corners = [(west_m, south_m), (east_m, south_m), (east_m, north_m), (west_m, north_m)]
    return [lon_lat(*corner) for corner in (*corners, corners[0])]


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def geojson(*features, **more):
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


def kml(*parts):
    return '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>\n{}</Document></kml>'.format(
        "\n".join(parts)
    )


def pin(name, at, mode="", more=""):
    mode = mode and f"<altitudeMode>{mode}</altitudeMode>"
    point = f"<Point>{mode}<coordinates>{','.join(map(str, at))}</coordinates></Point>"
    return f"<Placemark><name>{name}</name>{more}{point}</Placemark>"


def kml_shape(name, *rings, line=False):
    texts = [f"<coordinates>{' '.join(f'{x},{y},0' for x, y in r)}</coordinates>" for r in rings]
    sides = ["outerBoundaryIs", *["innerBoundaryIs"] * len(rings)]
    rings = (f"<{s}><LinearRing>{t}</LinearRing></{s}>" for s, t in zip(sides, texts, strict=False))
    shape = f"<Polygon>{''.join(rings)}</Polygon>"
    shape = f"<LineString>{texts[0]}</LineString>" if line else shape
    return f"<Placemark><name>{name}</name>{shape}</Placemark>"


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()
