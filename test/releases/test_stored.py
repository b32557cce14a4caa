"""What users stored with any release opens whole."""

import json
import shutil
from collections import Counter

import pytest
import yaml

from uav_cluster_collect.formats.exports.plan_json import plan_from_dict, plan_to_dict
from uav_cluster_collect.mission.link.store import Store, stored_readings

from releases import stored
from releases.interface import HERE, RELEASES


def each(pattern):
    files = [f for r in RELEASES for f in sorted(r.glob(pattern)) if f.suffix != ".expected"]
    assert files, f"no release has {pattern}"
    return pytest.mark.parametrize("path", files, ids=lambda path: str(path.relative_to(HERE)))


@each("scenarios/*")
def test_a_scenario_or_a_mission_reads_as_it_did(path):
    assert list(stored.losses(stored.expected(path), stored.scenario_values(path))) == []


@each("plans/*")
def test_a_plan_reads_as_it_did(path):
    values = json.loads(path.read_text())
    assert list(stored.losses(values, plan_to_dict(plan_from_dict(values)))) == []


@each("stores")
def test_stores_keep_their_readings_and_notes_when_a_node_opens_them(path, tmp_path):
    for file in shutil.copytree(path, tmp_path / "stores").glob("*.sqlite3"):
        Store(file).close()
        assert list(stored.losses(stored.expected(file), stored.store_values(file))) == []


@each("stores")
def test_todays_nodes_finish_a_mission_that_was_stopped(path, ros, tmp_path):
    folder = shutil.copytree(path, tmp_path / "stores")
    held = {file.stem: stored.expected(file)["readings"] for file in folder.glob("*.sqlite3")}
    assert all(held[robot] for robot in ("uav", "ch4", "fusion_center"))
    due = {(r["head_id"], r["id"], r["payload_hex"]) for rows in held.values() for r in rows}

    def delivered():
        readings = stored_readings(folder / "fusion_center.sqlite3")
        return Counter((r.head_id, r.id, r.payload.hex()) for r in readings)

    stored.start_mission(ros, folder, speedup=20.0)
    ros.wait_for(lambda: due <= set(delivered()))
    assert {delivered()[reading] for reading in due} == {1}


@each("bags/*")
def test_every_message_of_a_bag_decodes_with_todays_types(path):
    pytest.importorskip("rosbags")
    from uav_cluster_collect.formats.bags.reader import open_bag
    from uav_cluster_collect.formats.bags.types import known_types

    metadata = yaml.safe_load((path / "metadata.yaml").read_text())["rosbag2_bagfile_information"]
    with open_bag(path) as bag:
        messages = [(bag.topics[topic].type, data) for topic, _, data in bag.messages(bag.topics)]
    assert len(messages) == metadata["message_count"] > 100
    for kind, data in messages:
        message = known_types().deserialize_cdr(data, kind)
        if kind.startswith("uav_cluster_collect/"):  # DDS pads a message to whole words.
            assert 0 <= len(data) - len(known_types().serialize_cdr(message, kind)) < 4


@each("bags/*")
def test_a_bag_passes_its_check_and_replays(path, cli):
    pytest.importorskip("rosbags")
    checked = cli("replay", path, "--check", "--json")
    assert checked.json[0]["tour"]
    warnings = [line for line in checked.err.splitlines() if line.startswith("warning")]
    assert all("the journal is of an earlier release's planner" in line for line in warnings)
    assert cli("replay", path, "--json").json[0]["tour"] == checked.json[0]["tour"]
