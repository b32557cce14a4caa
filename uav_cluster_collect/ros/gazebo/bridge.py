"""A bridge to Gazebo, for where ros_gz_bridge is not installed."""

import threading
from pathlib import Path
from typing import Any

from uav_cluster_collect.gazebo.bridge_file import FROM_GAZEBO, Crossing, read_bridge
from uav_cluster_collect.gazebo.programs import Bindings
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.ros.gazebo.conversions import CONVERSIONS
from uav_cluster_collect.ros.parameters import ParameterNode


class BridgeNode(ParameterNode):
    """As in ros_gz_bridge, each ROS end is reliable and volatile, with its queue as the depth."""

    def __init__(self, bindings: Bindings) -> None:
        super().__init__("gazebo_bridge")
        if not (file := self.text_parameter("config_file", "", "As ros_gz_bridge takes it")):
            raise InputError("the parameter config_file is not set")
        self._gazebo = bindings.transport.Node()
        self._closed, self._publishing = False, threading.Lock()
        for crossing in read_bridge(Path(file).expanduser()):
            gazebo_type = bindings.message(crossing.gz_type_name.removeprefix("gz.msgs."))
            carry = self._from_gazebo if crossing.direction == FROM_GAZEBO else self._to_gazebo
            if not carry(crossing, gazebo_type):
                raise InputError(f"{file}: Gazebo refuses the topic {crossing.gz_topic_name!r}")

    def close(self) -> None:
        with self._publishing:
            self._closed = True

    def _from_gazebo(self, crossing: Crossing, gazebo_type: Any) -> bool:
        ros_type, convert = CONVERSIONS[crossing.ros_type_name]
        out = self.create_publisher(ros_type, crossing.ros_topic_name, crossing.publisher_queue)

        def on_message(source: Any) -> None:
            """On Gazebo's thread."""
            convert(source, target := ros_type())
            with self._publishing:
                if not self._closed:
                    out.publish(target)

        return bool(self._gazebo.subscribe(gazebo_type, crossing.gz_topic_name, on_message))

    def _to_gazebo(self, crossing: Crossing, gazebo_type: Any) -> bool:
        ros_type, convert = CONVERSIONS[crossing.ros_type_name]
        out = self._gazebo.advertise(crossing.gz_topic_name, gazebo_type)

        def on_message(source: Any) -> None:
            convert(source, target := gazebo_type())
            out.publish(target)

        self.create_subscription(
            ros_type, crossing.ros_topic_name, on_message, crossing.subscriber_queue
        )
        return bool(out.valid())
