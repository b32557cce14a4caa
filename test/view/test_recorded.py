"""`view BAG`, held to what the bag itself says."""

import math
from itertools import pairwise

import numpy as np
import pytest
from rosbags.rosbag2 import Reader

from uav_cluster_collect.formats.bags.types import known_types

from bagging import BAGS, CAUSES, rewritten, without
from support import ROOT, public_data


@pytest.fixture
def viewed(cli, tmp_path, series_of):
    def view(bag, *options):
        done = cli("view", bag, "-o", tmp_path / "out.html", *options)
        assert done.status == 0, done.err
        return series_of(tmp_path / "out.html")

    return view


def messages(bag, topic):
    with Reader(bag) as reader:
        wanted = [each for each in reader.connections if each.topic == topic]
        return [known_types().deserialize_cdr(m, c.msgtype) for c, _, m in reader.messages(wanted)]


def length_m(points):
    return sum(math.dist(a[:2], b[:2]) for a, b in pairwise(points))


@pytest.mark.parametrize("name", CAUSES)
def test_it_shows_the_bags_plans_track_and_readings(viewed, name):
    series, bag = viewed(BAGS / name), BAGS / name
    marks = [mark for _, mark in series["marks"]]
    assert [m["cause"] for m in marks if m["kind"] in ("plan", "replan")] == CAUSES[name]
    steps = [mark["title"] for mark in marks if mark["kind"] in ("step", "alarm")]
    assert steps == ["Took off", "Turned home", "Landed"]
    drawn_m = [length_m(plan["flights"][0]) for _, plan in series["plan"]]
    assert drawn_m == pytest.approx([tour.length_m for tour in messages(bag, "/tour")], abs=0.05)
    poses = [(m.pose.position.x, m.pose.position.y) for m in messages(bag, "/uav/pose")]
    assert length_m([at for _, at in series["track"]]) == pytest.approx(length_m(poses), rel=0.04)
    assert series["delivered"][-1][1] == len(messages(bag, "/fusion_center/readings"))
    collected = [name for name in series if name.startswith("collected")]
    assert len(collected) == len(messages(bag, "/uav/status")[-1].collected)


@pytest.mark.parametrize(("name", "drain"), [("plain", 1.0), ("fast_drain", 1.25)])
def test_the_charge_falls_against_the_plan_as_the_simulator_drained_it(viewed, name, drain):
    flown = [shares for _, shares in viewed(BAGS / name)["charge"] if shares and len(shares) == 3]
    charge, planned, landing = np.array([s for s in flown if s[2] == flown[-1][2]]).T
    assert np.polyfit(planned, charge, 1)[0] == pytest.approx(drain, abs=0.07)
    assert planned[-1] == pytest.approx(landing[-1], abs=0.02)


@pytest.mark.parametrize("bag", sorted(ROOT.glob("test/releases/*/bags/*")), ids=lambda b: b.name)
def test_a_released_bag_plays(viewed, bag):
    series = viewed(bag)
    assert len(series["plan"]) == len(messages(bag, "/plan"))
    assert series["status"][-1][1]["phase"] == "finished"


def test_a_bag_with_no_clock_goes_by_its_own_time_and_one_with_no_plan_says_so(
    cli, tmp_path, series_of, monkeypatch
):
    bag = rewritten("plain", tmp_path / "my.flight", without("/clock", "/plan"))
    monkeypatch.chdir(tmp_path)
    assert "has no plan" in cli("view", bag).err
    with Reader(bag) as reader:
        last_s, _ = series_of(tmp_path / "my.flight.html")["track"][-1]
        assert last_s == pytest.approx(reader.duration / 1e9, abs=1)


def test_somebody_elses_bag_shows_where_their_robot_drove(viewed, write):
    head = "{id: rover, pose: {topic: /odom, type: Odometry, offset: {x: 0, y: 0}}}"
    field = write("f.yaml", f"fusion_center: {{x: 0, y: 0}}\nheads: [{head}]\nuav: {{range_m: 9}}")
    places = viewed(public_data("bags/nav2_turtlebot.mcap"), "--scenario", field)["place 0"]
    assert length_m([at for _, at in places]) > 5


def test_refusals_name_the_cause_and_write_nothing(cli, tmp_path, monkeypatch):
    plain, empty = (
        BAGS / "plain",
        rewritten(
            "plain",
            tmp_path / "b",
            without("pose", "battery", "plan", "status", "journal", "logbook"),
        ),
    )
    monkeypatch.chdir(tmp_path)
    for arguments, cause in [
        ([], "name a BAG to play, or give --scenario"),
        ([plain, "-o", plain / "metadata.yaml"], "must end in .html"),
        ([plain, "--port", 80], "for the live page"),
        ([plain, "--scenario", "orchard"], "the plan is for ch1, ch2, ch3, ch4, ch5, which the"),
        (["nowhere"], "no such bag"),
        (["--scenario", "paper_5", "--port", 70000], "--port must be at most 65535"),
        (["--scenario", "paper_5", "--namespace", "a b"], "not a valid ROS"),
        (["--scenario", "paper_5", "--topic", "a=b"], "--topic is for a bag"),
    ]:
        assert cause in cli("view", *arguments).error
    assert "no pose, battery or plan of this scenario" in cli("view", empty).err
    assert list(tmp_path.glob("*.html")) == []
