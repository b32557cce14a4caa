"""Sensors and stores, over real DDS."""

import zlib

from builtin_interfaces.msg import Time
from uav_cluster_collect.msg import Answer, Packet, Parcel, Reading

from uav_cluster_collect.mission.link.store import stored_readings
from uav_cluster_collect.ros import qos


def test_two_sensors_with_one_id_each_know_their_answer(ros, tmp_path):
    ros.start("cluster_head", scenario="paper_5", store_dir=str(tmp_path), store_limit_mb=0.05)
    answers, out = ros.collect(Answer, "ch1/answers", qos.EVENTS), []
    for member, byte in (("left", 1), ("right", 2)):
        out.append(Reading(id="7", member_id=member, stamp=Time(sec=byte), payload=[byte] * 30_000))
        ros.stream("ch1/readings", out[-1], qos.EVENTS)
        ros.wait_for(lambda member=member: any(a.member_id == member for a in answers))
    assert {(a.member_id, a.stamp.sec, a.payload_crc32, a.verdict) for a in answers} == {
        ("left", 1, zlib.crc32(bytes(out[0].payload)), Answer.STORED),
        ("right", 2, zlib.crc32(bytes(out[1].payload)), Answer.FULL),
    }


def test_the_fusion_center_warns_at_half_and_goes_on_once_it_is_pruned(ros, cli, tmp_path):
    center = ros.start(
        "fusion_center", scenario="paper_5", store_dir=str(tmp_path), store_limit_mb=0.05
    )
    store = tmp_path / "fusion_center.sqlite3"

    def unload(name):
        parcel = Parcel(reading=Reading(id=name, head_id="ch1", payload=[0] * 30_000), hop_count=1)
        packet = Packet(sender=Packet.UAV, receiver=Packet.FUSION_CENTER, parcels=[parcel])
        ros.stream("fusion_center/inbox", packet, qos.EVENTS)

    unload("first")
    ros.wait_for(lambda: "61% full, and a full one keeps the UAV unloading" in center.output())
    unload("second")
    ros.wait_for(lambda: "the store is full" in center.output())
    assert cli("readings", store, "-o", tmp_path / "a.csv", "--prune").status == 0
    ros.wait_for(lambda: [reading.id for reading in stored_readings(store)] == ["second"])
