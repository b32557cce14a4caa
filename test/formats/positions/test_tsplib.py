import pytest

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import Head

CLEAN = (
    "NAME: a\nDIMENSION : 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n 1 0 0\n2 3e0 4.5\nEOF\n"
)


@pytest.mark.parametrize("content", [CLEAN, CLEAN.lower(), CLEAN.removesuffix("EOF\n")])
def test_points_are_metres(write, content):
    assert load_scenario(write("a.tsp", content), range_m=1).heads == (Head("2", Point(3, 4.5)),)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("EUC_2D", "GEO", "line 3: EDGE_WEIGHT_TYPE GEO is not points on a plane"),
        (": 2", ": 3", "line 2: DIMENSION is 3, but 2 points follow"),
        (" 4.5", "", "line 6: a point must be an id, x and y"),
    ],
)
def test_faults(cli, write, old, new, message):
    assert message in cli("plan", write("a.tsp", CLEAN.replace(old, new)), "--range-m", 1).error


def test_the_depot_is_the_fusion_center(cli, write):
    text = CLEAN.replace("EOF", "DEPOT_SECTION\n 2\n -1\nEOF")
    assert load_scenario(write("a.vrp", text), range_m=1).fusion_center == Point(3, 4.5)
    assert load_scenario(write("a.vrp", text), range_m=1, center="1").fusion_center == Point(0, 0)
    error = cli("plan", write("a.vrp", text.replace(" 2\n -1", "9\n-1")), "--range-m", 1).error
    assert "line 8: the depot 9 is none of the points" in error
