import os

import pytest

from uav_cluster_collect.formats.bags.reader import open_bag
from uav_cluster_collect.formats.bags.writer import BagWriter
from uav_cluster_collect.model.errors import InputError


@pytest.mark.parametrize("storage", ["sqlite3", "mcap"])
def test_the_current_folder_stays_and_so_does_the_order_if_the_clock_goes_back(
    tmp_path, monkeypatch, storage
):
    monkeypatch.chdir(tmp_path)
    writer = BagWriter(tmp_path, storage)
    writer.add("/a", "std_msgs/msg/UInt8", [])
    for number, time_ns in enumerate([50, 60, 10]):
        writer.write("/a", time_ns, bytes([0, 1, 0, 0, number]))
    writer.close()
    assert "metadata.yaml" in os.listdir()
    with open_bag(tmp_path) as bag:
        assert [bag.decode("/a", data).data for _, _, data in bag.messages(["/a"])] == [0, 1, 2]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("", "exists already"),
        ("a", "exists already"),
        ("a/b", "is no folder"),
        ("#1", "cannot hold"),
    ],
)
def test_a_place_that_will_not_do(write, name, cause):
    with pytest.raises(InputError, match=cause):
        BagWriter(write("a", "kept").parent / name, "sqlite3")
