import json
import subprocess

import pytest
import yaml
from geometry_msgs.msg import PoseStamped
from mcap.reader import make_reader
from rclpy.serialization import deserialize_message
from uav_cluster_collect.msg import Tour

from uav_cluster_collect.formats.bags.reader import open_bag

from support import UAV_COLLECT


@pytest.mark.dds
def test_a_field_too_large_for_the_exact_tables_is_recorded_and_repeats(cli, write, tmp_path):
    rows = "".join(f"h{n},{n * 37 % 41},{n * n % 43}\n" for n in range(19))
    field, bag = [write("a.csv", f"id,x,y\n{rows}"), "--range-m=90"], tmp_path / "a bag"
    search = "--seed=5", "--iterations=1000"  # With no time limit, which a busy machine may reach.
    command = [*UAV_COLLECT, "demo", *field, *search, "--json", "--speedup=30", "--record", bag]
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
