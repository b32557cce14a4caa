"""Where a robot's poses come from."""

import math
import re
from dataclasses import dataclass

from uav_cluster_collect.model.errors import FieldError, check_number

FRAME = "map"
POSE_TYPES = {
    "PoseStamped": "geometry_msgs",
    "PoseWithCovarianceStamped": "geometry_msgs",
    "Odometry": "nav_msgs",
    "NavSatFix": "sensor_msgs",
}


def check_ros_name(name: str) -> None:
    """Refuse what cannot name a topic or a namespace. An empty name stands for the default."""
    if name and not re.fullmatch(r"/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", name, re.ASCII):
        raise FieldError(("topic",), f"{name!r} is not a valid ROS topic name")


@dataclass(frozen=True)
class Offset:
    """Where on the map a robot's own frame starts, and its turn counter-clockwise from east."""

    x_m: float = 0.0
    y_m: float = 0.0
    z_m: float = 0.0
    yaw_deg: float = 0.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            check_number(name.removesuffix("_m"), value)

    def to_map(self, x_m: float, y_m: float, z_m: float) -> tuple[float, float, float]:
        cos, sin = math.cos(math.radians(self.yaw_deg)), math.sin(math.radians(self.yaw_deg))
        return self.x_m + cos * x_m - sin * y_m, self.y_m + sin * x_m + cos * y_m, self.z_m + z_m

    def from_map(self, x_m: float, y_m: float, z_m: float) -> tuple[float, float, float]:
        return Offset(yaw_deg=-self.yaw_deg).to_map(x_m - self.x_m, y_m - self.y_m, z_m - self.z_m)


@dataclass(frozen=True)
class PoseSource:
    topic: str = ""  # By default <robot>/pose.
    type: str = "PoseStamped"
    offset: Offset | None = None  # Without one, poses have to be in FRAME.
    accept_unset_status: bool = False  # Of a NavSatFix whose driver never sets one.

    def __post_init__(self) -> None:
        check_ros_name(self.topic)
        if self.type not in POSE_TYPES:
            raise FieldError(
                ("type",), f"type must be one of {', '.join(POSE_TYPES)}; not {self.type!r}"
            )
        if self.offset and self.type == "NavSatFix":
            raise FieldError(("offset",), "a NavSatFix is on the Earth, and takes no offset")
        if self.accept_unset_status and self.type != "NavSatFix":
            raise FieldError(
                ("accept_unset_status",), "accept_unset_status is for the type NavSatFix"
            )
