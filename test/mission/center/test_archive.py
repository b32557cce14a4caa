"""Exporting and pruning the fusion center's store, while it is open."""

import csv
import json

import pytest

from uav_cluster_collect.mission.center import intake
from uav_cluster_collect.mission.center.archive import move_out
from uav_cluster_collect.mission.link.packets import Kind, Packet, Parcel
from uav_cluster_collect.mission.link.store import Store, stored_readings
from uav_cluster_collect.mission.messages import Reading
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV


def offer(store, *ids):
    """Return the ids that are new, and how many are acknowledged."""
    parcels = tuple(Parcel(Reading(str(n), "a", size_bits=8.0), 1) for n in ids)
    new, ack = intake.receive(store, Packet(Kind.DATA, UAV, FUSION_CENTER, parcels=parcels))
    return [reading.id for reading in new], len(ack.receipts)


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path / "fusion_center.sqlite3", limit_bytes=1000)
    assert offer(store, 1, 2, 3, 4) == (["1", "2", "3"], 3)
    return store


def test_a_full_store_takes_readings_again_and_knows_the_pruned_ones(cli, store, tmp_path):
    said = cli("readings", store.path, "-o", tmp_path / "week.csv", "--prune").out
    assert said.startswith("Moved 3 readings to")
    rows = csv.DictReader((tmp_path / "week.csv").read_text().splitlines())
    assert [row["id"] for row in rows] == ["1", "2", "3"]
    store.recount()
    assert (store.count, store.bits, store.trouble) == (0, 0, "")
    assert offer(store, 1, 2, 3, 4) == (["4"], 4)
    assert offer(Store(store.path), 2) == ([], 1)


def test_what_arrives_during_an_export_stays(tmp_path):
    store = Store(tmp_path / "fusion_center.sqlite3")
    offer(store, *range(1200))

    def write(readings):
        assert len(list(readings)) == 1200
        offer(store, "late")
        return tmp_path / "week.csv"

    assert move_out(store.path, write) == 1200
    assert [reading.id for reading in stored_readings(store.path)] == ["late"]


def test_an_export_alone_prunes_nothing_and_goes_by_its_suffix(cli, store, tmp_path):
    assert cli("readings", store.path, "-o", tmp_path / "a.jsonl").status == 0
    assert json.loads((tmp_path / "a.jsonl").read_text().splitlines()[2])["id"] == "3"
    assert len(list(stored_readings(store.path))) == 3


def test_nothing_is_pruned_unless_it_is_safe_in_a_new_file(cli, store, write, tmp_path):
    old = write("old.csv", "kept")
    assert "--prune needs -o" in cli("readings", store.path, "--prune").error
    assert "never replaces" in cli("readings", store.path, "-o", old, "--prune").error
    assert "cannot write it" in cli("readings", store.path, "-o", old / "a", "--prune").error
    assert (old.read_text(), len(list(stored_readings(store.path)))) == ("kept", 3)
    Store(tmp_path / "ch1.sqlite3")
    refusal = cli("readings", tmp_path / "ch1.sqlite3", "-o", tmp_path / "b", "--prune").error
    assert "only fusion_center.sqlite3 can be pruned" in refusal
