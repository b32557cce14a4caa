"""A vehicle that is sent velocities."""

from typing import Any

from geometry_msgs.msg import Twist, Vector3
from rclpy.duration import Duration
from std_msgs.msg import Bool

from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.clock import stamp_of
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.mission.uav.direct import DirectVehicle
from uav_cluster_collect.mission.uav.steering import in_body_frame, velocity_mps
from uav_cluster_collect.mission.uav.vehicle import POSE_TIMEOUT_S
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.ros import qos
from uav_cluster_collect.ros.base import MissionNode

# With no pose, it reckons its height from the time. From this far above where the ground should be,
# it descends as slowly as it would in the last half metre.
BLIND_SLOW_M, BLIND_HEIGHT_M = 5.0, 0.5


class TwistVehicle(DirectVehicle):
    """For Gazebo's velocity control, which takes the body's frame, and never times out."""

    def __init__(self, node: MissionNode) -> None:
        super().__init__(node.scenario, node.now, POSE_TIMEOUT_S)
        self._node = node
        source = node.scenario.uav_pose
        if source.type == "NavSatFix" or (source.offset and source.offset.yaw_deg):
            raise InputError(
                "the twist vehicle needs a uav_pose with an attitude on the map's axes"
            )
        self._attitude = 0.0, 0.0, 0.0, 1.0
        self._has_steered = False
        self._twist_out = node.create_publisher(Twist, topics.UAV_TWIST, qos.STREAM)
        self._enable_out, self._docked_out, self._undocked_out = (
            node.create_publisher(Bool, topic, qos.STREAM)
            for topic in (topics.UAV_ENABLE, topics.UAV_DOCKED, topics.UAV_UNDOCKED)
        )
        node.every(0.02, self.tick)

    def on_pose(self, at: Position, message: Any) -> None:
        self.on_position(at, stamp_of(message))
        q = getattr(message.pose, "pose", message.pose).orientation
        self._attitude = q.x, q.y, q.z, q.w

    def stop(self) -> None:
        if self._target and not self.landed:
            for _ in range(3):
                self._twist_out.publish(Twist())
        self._target = None

    def close(self) -> None:
        """Repeat the stop until it is acknowledged, for up to 2 s: no one will send it again."""
        self.stop()
        # Also if the leg is already over: a dead link may have ended it, and lost that stop too.
        if not self._has_steered or self.landed:
            return
        self._node.get_logger().info("stopping the vehicle")
        for _ in range(40):
            if self._twist_out.wait_for_all_acked(Duration(seconds=0.05)):
                return
            self._twist_out.publish(Twist())
        self._node.get_logger().error("the stop was not acknowledged: the UAV may still be moving")

    def _send(self, target: Position) -> None:
        parked = self.landed and target.z_m <= 0
        self._enable_out.publish(Bool(data=not parked))
        (self._docked_out if parked else self._undocked_out).publish(Bool(data=True))
        if self.position and not parked:
            # It slows for the ground itself. With no pose, it only comes straight down.
            here = self.position
            if self._touchdown and self.refusal:
                fallen_m = self._touchdown.blind_s * self._scenario.uav.descent_mps
                here = target._replace(z_m=max(here.z_m - fallen_m - BLIND_SLOW_M, BLIND_HEIGHT_M))
            target = target._replace(z_m=max(target.z_m, 0.0))
            x, y, z = in_body_frame(velocity_mps(self._scenario, here, target), self._attitude)
            self._twist_out.publish(Twist(linear=Vector3(x=x, y=y, z=z)))
            self._has_steered = True
