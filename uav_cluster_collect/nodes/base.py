"""What all our nodes share: the scenario, checked parameters, and careful inputs."""

import math
import time
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import PoseStamped
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from std_msgs.msg import Header

from uav_cluster_collect.formats.load import load_scenario
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.errors import InputError, check_number
from uav_cluster_collect.model.place import Point
from uav_cluster_collect.nodes import convert, qos, topics

WARN_EVERY_S = 10.0


class MissionNode(Node):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._steady_clock = Clock(clock_type=ClockType.STEADY_TIME)
        self._warned_s: dict[str, float] = {}
        file = self.text_parameter("scenario", "", "The scenario file, or a bundled one's name")
        if not file:
            raise InputError("the parameter scenario is not set: --ros-args -p scenario:=FILE")
        self.scenario = load_scenario(file)
        self.names = topics.Names(head.id for head in self.scenario.heads)

    def close(self) -> None:
        """Called once before the node is destroyed, while it can still publish."""

    def parameter(self, name: str, default: object, description: str) -> Any:
        # Typed dynamically, since ROS would refuse 5 where 5.0 is meant.
        about = ParameterDescriptor(description=description, read_only=True, dynamic_typing=True)
        return self.declare_parameter(name, default, about).value

    def text_parameter(self, name: str, default: str, description: str) -> str:
        value = self.parameter(name, default, description)
        if not isinstance(value, str):
            raise InputError(f"the parameter {name} must be text, not {value!r}")
        return value

    def flag_parameter(self, name: str, default: bool, description: str) -> bool:
        value = self.parameter(name, default, description)
        if not isinstance(value, bool):
            raise InputError(f"the parameter {name} must be true or false, not {value!r}")
        return value

    def number_parameter(
        self, name: str, default: float, description: str, low: float = 0, high: float = math.inf
    ) -> float:
        allowed = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        value = self.parameter(name, default, f"{description}; {allowed}")
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise InputError(f"the parameter {name} must be a number, not {value!r}")
        check_number(f"the parameter {name}", value, low, high)
        return value

    def whole_parameter(self, name: str, default: int, description: str) -> int:
        value = self.number_parameter(name, default, description)
        if value != int(value):
            raise InputError(f"the parameter {name} must be a whole number, not {value!r}")
        return int(value)

    def header(self) -> Header:
        return Header(stamp=self.get_clock().now().to_msg(), frame_id=topics.FRAME)

    def every(self, period_s: float, callback: Callable[[], None]) -> None:
        """Call back in real time, whether or not a simulated clock runs."""
        self.create_timer(period_s, callback, clock=self._steady_clock)

    def warn_throttled(self, subject: str, text: str) -> None:
        if time.monotonic() - self._warned_s.get(subject, -math.inf) >= WARN_EVERY_S:
            self._warned_s[subject] = time.monotonic()
            self.get_logger().warning(text)

    def subscribe_position(self, topic: str, callback: Callable[[Position], None]) -> None:
        """Pass on each position that is in our frame, finite, and on the field."""

        def on_pose(pose: PoseStamped) -> None:
            at, frame = convert.position_from(pose.pose.position), pose.header.frame_id
            if frame.lstrip("/") not in ("", topics.FRAME):
                fault = f"is in the frame {frame!r}; publish it in {topics.FRAME!r}"
            elif not all(map(math.isfinite, at)):
                fault = "is not finite"
            elif not self.scenario.covers(Point(at.x_m, at.y_m)):
                fault = f"({at.x_m:g}, {at.y_m:g}) is far from the scenario's fusion center"
            else:
                callback(at)
                return
            self.warn_throttled(topic, f"ignoring {topic}: the pose {fault}")

        self.create_subscription(PoseStamped, topic, on_pose, qos.FROM_DRIVER)
