"""bridge.yaml, as ros_gz_bridge takes it: which topics cross between ROS and Gazebo."""

from pathlib import Path
from typing import Any, NamedTuple

import yaml

from uav_cluster_collect.model.errors import InputError

FROM_GAZEBO, TO_GAZEBO = "GZ_TO_ROS", "ROS_TO_GZ"
QUEUE = 10  # ros_gz_bridge's default depth.
# What our own bridge can carry: Gazebo's type for each of ROS's, and which way.
KINDS = {
    "rosgraph_msgs/msg/Clock": ("gz.msgs.Clock", FROM_GAZEBO),
    "nav_msgs/msg/Odometry": ("gz.msgs.Odometry", FROM_GAZEBO),
    "sensor_msgs/msg/BatteryState": ("gz.msgs.BatteryState", FROM_GAZEBO),
    "geometry_msgs/msg/Twist": ("gz.msgs.Twist", TO_GAZEBO),
    "std_msgs/msg/Bool": ("gz.msgs.Boolean", TO_GAZEBO),
}


class Crossing(NamedTuple):
    """Its fields are the file's keys."""

    ros_topic_name: str
    gz_topic_name: str
    ros_type_name: str
    gz_type_name: str
    direction: str
    publisher_queue: int = QUEUE
    subscriber_queue: int = QUEUE

    @classmethod
    def of(cls, ros_topic: str, gz_topic: str, ros_type: str) -> "Crossing":
        return cls(ros_topic, gz_topic, ros_type, *KINDS[ros_type])


def format_bridge(crossings: list[Crossing]) -> str:
    return yaml.safe_dump([crossing._asdict() for crossing in crossings], sort_keys=False)


def read_bridge(file: Path) -> list[Crossing]:
    try:
        entries = yaml.safe_load(file.read_bytes())
    except (OSError, yaml.YAMLError) as error:
        raise InputError(f"{file}: {error}") from None
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise InputError(f"{file}: it must be a list, with the keys of one topic in each entry")
    return [_crossing(entry, f"{file}, entry {n}") for n, entry in enumerate(entries, start=1)]


def _crossing(entry: dict[str, Any], where: str) -> Crossing:
    """As in ros_gz_bridge, one topic's name stands for both."""
    ros_topic, gz_topic, both = (
        str(entry.get(key) or "") for key in ("ros_topic_name", "gz_topic_name", "topic_name")
    )
    if bool(both) == bool(ros_topic or gz_topic):
        raise InputError(f"{where}: it needs either topic_name, or ros_topic_name or gz_topic_name")
    ros_type, gz_type = str(entry.get("ros_type_name")), str(entry.get("gz_type_name"))
    direction = str(entry.get("direction", "BIDIRECTIONAL"))
    if KINDS.get(ros_type) != (gz_type, direction):
        raise InputError(f"{where}: {ros_type} as {gz_type}, {direction}, needs ros_gz_bridge")
    queues = [entry.get(key, QUEUE) for key in ("publisher_queue", "subscriber_queue")]
    if not all(isinstance(queue, int) and queue > 0 for queue in queues):
        raise InputError(f"{where}: a queue must be a whole number above 0")
    topics = both or ros_topic or gz_topic, both or gz_topic or ros_topic
    return Crossing(*topics, ros_type, gz_type, direction, *queues)
