import os
import shutil
import sqlite3
from contextlib import closing

import pytest
import yaml
from rosbags.rosbag2 import CompressionMode, StoragePlugin

from uav_cluster_collect.formats.bags.reader import open_bag
from uav_cluster_collect.model.errors import InputError

from bagging import BAGS, rewritten
from support import public_data

PLAIN = BAGS / "plain"


def everything(path):
    with open_bag(path) as bag:
        return list(bag.messages(bag.topics))


@pytest.mark.parametrize(
    ("storage", "compression"),
    [
        ("SQLITE3", "FILE"),
        ("SQLITE3", "MESSAGE"),
        ("MCAP", "NONE"),
        ("MCAP", "FILE"),
        ("MCAP", "MESSAGE"),
        ("MCAP", "STORAGE"),
    ],
)
def test_every_storage_and_compression_as_a_folder_and_bare(tmp_path, storage, compression):
    settings = {"storage_plugin": StoragePlugin[storage], "version": 9}
    folder = rewritten("plain", tmp_path / "b", None, CompressionMode[compression], **settings)
    (file,) = folder.glob("b.*")
    assert everything(folder) == everything(file) == everything(PLAIN)


def test_a_split_bag_with_its_metadata_and_without(tmp_path):
    whole, folder = everything(PLAIN), tmp_path / "split"
    folder.mkdir()
    names = {9: lambda ns: ns < whole[300][1], 10: lambda ns: ns >= whole[300][1]}
    for number, holds in names.items():
        part = rewritten("plain", tmp_path / f"p_{number}", lambda t, ns, _, h=holds: h(ns) and t)
        shutil.move(part / f"p_{number}.db3", folder)
    times = [entry[:2] for entry in whole]
    assert [entry[:2] for entry in everything(folder)] == times

    listed = {
        "relative_file_paths": ["split/p_9.db3", "split\\p_10.db3"],
        "message_count": len(whole),
    }
    (folder / "metadata.yaml").write_text(yaml.dump({"rosbag2_bagfile_information": listed}))
    assert [entry[:2] for entry in everything(folder / "metadata.yaml")] == times
    (folder / "p_10.db3").unlink()
    with pytest.raises(
        InputError, match=r"p_10\.db3: metadata.yaml lists this file, but it is mis"
    ):
        everything(folder)


def test_several_flights_in_a_folder_are_not_joined(tmp_path):
    for name in ("monday_0.db3", "tuesday_0.db3"):
        shutil.copy(PLAIN / "plain.db3", tmp_path / name)
    with pytest.raises(InputError, match="several bags; name one of monday_0"):
        everything(tmp_path)


def test_any_name_will_do(tmp_path):
    shutil.copy(PLAIN / "plain.db3", odd := tmp_path / "flight #3? 100%25.DB3")
    assert everything(odd) == everything(PLAIN)


def test_what_a_killed_recorder_left_in_its_side_file_is_read(tmp_path):
    shutil.copy(PLAIN / "plain.db3", file := tmp_path / "b.db3")
    with closing(sqlite3.connect(file)) as db:
        db.execute("PRAGMA journal_mode = WAL")
        db.execute("INSERT INTO messages SELECT NULL, topic_id, timestamp, data FROM messages")
        db.commit()
        assert len(everything(file)) == 2 * len(everything(PLAIN))


@pytest.mark.parametrize("name", ["plain/plain.db3", "fast_drain/fast_drain.mcap"])
@pytest.mark.parametrize("share", [0, 0.00003, 0.01, 0.5, 0.9999])
def test_a_truncated_bag_says_so(tmp_path, name, share):
    folder = shutil.copytree((BAGS / name).parent, (tmp_path / name).parent)
    os.truncate(tmp_path / name, int(share * (BAGS / name).stat().st_size))
    for path in (folder, tmp_path / name):
        with pytest.raises(InputError, match=f"{name}: the bag is truncated"):
            everything(path)


def test_messages_that_the_metadata_counts_must_be_there(tmp_path):
    folder = shutil.copytree(PLAIN, tmp_path / "b")
    with closing(sqlite3.connect(folder / "plain.db3")) as db, db:
        db.execute("DELETE FROM messages WHERE id > 100")
    with pytest.raises(InputError, match=r"truncated: metadata.yaml counts .* its files hold 100"):
        everything(folder)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("old.bag", "#ROSBAG V2.0\n", "a ROS 1 bag"),
        ("a.db3", "id,x,y\n", "not a .db3 or .mcap bag"),
        ("metadata.yaml", "rosbag2_bagfile_information:\n  version: 5\n", "truncated or damaged"),
    ],
)
def test_what_is_no_bag(write, name, content, cause):
    with pytest.raises(InputError, match=cause):
        everything(write(name, content))


def test_a_folder_of_bags_and_a_missing_one():
    with pytest.raises(InputError, match=r"not a bag.*did you mean .*fast_drain"):
        everything(BAGS)
    with pytest.raises(InputError, match="no such bag"):
        everything(BAGS / "gone")


@pytest.mark.parametrize(
    ("name", "topic", "count", "last_x"),
    [
        ("rosbag2_test", "/pose", 1565, -0.095890),
        ("rosbag2_test/rosbag2_test_0.db3", "/pose", 1565, -0.095890),
        ("nav2_turtlebot.mcap", "/odom", 2639, 0.210057),
        ("bag2", "/vehicle_pose", 2485, 369638.139),
    ],
)
def test_public_bags(name, topic, count, last_x):
    with open_bag(public_data(f"bags/{name}")) as bag:
        *earlier, (_, _, last) = bag.messages([topic])
        pose = bag.decode(topic, last).pose
    assert len(earlier) + 1 == count
    assert getattr(pose, "pose", pose).position.x == pytest.approx(last_x, abs=1e-3)
