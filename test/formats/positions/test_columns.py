"""Which column is which, and the rows and numbers that are not what they seem."""

import pytest

from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.ground.place import Point

BODY = "base,44.2,5.1\ns1,44.2,5.105\n"
PLANE = "id,x,y,data_bits\nbase,0.5,0.5,1\ns1,80.5,20.5,2000\ns2,-40.25,60.5,4000\n"


@pytest.fixture
def load(write):
    def read(text, name="a.csv", **options):
        return load_scenario(write(name, text), Overrides(**options), range_m=10)

    return read


def ids(scenario):
    return [head.id for head in scenario.heads]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("plotID,decimalLatitude,decimalLongitude\n" + BODY, []),
        ("station,site_lat,site_long\n" + BODY, []),
        ("Name,GPSLatitude,gpslongitude\n" + BODY, []),
        ("Name,Breite,Länge\n" + BODY, []),
        ("station,latitude,longitude\n,degrees_north,degrees_east\n" + BODY, []),
        ("station,latitude,longitude\nunits,[°N],[°E]\n" + BODY, []),
        ("station,y,x\n-,deg,deg\n" + BODY, []),
        ("id,lat,lon,lat_error,lon_error\n" + BODY, []),
        ("was,hoch,quer\n" + BODY, ["--columns", "id=was,lat=HOCH,lon=quer"]),
        ("A survey\nwas,hoch,quer\n" + BODY, ["--columns", "id=1,lat=2,lon=3"]),
        (BODY + "spare,NA,NA\n", ["--columns", "id=1,lat=2,lon=3"]),
        ("id,lon,lat\n" + BODY, ["--columns", "lat=lon,lon=lat"]),
        ('id,"a, b",lon\n' + BODY, ["--columns", "lat=a, b"]),
    ],
)
def test_one_head_400_m_east(cli, write, text, options):
    plan = cli("plan", write("a.csv", text), "--range-m", 3000, "--json", *options).json
    assert (plan["tour"], plan["tour_length_m"]) == (["s1"], pytest.approx(799.36, abs=0.01))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("lat=north,lon=3", "line 1: --columns lat=north names none of: id, a, b"),
        ("lat=2,lon=3,id=9", "--columns id=9 names none of"),
        ("height", "must be ROLE=NAME"),
        ("x=2,lat=3", "not both"),
    ],
)
def test_a_wrong_option_is_named(cli, write, columns, message):
    path = write("a.csv", "id,a,b\n" + BODY)
    assert message in cli("plan", path, "--range-m", 9, "--columns", columns).error


@pytest.mark.parametrize(
    "text",
    [
        "id,lat,N/S,lon,E/W\na,44.2,S,5.1,W\n",
        "id,lat,N/S,lon,E/W\na,-44.2,S,-5.1,W\n",
        "id,lat_deg,lat_min,lat_sec,hemi,lon_deg,lon_min\na,44,12,0,S,-5,6.0\n",
    ],
)
def test_an_angle_in_several_columns(load, text):
    origin = load(text).origin
    assert (origin.lat_deg, origin.lon_deg) == pytest.approx((-44.2, -5.1))


@pytest.mark.parametrize(
    "titles", ["lat,lon_west", "Latitude S,lon", "lat_rad,lon_rad", "x_px,y_px"]
)
def test_a_word_that_changes_the_numbers_is_not_passed_over(cli, write, titles):
    path = write("a.csv", f"id,{titles}\n{BODY}")
    assert "the unit of" in cli("plan", path, "--range-m", 9).error


def test_a_column_of_kinds_is_no_id_and_no_total(load):
    assert ids(load("point,x,y\nprobe,0,0\nprobe,4,5\n")) == ["2"]
    assert ids(load("statistic,x,y\nmean,0,0\nmean,4,5\n")) == ["2"]


def test_a_last_row_that_may_be_a_total_is_named(load, caplog):
    assert ids(load("x,y\n1,2\n30,4\n5,60\n36,66\n")) == ["2", "3", "4"]
    assert "line 5: this position is the sum of those above" in caplog.text


def test_plain_names_go_before_prefixed_ones(load):
    scenario = load("id,x,y,origin_lat,origin_lon\na,0,0,44.2,5.1\nb,3,4,44.2,5.1\n")
    assert scenario.heads[0].position == Point(3, 4)


def test_a_row_of_units_scales_each_column(load):
    head = load("id,x,y,elevation\n,km,ft,ft\na,0,0,0\nb,0.5,100,10\n").heads[0]
    assert (head.position, head.elevation_m) == (Point(500, 30.48), 3.048)


def test_records_take_named_columns(load):
    text = '[{"k": "a", "u": 0, "v": 0}, {"k": "b", "u": 3, "v": 4}]'
    (head,) = load(text, "a.json", columns={"id": "k", "x": "u", "y": "v"}).heads
    assert (head.id, head.position) == ("b", Point(3, 4))


def test_ids_come_from_the_columns_that_tell_places_apart(load):
    assert ids(load("site_id,sensor_id,x,y\nfarm,base,0,0\nfarm,s1,5,0\n")) == ["s1"]
    assert ids(load("site,sensor,x,y\nA,1,0,0\nA,2,5,0\nB,1,9,0\n")) == ["A 2", "B 1"]
    assert ids(load("id,x,y\na,0,0\na,5,0\n", columns={"id": "none"})) == ["2"]


def test_one_id_at_one_place_is_one_head(load, caplog):
    caplog.set_level("INFO")
    text = "id,depth,x,y,data_bits\na,0,0,0,\nb,10,5,0,300\nb,30,5,0,200\nb,30,5,0,200\n"
    (head,) = load(text).heads
    assert (head.data_bits, head.elevation_m) == (500, None)
    assert "line 4: 2 repeat(s) of an id at the same place" in caplog.text


@pytest.mark.parametrize(
    "row",
    [
        "Total,40.75,81.5,6001",
        "GRAND TOTAL:,1,2,3",
        "Summe,40.75,81.5,6001",
        "Average,13.58,27.17,2000.3",
        "Max,80.5,60.5,4000",
        "Farm A Total,40.75,81.5,",
        ",40.75,81.5,6001",
        "Yhteensä,40.75,81.5,6001",
    ],
)
def test_a_row_of_totals_is_no_head(load, caplog, row):
    assert ids(load(PLANE + row)) == ["s1", "s2"]
    assert "line 5: skipped" in caplog.text


def test_a_head_that_only_sounds_like_a_total_stays(load):
    assert ids(load(PLANE + "Max,3,4,1\nTotal station,5,6,1\n"))[2:] == ["Max", "Total station"]
    assert ids(load("id,x,y\na,0,0\nb,9,0\nc,0,9\nd,9,9\n")) == ["b", "c", "d"]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("id;lat;lon;data_bits\na;44,2;5,1;1\nb;44,2;5,105;16.000\n", {}),
        ("id;x;y;volts;data_bits\na;0;0;3,3;1\nb;5;0;3,3;16.000\n", {}),
        ("id;x;y;data_bits\na;0;0;1\nb;5;0;16.000\n", {"decimal": ","}),
    ],
)
def test_points_as_thousands_marks(load, text, options):
    assert load(text, **options).heads[0].data_bits == 16000


@pytest.mark.parametrize(
    "text",
    [
        "id;x;y\na;0;0\nb;16.000;350\n",
        "id,x,y,data_bits\na,0,0,1\nb,5,0,16.000\n",
        "id;lat;lon;data_bits\na;44.2;5.1;1\nb;44.2;5.105;16.000\n",
    ],
)
def test_a_point_that_may_be_either_is_refused(cli, write, text):
    path = write("a.csv", text)
    error = cli("plan", path, "--range-m", 9).error
    assert "line 3: the point in '16.000' may mark decimals or thousands; give --decimal" in error
    assert cli("plan", path, "--range-m", 9, "--decimal", "point").status == 0


@pytest.mark.parametrize(
    ("title", "cell", "elevation_m"),
    [
        ("elevation_m", "431", 431),
        ("Altitude (m a.s.l.)", "431", 431),
        ("Elev (ft)", "1000", 304.8),
        ("elevation_ft_navd88", "1000", 304.8),
        ("Elevation (NAVD88)", "431", 431),
        ("ground height", "1000 ft", 304.8),
        ("ground_m", "19", 19),
        ("Z", "-3.5", -3.5),
        ("height", "431m", 431),
        ("elevation", "NA", None),
        ("elevation", "-9999", None),
        ("elevation", "unknown", None),
        *(
            (title, "12", None)
            for title in (
                "depth_m",
                "mast_height",
                "Antenna Height (m)",
                "sensor height",
                "height above ground",
                "altitude (AGL)",
                "flight_altitude",
                "elevation_error",
                "alt_name",
            )
        ),
    ],
)
def test_only_the_ground_has_an_elevation(load, title, cell, elevation_m):
    (head,) = load(f"id,x,y,{title}\na,0,0,\nb,5,0,{cell}\n").heads
    assert head.elevation_m == pytest.approx(elevation_m)


def test_the_centers_elevation_is_the_origins(load):
    text = "id,lat,lon,mast height,elevation\na,44.2,5.1,2,412\nb,44.2,5.105,2,497\n"
    scenario = load(text)
    assert (scenario.center_elevation_m, scenario.origin.alt_m) == (412, 412)
    assert load(text, columns={"elevation": "none"}).heads[0].elevation_m is None
    assert load(text, columns={"elevation": "4:ft"}).heads[0].elevation_m == pytest.approx(0.6096)


def test_a_missions_altitudes_are_no_elevations(load):
    text = "latitude,longitude,altitude(m),gimbalmode\n44.2,5.1,30,0\n44.2,5.105,60,0\n"
    assert load(text).heads[0].elevation_m is None


def test_accuracy_is_the_datas_and_not_a_receivers(load, caplog):
    assert load("id,x,y,accuracy\na,0,0,\nb,5,0,0.4\n").heads[0].accuracy == 0.4
    assert load('{"a": [0, 0], "b": {"x": 1, "y": 2, "accuracy": 0.4}}').heads[0].accuracy == 0.4
    assert load("id,x,y,accuracy (m)\na,0,0,\nb,5,0,0.4\n").heads[0].accuracy == 1
    assert load("id,x,y,accuracy\na,0,0,3.5\nb,5,0,0.4\n").heads[0].accuracy == 1
    assert "line 2: this accuracy is no share" in caplog.text


@pytest.mark.parametrize(
    ("title", "cell", "radius_m"),
    [("collect_radius_m", "60", 60), ("Collect radius (ft)", "100", 30.48)],
)
def test_a_heads_radius(load, title, cell, radius_m):
    heads = load(f"id,x,y,{title}\nbase,0,0,\ns1,80,20,{cell}\ns2,5,60,\n").heads
    assert [head.collect_radius_m for head in heads] == [pytest.approx(radius_m), None]


@pytest.mark.parametrize("cell", ["far", "-3"])
def test_a_radius_that_is_none_is_refused_by_its_line(cli, write, cell):
    table = write("a.csv", f"id,x,y,collect_radius_m\nbase,0,0,\ns1,80,20,{cell}\n")
    error = cli("plan", table, "--range-m=10").error
    assert "collect_radius_m" in error
    assert "3" in error.replace("-3", "").replace(str(table), "")
