"""Recording, and playing to a running planner."""

import json
import subprocess

import pytest
import yaml
from geometry_msgs.msg import PoseStamped
from mcap.reader import make_reader
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import BatteryState
from uav_cluster_collect.msg import PlannerStatus, Tour

from uav_cluster_collect.bringup.playback import play_command
from uav_cluster_collect.formats.bags.reader import open_bag
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.ros import qos

from bagging import BAGS, CAUSES, rewritten, without
from support import UAV_COLLECT


def planner_for(ros, name, **parameters):
    ros.start(
        "planner", scenario=str(BAGS / name / "scenario.yaml"), use_sim_time=True, **parameters
    )
    statuses = ros.collect(PlannerStatus, "planner/status", qos.LATCHED)
    ros.wait_for(lambda: statuses)


def play(name, *options):
    command = [*UAV_COLLECT, "replay", BAGS / name, "--live", "--json", *options]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def played(name, *options):
    done = play(name, *options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_the_plain_mission(ros, tmp_path):
    planner_for(ros, "plain")
    (plan,) = played("plain", "--speedup=3")
    assert (plan["tour"], plan["head_energy_j"]) == (["ch2", "ch4"], 182)
    assert (
        "restart the planner" in play(rewritten("plain", tmp_path / "b", without("status"))).stderr
    )


def test_a_fast_drain_twice_over_as_in_a_loop(ros):
    planner_for(ros, "fast_drain")
    for _ in range(2):
        first, second, *_ = played("fast_drain")
        assert (first["cause"], len(first["tour"])) == ("round 1", 9)
        assert second["cause"].startswith("the tour no longer fits")
        assert second["in_flight"]


def test_a_head_that_falls_silent(ros):
    planner_for(ros, "silent_head", head_timeout_s=2.5)
    plans = played("silent_head", "--speedup=2")
    assert [plan["cause"] for plan in plans[:2]] == CAUSES["silent_head"]
    assert plans[1]["unserved"] == ["ch9"]


def test_it_will_not_play_to_the_planner_of_a_live_uav(ros):
    ros.node.create_publisher(BatteryState, "uav/battery", 1)
    planner_for(ros, "plain")
    done = play("plain")
    assert (done.returncode, "a UAV is live" in done.stderr) == (1, True)


def test_a_field_too_large_for_the_exact_tables_is_recorded_and_repeats(cli, write, tmp_path):
    rows = "".join(f"h{n},{n * 37 % 41},{n * n % 43}\n" for n in range(19))
    field, bag = [write("a.csv", f"id,x,y\n{rows}"), "--range-m=90"], tmp_path / "a bag"
    command = [*UAV_COLLECT, "demo", *field, "--json", "--speedup=30", "--seed=5", "--record", bag]
    done = subprocess.run([*command, "--storage=mcap"], capture_output=True, text=True, timeout=180)
    assert done.returncode == 0, done.stderr
    flown = json.loads(done.stdout)["plan"]

    checked = cli("replay", bag, "--scenario", *field, "--check", "--json")
    assert "warning" not in checked.err
    assert checked.json[0]["tour"] == cli("replay", bag, "--json").json[0]["tour"] == flown["tour"]
    assert "it exists already" in cli("demo", "--record", bag).error

    # As other programs read it: the metadata, MCAP's own library, and rclpy.
    metadata = yaml.safe_load((bag / "metadata.yaml").read_text())["rosbag2_bagfile_information"]
    listed = (entry["topic_metadata"] for entry in metadata["topics_with_message_count"])
    offered = {topic["name"]: yaml.safe_load(topic["offered_qos_profiles"])[0] for topic in listed}
    assert metadata["version"] == 8
    assert (offered["/tour"]["durability"], offered["/uav/battery"]["durability"]) == (1, 2)
    with open(bag / "a bag.mcap", "rb") as file:
        ((schema, _, message),) = make_reader(file).iter_messages(topics=["/tour"])
    assert b"string[] head_ids" in schema.data
    assert deserialize_message(message.data, Tour).head_ids == flown["tour"]


def test_a_killed_recorder_leaves_what_it_had_heard(ros, tmp_path):
    bag = tmp_path / "bag"
    recorder = ros.start("recorder", "site", scenario="paper_5", record_dir=str(bag))
    ros.stream("site/ch1/pose", PoseStamped(), 10)

    def saved():
        try:
            with open_bag(bag) as opened:
                return opened.topics["/site/ch1/pose"].messages
        except (ValueError, KeyError):  # It is being written.
            return 0

    counts = []
    ros.wait_for(lambda: counts.append(saved()) or counts[-1])
    recorder.kill()
    assert saved() >= counts[-1]


@pytest.mark.parametrize("own_clock", [True, False])
def test_ros2_bag_play_gets_one_clock_and_only_the_inputs(tmp_path, own_clock):
    bag = BAGS / "plain" if own_clock else rewritten("plain", tmp_path / "b", without("/clock"))
    command = play_command(bag, load_scenario("paper_5"), "site", loop=True)
    topics = command[command.index("--topics") + 1 : command.index("--remap")]
    assert ("/clock" in topics, "--clock" in command) == (own_clock, not own_clock)
    poses = [f"/{robot}/pose" for robot in ("uav", "ch1", "ch2", "ch3", "ch4", "ch5")]
    assert set(topics) - {"/clock"} == {*poses, "/uav/battery", "/uav/status"}
    assert {"/ch1/pose:=/site/ch1/pose", "--loop"} < set(command)
