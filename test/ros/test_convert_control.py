"""Orders and reports as rclpy really serializes them."""

import pytest
from rclpy.serialization import deserialize_message, serialize_message

from uav_cluster_collect import msg
from uav_cluster_collect.mission.link import wire
from uav_cluster_collect.mission.link.control import Briefing, Control, Logbook, Order, Report, Say
from uav_cluster_collect.mission.link.packets import Kind, Packet, Receipt
from uav_cluster_collect.ros import convert, convert_control

ORDER = Order("é", 2**40, 3, 4, "next", ("a", "bc"), ("def",), 7.5, "up", ("x", "yyy"), 10, 20)
REPORT = Report("head", 1, 2, 3, 4, 5, 6, "n", 1.5, -2.5, 8e6, 9.0, 1.5, ("a",), ("bb", "c"))


@pytest.mark.parametrize(
    "control",
    [
        Control(Say.BEAT, "a", "fusion_center"),
        Control(Say.ORDERS, "ab", "abc", 65_535, (ORDER, Order("b"))),
        Control(Say.REPORTS, "abcd", "<uav>", 1, (), (REPORT, REPORT)),
    ],
)
def test_a_control_arrives_whole_and_is_metered_by_its_real_size(control):
    data = serialize_message(convert_control.control_msg(control))
    assert convert_control.control_from(deserialize_message(data, msg.Control)) == control
    assert 0 <= len(data) - wire.control_bytes(control) < 4  # It may be padded to a word.


def test_the_places_of_far_heads_and_their_new_radii_arrive_whole():
    briefing = Briefing(1, (ORDER,), (), ("é",), (3, -4.5))
    data = serialize_message(convert_control.briefing_msg(briefing))
    assert convert_control.briefing_from(deserialize_message(data, msg.Briefing)) == briefing
    logbook = Logbook(2, approached=("é",), radii_m=(12.5,))
    data = serialize_message(convert_control.logbook_msg(logbook))
    assert Logbook.of(deserialize_message(data, msg.Logbook)) == logbook


def test_a_receipt_is_metered_by_its_real_size():
    ack = Packet(Kind.ACK, "a", "bcd", receipts=(Receipt("0" * 32, 1), Receipt("1" * 32, 2)))
    assert 0 <= len(serialize_message(convert.packet_msg(ack))) - wire.bare_packet_bytes(ack) < 4
