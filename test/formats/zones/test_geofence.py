"""Zones from each format, as a geofence and beside the points."""

import json
import math

import pytest

from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.zones import MAX_OUTLINE_CORNERS, as_circle, polygon

from maps import box, feature, geojson, kml, kml_shape, lon_lat, pin, zipped

FIELD = "id,lon,lat\nbase,5.1,44.2\ns1,{},{}\n".format(*lon_lat(400, 0))
PINS = pin("base", lon_lat(0, 0)), pin("s1", lon_lat(400, 0)), pin("s2", lon_lat(0, 200))
BARN, FARM = (150, -50, 250, 50), (-100, -300, 500, 300)
BOWTIE = [lon_lat(*at) for at in [(150, -50), (250, 50), (250, -50), (150, 50), (150, -50)]]


def wpl(*items):
    rows = (f"{n} 0 3 {c} {p} 0 0 0 {at[1]} {at[0]} 0 1\n" for n, (c, p, at) in enumerate(items))
    return "QGC WPL 110\n" + "".join(rows)


def poly(ring):
    return "#saved by Mission Planner\n" + "".join(f"{lat} {lon}\n" for lon, lat in ring)


def every_format(bounds, command):
    ring = box(*bounds)
    corners = [(command, 4, at) for at in ring[:4]]
    fence = {"inclusion": command == 5001, "polygon": [at[::-1] for at in ring[:4]]}
    return {
        "a.kml": kml(kml_shape("Untitled", ring)),
        "path.kml": kml(kml_shape("Untitled", ring, line=True)),
        "a.kmz": zipped({"doc.kml": kml(kml_shape("", ring))}),
        "a.geojson": geojson(feature("Polygon", [ring])),
        "bare.geojson": json.dumps({"type": "MultiPolygon", "coordinates": [[ring]]}),
        "wkt.csv": 'id,WKT\n1,"POLYGON (({}))"\n'.format(", ".join(f"{x} {y}" for x, y in ring)),
        "a.poly": poly(ring),
        "commas.poly": poly(ring).replace(".", ","),
        "a.fen": poly([lon_lat(0, 0), *ring]),
        "a.waypoints": wpl((16, 0, lon_lat(0, 0)), *corners),
        "no_home.waypoints": wpl(*corners),
        "a.plan": json.dumps({"fileType": "Plan", "geoFence": {"polygons": [fence]}}),
    }


def boxes(scenario):
    """Return the bounds of the keep-out zones, and of the keep-in zones."""
    return tuple(
        [tuple(round(value) for value in polygon(outline).bounds) for outline in outlines]
        for outlines in (scenario.zones.keep_out, scenario.zones.keep_in)
    )


@pytest.fixture
def fenced(write):
    def load(files, **roles):
        fences = tuple(write(*file) for file in files.items())
        overrides = Overrides(fences=fences, zone_roles=roles)
        return load_scenario(write("field.csv", FIELD), overrides, range_m=10)

    return load


@pytest.fixture
def beside(write, caplog):
    caplog.set_level("INFO")

    def load(*shapes, **roles):
        path = write("a.kml", kml(*PINS, *shapes))
        return boxes(load_scenario(path, Overrides(zone_roles=roles), range_m=10))

    return load


@pytest.mark.parametrize("name", every_format(BARN, 5002))
def test_each_format_keeps_out_and_in(fenced, name):
    assert boxes(fenced({name: every_format(BARN, 5002)[name]})) == ([BARN], [])
    assert boxes(fenced({name: every_format(FARM, 5001)[name]})) == ([], [FARM])


def test_the_tour_goes_around_a_polygon_beside_the_points(cli, write):
    ring = [[5.102, 44.1995], [5.103, 44.1995], [5.103, 44.2005], [5.102, 44.2005]]
    text = kml(PINS[0], pin("s1", (5.105, 44.2)), kml_shape("No-fly: stables", ring))
    command = "plan", write("a.kml", text), "--range-m", 3000, "--json"
    result = cli(*command)
    assert result.json["tour_length_m"] == pytest.approx(845.05, abs=0.01)
    assert "line 4: the polygon 'No-fly: stables' is taken as a keep-out zone" in result.err
    result = cli(*command, "--zone-role", "no-fly: Stables=ignore")
    assert result.json["tour_length_m"] == pytest.approx(799.36, abs=0.01)
    assert "'No-fly: stables' is not used and not avoided" in result.err


def test_several_geofences_add_up(cli, write):
    barn, farm = write("a.poly", poly(box(*BARN))), write("b.poly", poly(box(*FARM)))
    options = "--range-m", 9, "--geofence", barn, "--geofence", farm
    text = cli("init", write("field.csv", FIELD), *options).out
    assert boxes(load_scenario(write("a.yaml", text))) == ([BARN], [FARM])
    text = text.partition("keep_out:")[0] + "geofence: [{file: a.poly, role: keep-out}, b.poly]"
    assert boxes(load_scenario(write("b.yaml", text))) == ([BARN], [FARM])


def test_circles_stay_circles(fenced):
    files = {
        "a.waypoints": wpl((5003, 900, lon_lat(0, 0)), (5004, 12, lon_lat(200, 0))),
        "masts.geojson": geojson(feature("Point", lon_lat(200, 90), radius=20)),
    }
    zones = fenced(files).zones
    assert as_circle(zones.keep_in[0], keep_in=True)[1] == pytest.approx(900)
    assert [as_circle(o, keep_in=False)[1] for o in zones.keep_out] == pytest.approx([12, 20])


def test_a_table_of_masts_in_the_fields_own_x_and_y(fenced):
    (outline,) = fenced({"masts.csv": "x (km),y (km),radius (ft)\n0.2,0,100\n"}).zones.keep_out
    center, radius_m = as_circle(outline, keep_in=False)
    assert (center.x_m, center.y_m, radius_m) == pytest.approx((200, 0, 30.48), abs=1e-6)


def test_two_polygons_of_a_mission_file_in_a_row(fenced):
    other = (150, 100, 250, 150)
    corners = [(5002, 4, at) for bounds in (BARN, other) for at in box(*bounds)[:4]]
    assert boxes(fenced({"a.waypoints": wpl(*corners)})) == ([BARN, other], [])


def test_holes_and_parts_are_on_the_safe_side(fenced):
    def of(*parts):
        rings = [[box(*ring) for ring in part] for part in parts]
        return boxes(fenced({"a.geojson": geojson(feature("MultiPolygon", rings))}))

    island, yard = (900, 0, 950, 50), (180, -20, 220, 20)
    assert of([FARM, BARN], [island]) == ([BARN], [FARM])
    assert of([BARN, yard], [island]) == ([BARN, island], [])
    assert of([(-999, -999, 999, 999), FARM], [BARN]) == ([BARN], [FARM])
    halves = [(-100, -300, 200, 300)], [(190, -300, 500, 300)]
    assert of(*halves) == ([], [FARM])


def test_a_file_of_the_flight_area_may_hold_its_obstacles(fenced):
    text = kml(kml_shape("farm", box(*FARM)), kml_shape("barn", box(*BARN)))
    assert boxes(fenced({"flight_area.kml": text})) == ([BARN], [FARM])


def test_a_fence_of_2000_corners_only_shrinks(fenced):
    turns = [n * math.tau / 2000 for n in range(2000)]
    radii_m = [600 + 20 * math.sin(50 * turn) for turn in turns]
    corners = [(r * math.cos(t), r * math.sin(t)) for r, t in zip(radii_m, turns, strict=True)]
    (outline,) = fenced({"a.poly": poly([lon_lat(*at) for at in corners])}).zones.keep_in
    assert len(outline) <= MAX_OUTLINE_CORNERS
    assert polygon([Point(*at) for at in corners]).buffer(1e-3).contains(polygon(outline))


@pytest.mark.parametrize("suffix", [".geojson", ".kml"])
def test_our_own_maps_read_back(cli, write, tmp_path, suffix):
    path = write("a.kml", kml(*PINS, kml_shape("", box(*BARN)), kml_shape("", box(*FARM))))
    out = tmp_path / f"out{suffix}"
    assert cli("export", path, "--range-m", 3000, "-o", out).status == 0
    assert boxes(load_scenario(out, range_m=1)) == ([BARN], [FARM])
    assert "warning" not in cli("plan", out, "--range-m", 3000).err


@pytest.mark.parametrize(
    ("shapes", "why"),
    [
        ([kml_shape("yard", box(-50, -50, 50, 50))], "holds the fusion center but not every head"),
        ([kml_shape("shed", box(2, -5, 20, 5))], "outside it or on its edge"),
        ([kml_shape("boundary", box(300, -50, 500, 50))], "a boundary without the fusion center"),
        ([kml_shape("power line", box(*BARN)[:2], line=True)], "only a line"),
        ([kml_shape("no-fly", box(*BARN)[:3], line=True)], "not closed"),
        ([kml_shape("sketch", BOWTIE)], "sides cross"),
        ([kml_shape("no-fly", box(90_000, 0, 91_000, 900))], "far from the field"),
        (
            [kml_shape("A", box(300, -50, 500, 50)), kml_shape("B", box(-50, 150, 50, 250))],
            "hold every head",
        ),
    ],
)
def test_a_shape_that_is_not_used_is_named_as_not_avoided(beside, caplog, shapes, why):
    assert beside(*shapes) == ([], [])
    assert "not used and not avoided" in caplog.text
    assert why in caplog.text


def test_a_name_or_the_option_settles_a_role(beside):
    yard = (-50, -50, 50, 50)
    assert beside(kml_shape("yard", box(*yard)), yard="keep_in") == ([], [yard])
    assert beside(kml_shape("yard", box(*yard)), **{"": "keep_in"}) == ([], [yard])
    assert beside(f"<Folder><name>Flight area</name>{kml_shape('', box(*yard))}</Folder>") == (
        [],
        [yard],
    )


REFUSED = [
    ("a.kml", kml(kml_shape("NFZ", box(*FARM))), "may not fly: inside the polygon 'NFZ'"),
    ("boundary.poly", poly(box(300, -50, 500, 50)), "may not fly: outside polygon 1"),
    ("a.kml", kml(kml_shape("", BOWTIE)), "line 2: in polygon 1, the zone's sides cross"),
    ("a.kml", kml(*PINS), "it holds no geofence"),
    ("a.poly", poly(at[::-1] for at in box(*BARN)), "are its axes swapped"),
    ("a.poly", "44.2 5.1\n44.3\n", "line 2: a corner must be a latitude and a longitude"),
    ("a.poly", "area\n1\n 5.1 44.2\nEND\nEND\n", "an Osmosis polygon"),
    ("a.waypoints", wpl(*[(5002, 4, at) for at in box(*BARN)[:3]]), "line 2: this polygon is said"),
    ("a.waypoints", wpl((5004, 0, lon_lat(200, 0))), "radius must be above 0"),
    (
        "a.waypoints",
        wpl((5003, 90, lon_lat(0, 0)), (5003, 90, lon_lat(900, 0))),
        "line 3: the keep-in fences do not overlap",
    ),
    ("a.dxf", "0\nSECTION\n", "a DXF drawing"),
]


@pytest.mark.parametrize(("name", "content", "message"), REFUSED, ids=[r[2] for r in REFUSED])
def test_a_fault_is_named(cli, write, name, content, message):
    field, fence = write("field.csv", FIELD), write(name, content)
    error = cli("plan", field, "--range-m", 9, "--geofence", fence).error
    assert name in error
    assert message in error


def test_a_role_for_no_shape_is_refused(cli, write):
    path = write("a.kml", kml(*PINS, kml_shape("barn", box(*BARN))))
    error = cli("plan", path, "--range-m", 9, "--zone-role", "bran=keep-out").error
    assert "'bran' names no shape or file; there are: the polygon 'barn'" in error
