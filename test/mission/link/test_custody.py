import csv
import json
import sqlite3
from dataclasses import replace

import pytest

from uav_cluster_collect.mission.head.cluster_head import ClusterHead
from uav_cluster_collect.mission.link.custody import WINDOW, Outbox
from uav_cluster_collect.mission.link.packets import Kind, Packet, Parcel
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Position, Reading, Verdict
from uav_cluster_collect.model.scenario import Head


def holding(address, count=1):
    outbox = Outbox(address, Store())
    outbox.accept(Parcel(Reading(f"r{n}", address)) for n in range(count))
    return outbox


def test_a_parcel_is_sent_again_until_it_is_acknowledged():
    a = holding("a")
    (packet,) = a.send("b", 0)
    assert a.send("b", 0.5) == []
    (question,) = a.send("b", 1)
    a.on_ack(Outbox("b", Store()).acknowledge(question))
    assert a.send("b", 1) == [packet]
    a.release(packet.wanted)
    assert (len(a), a.send("b", 100)) == (0, [])


def test_a_repeat_is_not_taken_twice():
    (packet,) = holding("a").send("b", 0)
    b = Outbox("b", Store())
    assert b.accept(packet.parcels) == b.accept(packet.parcels) == list(packet.parcels)
    assert len(b) == 1


def test_a_parcel_that_comes_back_survives_a_late_receipt():
    a, b = holding("a"), Outbox("b", Store())
    (out,) = a.send("b", 0, plan_id=1)
    b.accept(out.parcels)
    (back,) = b.send("a", 0, plan_id=2)
    a.accept(back.parcels)
    b.release(back.wanted)
    a.release(out.wanted)
    assert (len(a), len(b)) == (1, 0)
    assert a.send("b", 9, plan_id=1) == []  # The old route would send it in a circle.
    assert a.send("c", 9, plan_id=2)


def test_only_a_window_is_on_the_air():
    a = holding("a", WINDOW + 5)
    (first,) = a.send("b", 0)
    a.release(first.wanted)
    assert [len(packet.parcels) for packet in (first, *a.send("b", 0))] == [WINDOW, 5]


def test_a_full_store_acknowledges_only_what_it_has_and_says_so():
    a, store = holding("a", 5), Store(limit_bytes=1000)
    (packet,) = a.send("b", 0)
    a.release(parcel.receipt for parcel in Outbox("b", store).accept(packet.parcels))
    assert (len(a), store.count) == (2, 3)
    answer = ClusterHead(Head("b"), 0, store).on_reading(Reading("own", ""))
    assert (answer.verdict, answer.text) == (
        Verdict.FULL,
        "the store is full, at 0.001 MB (store_limit_mb)",
    )


def test_a_full_disk_acknowledges_nothing(tmp_path):
    store = Store(tmp_path / "b.sqlite3")
    store._db.execute("PRAGMA max_page_count = 8")
    parcels = [Parcel(Reading(str(n), "a", payload=bytes(30_000))) for n in range(3)]
    assert (Outbox("b", store).accept(parcels), store.count) == ([], 0)
    assert "disk is full" in store.trouble


@pytest.mark.parametrize(
    ("reading", "cause"),
    [
        (Reading("", ""), "an id must have"),
        (Reading("a", "", payload=bytes(32_769)), "the limit is 32,768"),
        (Reading("a", "", size_bits=float("nan")), "size_bits"),
    ],
)
def test_a_reading_past_a_limit_is_refused(reading, cause):
    answer = ClusterHead(Head("b"), 0, Store()).on_reading(reading)
    assert answer.verdict == Verdict.INVALID
    assert cause in answer.text


def test_an_id_that_is_used_again_for_other_data_is_another_reading():
    head = ClusterHead(Head("b"), 0, Store())
    for payload in (b"1", b"2", b"1"):
        assert head.on_reading(Reading("0", "", payload=payload)).verdict == Verdict.STORED
    assert len(head.outbox) == 2


def test_a_store_opens_again_whole_and_is_exported(cli, tmp_path):
    path = tmp_path / "new" / "a.sqlite3"
    parcels = [
        Parcel(Reading("=1", "007", stamp_ns=5, payload=b"\xff\0"), 2, 9),
        Parcel(Reading("b", "é", payload=b"hi")),
    ]
    Store(path).put(parcels)
    assert [Store(path).get(parcel.reading.key) for parcel in parcels] == parcels
    rows = list(csv.DictReader(cli("readings", path).out.splitlines()))
    assert [(r["id"], r["payload_text"], r["payload_hex"]) for r in rows] == [
        ("'=1", "", "ff00"),
        ("b", "hi", "6869"),
    ]
    assert json.loads(cli("readings", path, "--json").out.splitlines()[0])["head_id"] == "007"


def test_what_is_no_store_of_ours_is_refused_and_left_alone(cli, write, tmp_path):
    assert "no such file" in cli("readings", tmp_path / "gone").error
    assert "not a database" in cli("readings", write("text", "words " * 99)).error
    sqlite3.connect(tmp_path / "other").execute("CREATE TABLE t (a)")
    assert "not a store of readings" in cli("readings", tmp_path / "other").error
    Store(tmp_path / "newer")._db.execute("PRAGMA user_version = 2")
    assert "store version 2 is unknown" in cli("readings", tmp_path / "newer").error


def test_a_lost_receipt_costs_a_question_and_no_repeat():
    a, b = holding("a"), Outbox("b", Store())
    b.accept(a.send("b", 0)[0].parcels)
    (question,) = a.send("b", 1)
    a.on_ack(b.acknowledge(question))
    assert (question.parcels, len(a), a.send("b", 9)) == ((), 0, [])


def test_a_receiver_of_the_first_release_gets_its_repeat():
    a = holding("a")
    (packet,) = a.send("b", 0)
    a.send("b", 1)
    a.on_ack(Packet(Kind.ACK, "b", "a"))
    assert a.send("b", 1) == [packet]


def test_data_is_repeated_now_and_then_over_a_link_that_works_one_way():
    a = holding("a")
    sent = [packet for tick in range(1000) for packet in a.send("b", tick / 4)]
    assert 2 <= sum(bool(packet.parcels) for packet in sent) <= 4


@pytest.mark.parametrize("other", [{"round": 2}, {"position": Position(5, 0)}])
def test_a_reading_with_no_stamp_is_never_taken_for_one_from_elsewhere(other):
    store, first = Store(), Reading("7", "", round=1, payload=b"20")
    head = ClusterHead(Head("b"), 0, store)
    assert [head.on_reading(first).verdict for _ in range(2)] == [Verdict.STORED] * 2
    store.remove(list(store.index()))  # It has gone on its way, and the head has restarted.
    head = ClusterHead(Head("b"), 0, store)
    answer = head.on_reading(replace(first, **other))
    assert (answer.verdict, "give it a stamp" in answer.text) == (Verdict.INVALID, True)
    assert head.on_reading(replace(first, **other, stamp_ns=1)).verdict == Verdict.STORED
