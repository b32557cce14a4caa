"""Points from maps and receivers, and the files that are not read."""

import json
import sys

import pytest

from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.ground.place import LatLon

from maps import feature, geojson, kml, pin, zipped

AT = {"base": (5.1, 44.2, 412), "s1": (5.105, 44.2, 413), "s2": (5.105, 44.202, 497)}
POINTS = [{"type": "Point", "coordinates": at} for at in AT.values()]


def each(form):
    return "".join(form.format(*at, name=name) for name, at in AT.items())


def gpx(body):
    return f'<?xml version="1.0"?>\n<gpx xmlns="http://www.topografix.com/GPX/1/1">{body}</gpx>'


WAYPOINTS = each('<wpt lon="{}" lat="{}"><ele>{}</ele><name>{name}</name></wpt>\n')
DJI = '<w:missionConfig xmlns:w="http://www.dji.com/wpmz/1.0.2"/>'
WITH_HEIGHTS = {
    "a.gpx": gpx(WAYPOINTS + '<rte><rtept lat="1" lon="1"/></rte>'),
    "route.gpx": gpx(f"<rte>{WAYPOINTS.replace('wpt', 'rtept')}</rte>"),
    "wkt.csv": "WKT,name\n" + each('"POINT Z ({} {} {})",{name}\n'),
    "ewkt.csv": "name,elevation,geom\n" + each("{name},{2},SRID=4326;POINT({0} {1})\n"),
    "semicolons.csv": "name;geometry;ele\n" + each("{name};Point ({} {});{},0\n"),
    "bare.wkt": each("POINT Z ({} {} {})\n"),
    "collection.geojson": json.dumps({"type": "GeometryCollection", "geometries": POINTS}),
    "list.json": json.dumps(POINTS),
    "multi.geojson": json.dumps({"type": "MultiPoint", "coordinates": list(AT.values())}),
    "attribute.geojson": geojson(*(feature("Point", at[:2], ELEV=at[2]) for at in AT.values())),
    "absolute.kml": kml(*(pin(name, at, "absolute") for name, at in AT.items())),
    "same_names.kml": kml(*(pin("Untitled Placemark", at) for at in AT.values())),
    "gpx.zip": zipped({"__MACOSX/._a.gpx": "\0", "a.gpx": gpx(WAYPOINTS)}),
}
WITH_NONE = {
    "relative.kml": kml(*(pin(name, at, "relativeToGround") for name, at in AT.items())),
    "zero.kml": kml(*(pin(name, (*at[:2], 0)) for name, at in AT.items())),
    "zero.geojson": geojson(*(feature("Point", (*at[:2], 0)) for at in AT.values())),
    "zero.gpx": gpx(each('<wpt lon="{}" lat="{}"><ele>0.0</ele></wpt>')),
    "dji.kmz": zipped(
        {
            "wpmz/template.kml": kml(DJI),
            "wpmz/waylines.wpml": kml(DJI, *(pin("", at) for at in AT.values())),
        }
    ),
}


@pytest.mark.parametrize("name", WITH_HEIGHTS | WITH_NONE)
def test_the_same_field(write, name):
    scenario = load_scenario(write(name, (WITH_HEIGHTS | WITH_NONE)[name]), range_m=10)
    high = name in WITH_HEIGHTS
    assert scenario.origin == LatLon(44.2, 5.1, 412 if high else 0)
    assert [(h.position.x_m, h.position.y_m, h.elevation_m) for h in scenario.heads] == [
        pytest.approx((399.7, 0, 413 if high else None), abs=0.1),
        pytest.approx((399.7, 222.2, 497 if high else None), abs=0.1),
    ]


def test_repeated_names_get_numbers_that_are_free(write):
    pins = (pin(name, (5.1 + n / 1000, 44.2)) for n, name in enumerate(["a", "a", "a 2", "a"]))
    scenario = load_scenario(write("a.kml", kml(*pins)), range_m=10)
    assert [head.id for head in scenario.heads] == ["a 3", "a 2", "a 4"]


@pytest.mark.parametrize(
    "form", ['<Data name="{}"><value>{}</value></Data>', '<SimpleData name="{}">{}</SimpleData>']
)
def test_kmls_extended_data(write, form):
    facts = {"sensor_id": "far", "data_bits": 9000, "required": 1, "accuracy": 0.5, "elev": 430}
    data = "".join(form.format(*fact) for fact in facts.items())
    text = kml(
        pin("", (5.1, 44.2)), pin("", (5.105, 44.2), more=f"<ExtendedData>{data}</ExtendedData>")
    )
    (head,) = load_scenario(write("a.kml", text), range_m=10).heads
    assert [head.id, head.data_bits, head.required, head.accuracy, head.elevation_m] == list(
        facts.values()
    )


def test_projected_geojson_needs_its_system(cli, write):
    places = [667810.2, 4896120.4], [667905.9, 4896190.7]
    path = write("a.geojson", geojson(*(feature("Point", at) for at in places)))
    assert "give its system, as in --crs" in cli("plan", path, "--range-m", 900).error
    plan = cli("plan", path, "--range-m", 900, "--crs", "EPSG:32631", "--json").json
    assert plan["tour_length_m"] == pytest.approx(237.5, abs=0.01)


def test_wkt_in_metres_and_with_latitude_first(write):
    (head,) = load_scenario(write("a.csv", "wkt\nPOINT (0 0)\nPOINT (80 20)\n"), range_m=1).heads
    assert (head.position.x_m, head.position.y_m) == (80, 20)
    path = write("b.csv", "wkt\n" + each("POINT ({1} {0})\n"))
    assert load_scenario(path, Overrides(coords="latlon"), range_m=1).origin == LatLon(44.2, 5.1)


def test_a_missions_home_and_rally_points(write):
    item = {"command": 16, "frame": 3, "params": [0, 0, 0, None, 44.2, 5.105, 60]}
    plan = {
        "fileType": "Plan",
        "mission": {"plannedHomePosition": [44.2, 5.1, 412], "items": [item]},
        "rallyPoints": {"points": [[44.201, 5.1, 25]]},
    }
    rows = [(0, 16, 44.2, 5.1, 412), (3, 16, 44.2, 5.105, 60), (3, 5100, 44.201, 5.1, 25)]
    wpl = "QGC WPL 110\n" + "".join(
        "{} 0 {} {} 0 0 0 0 {} {} {} 1\n".format(n, *row) for n, row in enumerate(rows)
    )
    for path in (write("a.plan", json.dumps(plan)), write("a.waypoints", wpl)):
        scenario = load_scenario(path, range_m=10)
        assert scenario.origin == LatLon(44.2, 5.1, 412)
        assert scenario.rally_points == (LatLon(44.201, 5.1, 25),)
        assert [head.elevation_m for head in scenario.heads] == [None]


REFUSED = [
    ("a.pdf", b"%PDF-1.7\n1 0 obj", "this is a PDF"),
    ("a.dxf", "  0\r\nSECTION\r\n  2\r\nHEADER\r\n", "a DXF drawing"),
    ("a.dwg", b"AC1032\0\0\0", "DWG"),
    ("a.las", b"LASF\0\0\1\0", "LAS or LAZ point cloud"),
    ("a.tif", b"II*\0\x08\0\0\0", "GeoTIFF raster, which is not read for positions or zones; the"),
    ("a.asc", "ncols 2\nnrows 2\nxllcorner 0\n", "an ESRI grid"),
    ("N44E005.hgt", b"\1\2" * 8, "an SRTM tile"),
    ("a.ods", zipped({"mimetype": "", "content.xml": ""}), "OpenDocument"),
    ("a.docx", zipped({"word/document.xml": ""}), "a Word document"),
    ("a.zip", zipped({"a.csv": "", "b.csv": ""}), "a zip of a.csv, b.csv"),
    ("a.7z", b"7z\xbc\xaf\x27\x1c", "a 7z archive"),
    ("a.txt", "$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\n", "NMEA"),
    ("a.kml", "<!DOCTYPE html>\n<html><body>Sign in</body></html>", "a web page"),
    ("a.gml", '<?xml version="1.0"?><ogr:FeatureCollection a="b"/>', "this is GML"),
    ("a.json", '{"type": "Topology", "objects": {}}', "TopoJSON"),
    ("a.dbf", b"\3\0\0", "give the .shp"),
    ("a.gpx", gpx('<trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk>'), "only a track"),
    ("a.gpx", gpx('<wpt lon="2"/>'), "line 2: a waypoint's lat must be degrees"),
    ("a.csv", "wkt\nPOINT (5.1 44.2)\nPOINT (5.1)\n", "line 3: not a geometry"),
]


@pytest.mark.parametrize(("name", "content", "message"), REFUSED, ids=[r[2] for r in REFUSED])
def test_what_is_not_read_is_named(cli, write, name, content, message):
    assert message in cli("plan", write(name, content), "--range-m", 10).error


def test_without_pyogrio_it_says_what_to_install(cli, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    error = cli("plan", write("a.shp", b"\0\0\x27\x0a"), "--range-m", 10).error
    assert 'pip install "uav_cluster_collect[gis]"' in error
