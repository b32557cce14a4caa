import pytest

from uav_cluster_collect.gazebo.bridge_file import Crossing, format_bridge, read_bridge
from uav_cluster_collect.model.errors import InputError

CLOCK = "ros_type_name: rosgraph_msgs/msg/Clock, gz_type_name: gz.msgs.Clock"
INWARD = f"{CLOCK}, direction: GZ_TO_ROS"


@pytest.mark.parametrize("key", ["topic_name", "ros_topic_name", "gz_topic_name"])
def test_one_name_stands_for_both(write, key):
    crossings = read_bridge(write("a.yaml", f"- {{{key}: /clock, {INWARD}}}"))
    assert crossings == [Crossing.of("/clock", "/clock", "rosgraph_msgs/msg/Clock")]
    assert read_bridge(write("b.yaml", format_bridge(crossings))) == crossings


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "must be a list"),
        ("- [", "a.yaml"),
        (f"- {{{INWARD}}}", "entry 1: it needs either"),
        (f"- {{topic_name: a, gz_topic_name: b, {INWARD}}}", "it needs either"),
        (f"- {{topic_name: a, {CLOCK}}}", "BIDIRECTIONAL, needs ros_gz_bridge"),
        (f"- {{topic_name: a, publisher_queue: x, {INWARD}}}", "a queue must be"),
    ],
)
def test_a_bad_file_is_refused(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_bridge(write("a.yaml", text))
