import pytest

from uav_cluster_collect.formats.files import MAX_FILE_BYTES, read_bytes, write_atomically
from uav_cluster_collect.model.errors import InputError


def test_a_write_replaces_the_file_behind_a_link_and_leaves_nothing_else(tmp_path):
    (tmp_path / "real").write_text("old")
    (tmp_path / "link").symlink_to("real")
    write_atomically(tmp_path / "link", "new")
    assert (tmp_path / "real").read_text() == "new"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["link", "real"]


def test_a_failed_write_is_named_and_leaves_nothing(tmp_path):
    (tmp_path / "folder").mkdir()
    with pytest.raises(InputError, match="folder: cannot write it: is a directory"):
        write_atomically(tmp_path / "folder", "new")
    assert [path.name for path in tmp_path.iterdir()] == ["folder"]


def test_an_oversized_file_is_refused(tmp_path):
    with open(tmp_path / "big", "wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="over the limit"):
        read_bytes(tmp_path / "big")
