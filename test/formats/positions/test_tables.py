import pytest

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import MAX_HEADS, Head

CLEAN = "id,x,y\nbase,0,0\n007,1200.5,-3\nNO,4,5.25\n"


def load(write, content, **options):
    return load_scenario(write("field.csv", content), range_m=10, **options)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
        CLEAN.replace("1200.5", '"1,200.5"'),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", ",,\n\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("-", "\u2212"),
        CLEAN.removeprefix("id,x,y\n"),
        "sep=,\n" + CLEAN,
        "Field survey, 2024, 3\n\n" + CLEAN,
        "# " + CLEAN.replace(",", " ") + "# old 1 2\n",
        CLEAN + "id,x,y\n",
        CLEAN.replace("id,x,y", "SOURCEID,Easting (m),NORTHING [m]"),
        CLEAN.replace("id,x,y", "moteid,x_location,y_m"),
        'y,note,x,Name\n0,,0,base\n-3,"a, b",1200.5,007\n5.25,,4,NO',
        "index,sensor_id,x (km),y\n0,base,0,0\n1,007,1.2005,-3\n2,NO,0.004,5.25",
    ],
)
def test_as_people_save_it(write, content):
    scenario = load(write, content)
    assert scenario.fusion_center == Point(0, 0)
    assert scenario.heads == (Head("007", Point(1200.5, -3)), Head("NO", Point(4, 5.25)))


def test_the_first_row_is_the_center_unless_one_is_named(cli, write):
    path = write("field.csv", CLEAN)
    assert "the fusion center is the first row, 'base'" in cli("plan", path, "--range-m", 9).err
    assert load(write, CLEAN, center="NO").fusion_center == Point(4, 5.25)
    assert "'N0' names no row" in cli("plan", path, "--range-m", 9, "--center", "N0").error
    assert "--range-m" in cli("plan", path).error


def test_data_and_required_columns(write):
    heads = load(write, "x,y,data_bits,required\n0,0,,\n1,2,8e6,yes\n3,4,,\n").heads
    assert heads == (Head("2", Point(1, 2), 8e6, True), Head("3", Point(3, 4)))


def test_a_row_with_no_position_is_skipped_with_a_warning(write, caplog):
    assert len(load(write, CLEAN + "spare,,\n").heads) == 2
    assert "line 5: skipped" in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "a,1,\n", "line 5: y is empty"),
        (CLEAN + "a,NaN,1\n", "line 5: x must be a finite number"),
        (CLEAN + "a,one,1\n", "line 5: x must be a number, not 'one'"),
        (CLEAN + "NO,1,1\n", "line 5: the id 'NO' is repeated from line 4"),
        (CLEAN + ",1,1\n", "line 5: the id is empty"),
        (CLEAN + "a,1,5,2,5\n", "line 5: 5 values in a table of 3 columns; is there a decimal"),
        (CLEAN + "a;1;2\n", "line 5: this row is not split by ','"),
        (CLEAN + 'a,"1,5",2\n', "line 5: '1,5' has another decimal mark than '1200.5'"),
        (CLEAN + "a,1e10,0\n", "line 5: head 'a' is out of range"),
        (CLEAN.replace("007", '"007'), "line 3: a quote is opened and not closed"),
        (
            CLEAN.replace("x,y", "u,v"),
            "line 1: no columns named x and y, or lat and lon, among: id, u, v",
        ),
        (CLEAN.replace("x,y", "x (furlong),y"), "the unit of 'x (furlong)'"),
        ("id,x,x,y\na,1,2,3\n", "line 1: both 'x' and 'x' could be x"),
        ("id\tx\ty\na\t1,234\t5\n", "line 2: the comma in '1,234' may mark decimals or thousands"),
        ("1.5,2.5,3.5\n", "line 1: the columns are unclear"),
        ("id,x,y\n", "holds no positions"),
        ("just some words\n", "no positions found"),
    ],
)
def test_a_fault_is_named_with_its_place(cli, write, content, message):
    error = cli("plan", write("field.csv", content), "--range-m", 10).error
    assert "field.csv" in error
    assert message in error


def test_too_many_rows(cli, write):
    path = write("field.csv", "x,y\n" + "1,2\n" * (2 * MAX_HEADS + 1))
    assert f"the limit is {MAX_HEADS:,} heads" in cli("plan", path, "--range-m", 10).error
