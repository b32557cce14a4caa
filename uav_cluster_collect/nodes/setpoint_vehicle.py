"""A vehicle that is flown by position setpoints."""

from geometry_msgs.msg import PoseStamped

from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.nodes import convert, qos, topics
from uav_cluster_collect.nodes.base import MissionNode

LANDED_BELOW_M = 0.05


class SetpointVehicle:
    """A `Vehicle` on level ground at z = 0. Its node keeps `position` current."""

    def __init__(self, node: MissionNode) -> None:
        self.position: Position | None = None
        self._node = node
        self._target: Position | None = None
        self._setpoint_out = node.create_publisher(PoseStamped, topics.UAV_SETPOINT, qos.STREAM)
        node.every(0.1, self._send)

    @property
    def landed(self) -> bool:
        return self.position is not None and self.position.z_m < LANDED_BELOW_M

    def fly_to(self, target: Position) -> None:
        self._target = target
        self._send()

    def land(self, at: Position) -> None:
        self.fly_to(at._replace(z_m=0.0))

    def _send(self) -> None:
        if self._target:
            self._setpoint_out.publish(convert.pose_msg(self._node.header(), self._target))
