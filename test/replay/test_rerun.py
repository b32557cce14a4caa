"""`replay` with no ROS, on our bags and on other people's."""

import math
import subprocess
import sys

import pytest
from pyproj import Geod

from bagging import BAGS, CAUSES, rewritten, without
from support import brute_force, field, public_data

ONE_HEAD = "fusion_center: {x: 0, y: 0}\nheads: [{id: a%s}]\nuav: {range_m: 100}"


@pytest.mark.parametrize("name", CAUSES)
def test_the_poses_and_the_battery_alone_lead_to_the_recorded_plans(cli, tmp_path, name):
    bag = rewritten(name, tmp_path / "b", without("/plan", "/journal", "/tour", "/route"))
    ours, recorded = cli("replay", bag, "--json"), cli("replay", BAGS / name, "--check", "--json")
    assert [plan["cause"] for plan in ours.json] == CAUSES[name]
    assert ours.json[0]["routes"] == recorded.json[0]["routes"]
    assert ours.json[-1]["unserved"] == recorded.json[-1]["unserved"]
    assert ours.out == cli("replay", bag, "--json").out


def test_it_imports_no_ros_and_prints_times_and_causes():
    code = (
        "import sys; sys.modules['rclpy'] = sys.modules['uav_cluster_collect.msg'] = None\n"
        "from uav_cluster_collect.cli.main import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", code, "replay", BAGS / "silent_head"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    (time_s,) = (line.split()[0] for line in done.stdout.splitlines() if "fallen silent" in line)
    assert 10 < float(time_s) < 20
    live = subprocess.run([*command, "--live"], capture_output=True, text=True)
    assert (live.returncode, "[ros] extra" in live.stderr) == (1, True)


def test_a_charge_a_parameter_and_a_solver_replace_the_recorded_ones(cli):
    first, *_ = cli("replay", BAGS / "plain", "--json", "--range-m=40", "--charge=0.5").json
    points = [(-8, 5), (2, 2), (6, 10), (-2, -3), (-5, -5)]
    assert first["head_energy_j"] == brute_force(field(points, 20))[0]
    patient = cli("replay", BAGS / "silent_head", "--json", "--param=head_timeout_s=0").json
    assert [plan["cause"] for plan in patient] == ["round 1", "the UAV has turned home"]
    assert cli("replay", BAGS / "plain", "--json", "--solver=direct").json[0]["tour"] == []
    assert cli("replay", BAGS / "plain", "--solver=wsn-oriented").status == 3


def test_a_namespace_is_found(cli, tmp_path):
    bag = rewritten("plain", tmp_path / "b", lambda t, *_: t if t == "/clock" else f"/site/a{t}")
    assert cli("replay", bag, "--json").json == cli("replay", BAGS / "plain", "--json").json
    assert cli("replay", bag, "--check").status == 0


def test_a_namespace_is_found_by_its_poses_and_two_need_a_choice(cli, tmp_path):
    bag = rewritten("plain", tmp_path / "b", lambda t, *_: t.endswith("pose") and f"/a{t}")
    assert "reading the namespace /a" in cli("replay", bag, "--charge=1").err
    bag = rewritten("plain", tmp_path / "c", lambda t, ns, _: f"/{'ab'[ns // 10**9 % 2]}{t}")
    assert "the namespaces /a, /b; pick one with --namespace" in cli("replay", bag).error


def test_somebody_elses_plan_is_passed_over_and_an_empty_tour_says_why(cli, tmp_path):
    def foreign(topic, time_ns, message):
        if topic == "/plan":
            message.data = "go to the dock"
        return topic

    result = cli("replay", rewritten("plain", tmp_path / "b", foreign), "--range-m=1")
    assert "using the planner's defaults" in result.err
    assert "tour: empty: the nearest round trip, to ch2" in result.out


def test_a_bag_too_short_to_plan_in_still_gives_a_plan(cli, tmp_path):
    seen = set()

    def once(topic, time_ns, message):
        return (
            topic not in seen and topic.endswith(("pose", "battery")) and (seen.add(topic) or topic)
        )

    (plan,) = cli("replay", rewritten("plain", tmp_path / "b", once), "--json").json
    assert plan["head_energy_j"] == 182


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--topic=ch1/pose=/gone"], "no /gone. The bag has:\n  /ch1/pose (geometry_msgs/msg/Pose"),
        (["--topic=ch9/pose=/ch1/pose"], "ch9/pose is not a topic of the planner"),
        (["--topic=uav/battery=/clock"], "/clock is a Clock, and uav/battery takes BatteryState"),
        (["--namespace=other"], "no /other/uav/battery; name another topic"),
        (["--param=battery_pack=id7"], "no usable battery reading: battery_pack is 'id7'"),
        (["--param=moved=1"], "--param takes moved_m, "),
        (["--param=moved_m=-1"], "moved_m must be at least 0"),
        (["--param=replan_in_flight=7"], "must be true or false"),
        (["--namespace=other", "--charge=1"], "so there is nothing to replay"),
        (["--speedup=2"], "--speedup is for --live"),
        (["--charge=80"], "--charge must be at most 1"),
        (["--check", "--charge=1"], "--check takes no --charge"),
        (["--live", "--seed=0"], "--live takes no --seed"),
    ],
)
def test_refusals(cli, options, cause):
    result = cli("replay", BAGS / "plain", *options)
    assert (result.status, result.out, cause in result.err) == (2, "", True), result.err


def test_a_battery_from_0_to_100_and_a_pose_with_no_frame(cli, write):
    bag, file = public_data("bags/rosbag2_test"), write("a.yaml", ONE_HEAD % "")
    lacking = cli("replay", bag, "--scenario", file)
    assert (lacking.status, "/battery (sensor_msgs/msg/BatteryState, 1,565)" in lacking.err) == (
        2,
        1,
    )
    options = "--scenario", file, "--topic=a/pose:=pose", "--topic=uav/battery=/battery", "--json"
    # The head is just over 2 m away, and the battery is at 8%.
    assert cli("replay", bag, *options).json[0]["tour"] == ["a"]
    assert cli("replay", bag, *options, "--range-m=49").json[0]["tour"] == []


def test_odometry_needs_its_offset_and_amcl_does_not(cli, write):
    bag, options = public_data("bags/nav2_turtlebot.mcap"), ("--charge=1", "--json")
    file = write("a.yaml", ONE_HEAD % "")
    refused = cli("replay", bag, "--scenario", file, "--topic=a/pose=/odom", *options)
    assert (refused.status, "in the frame 'odom'" in refused.err) == (2, True)

    plans = cli("replay", bag, "--scenario", file, "--topic=a/pose=/amcl_pose", *options).json
    assert plans[0]["tour_length_m"] == pytest.approx(2 * math.hypot(4.365197, 7.579352))
    assert plans[1]["cause"] == "a has moved"

    file = write(
        "b.yaml", ONE_HEAD % ", pose: {topic: odom, type: Odometry, offset: {x: 10, y: 0}}"
    )
    first, *_ = cli("replay", bag, "--scenario", file, *options).json
    assert first["tour_length_m"] == pytest.approx(2 * math.hypot(10 - 2.801917, 1.09779))


def test_gps_beside_a_type_that_nobody_knows(cli, write):
    text = "fusion_center: {lat: 29.6467, lon: -82.3465}\nheads: [{id: a}]\nuav: {range_m: 900}"
    options = "--scenario", write("a.yaml", text), "--topic=a/pose=/gps", "--charge=1", "--json"
    first, *_ = cli("replay", public_data("bags/bag2"), *options).json
    away_m = Geod(ellps="WGS84").inv(-82.3465, 29.6467, -82.346715, 29.646856)[2]
    assert first["tour_length_m"] == pytest.approx(2 * away_m, abs=0.3)


def test_rovers_that_each_call_their_start_map_are_named(cli, tmp_path):
    def from_own_start(topic, time_ns, message):
        if topic.startswith("/ch") and topic.endswith("/pose"):
            message.pose.position.x = message.pose.position.y = 0.01
        return None if topic.startswith("/ch") and topic.endswith("/status") else topic

    replayed = cli("replay", rewritten("plain", tmp_path / "b", from_own_start), "--json")
    assert "ignoring the poses of ch1, ch2, ch3, ch4, ch5" in replayed.err
    assert replayed.json[0]["tour"] == cli("replay", BAGS / "plain", "--json").json[0]["tour"]
