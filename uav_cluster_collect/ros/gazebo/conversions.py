"""Messages between Gazebo and ROS, field for field as ros_gz_bridge converts them."""

import math
from collections.abc import Callable
from typing import Any

from builtin_interfaces.msg import Time
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Bool, Header


def _clock(source: Any, target: Clock) -> None:
    target.clock = Time(sec=source.sim.sec, nanosec=source.sim.nsec)


def _odometry(source: Any, target: Odometry) -> None:
    target.header = _header(source.header)
    target.child_frame_id = _frame(source.header, "child_frame_id")
    _copy(source.pose.position, target.pose.pose.position)
    _copy(source.pose.orientation, target.pose.pose.orientation)
    target.pose.pose.orientation.w = source.pose.orientation.w
    _twist(source.twist, target.twist.twist)


def _battery(source: Any, target: BatteryState) -> None:
    """The percentage passes as it is, whatever its scale. Both number the statuses alike."""
    target.header = _header(source.header)
    target.voltage, target.current = source.voltage, source.current
    target.charge, target.capacity = source.charge, source.capacity
    target.design_capacity, target.percentage = math.nan, source.percentage
    target.power_supply_status, target.present = source.power_supply_status, True


def _twist(source: Any, target: Any) -> None:
    _copy(source.linear, target.linear)
    _copy(source.angular, target.angular)


def _flag(source: Bool, target: Any) -> None:
    target.data = source.data


def _copy(source: Any, target: Any) -> None:
    target.x, target.y, target.z = source.x, source.y, source.z


def _header(header: Any) -> Header:
    stamp = Time(sec=header.stamp.sec, nanosec=header.stamp.nsec)
    return Header(stamp=stamp, frame_id=_frame(header, "frame_id"))


def _frame(header: Any, key: str) -> str:
    names = (entry.value[0] for entry in header.data if entry.key == key and entry.value)
    return next(names, "").replace("::", "/")


# By ROS type: its class, and what fills in a message at the far end.
CONVERSIONS: dict[str, tuple[Any, Callable[[Any, Any], None]]] = {
    "rosgraph_msgs/msg/Clock": (Clock, _clock),
    "nav_msgs/msg/Odometry": (Odometry, _odometry),
    "sensor_msgs/msg/BatteryState": (BatteryState, _battery),
    "geometry_msgs/msg/Twist": (Twist, _twist),
    "std_msgs/msg/Bool": (Bool, _flag),
}
