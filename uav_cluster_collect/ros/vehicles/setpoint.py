"""A vehicle that is sent positions."""

from typing import Any

from geometry_msgs.msg import PoseStamped

from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.clock import stamp_of
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.mission.uav.direct import SETPOINT_POSE_TIMEOUT_S, DirectVehicle
from uav_cluster_collect.ros import convert, qos
from uav_cluster_collect.ros.base import MissionNode


class SetpointVehicle(DirectVehicle):
    """For a driver that flies to a position by itself, and holds there if it hears no more."""

    def __init__(self, node: MissionNode) -> None:
        super().__init__(node.scenario, node.now, SETPOINT_POSE_TIMEOUT_S)
        self._node = node
        self._out = node.create_publisher(PoseStamped, topics.UAV_SETPOINT, qos.STREAM)
        node.every(0.1, self.tick)

    def on_pose(self, at: Position, message: Any) -> None:
        self.on_position(at, stamp_of(message))

    def _send(self, target: Position) -> None:
        self._out.publish(convert.pose_msg(self._node.header(), self._on_map(target)))
