"""A vehicle that is sent positions."""

from geometry_msgs.msg import PoseStamped

from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.mission.uav.vehicle import POSE_TIMEOUT_S
from uav_cluster_collect.ros import convert, qos
from uav_cluster_collect.ros.base import MissionNode
from uav_cluster_collect.ros.vehicles.over_topics import TopicVehicle


class SetpointVehicle(TopicVehicle):
    """For a driver that flies to a position by itself, and holds there if it hears no more."""

    def __init__(self, node: MissionNode) -> None:
        super().__init__(node, 3 * POSE_TIMEOUT_S)
        self._out = node.create_publisher(PoseStamped, topics.UAV_SETPOINT, qos.STREAM)
        node.every(0.1, self.tick)

    def _send(self, target: Position) -> None:
        self._out.publish(convert.pose_msg(self._node.header(), target))
