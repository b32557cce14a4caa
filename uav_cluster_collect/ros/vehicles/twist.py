"""A vehicle that is sent velocities."""

import math
import time
from typing import Any

from geometry_msgs.msg import Twist, Vector3
from rclpy.duration import Duration
from std_msgs.msg import Bool

from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.clock import stamp_of
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.mission.poses import pose_in
from uav_cluster_collect.mission.uav.direct import DirectVehicle
from uav_cluster_collect.mission.uav.steering import (
    TOUCHDOWN_MPS,
    Vector,
    acceleration_mps2,
    in_body_frame,
    velocity_mps,
)
from uav_cluster_collect.mission.uav.vehicle import POSE_TIMEOUT_S
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.ros import qos
from uav_cluster_collect.ros.base import MissionNode

# With no pose, the height is reckoned from the time. From BLIND_SLOW_M above where the ground
# should be, the UAV descends as slowly as it would at BLIND_HEIGHT_M.
BLIND_SLOW_M, BLIND_HEIGHT_M = 5.0, 0.5
# The rotors spin up on the ground for this share of `takeoff_s`, and for so long at most.
SPIN_UP_SHARE, MOST_SPIN_UP_S = 0.6, 5.0
LEAD_S = 0.3  # A speed-up is commanded this far ahead, since the aircraft lags its command.
TICK_S = 0.1  # A velocity is sent at each pose, and at least about this often.
FLAGS_S = 0.5  # Between two repeats of whether the UAV is parked.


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
        self._level_mps = self._spinning_s = self._steered_s = self._posed_real_s = 0.0
        self._flags = True, -math.inf  # Whether the UAV was last said to be parked, and when.
        self._twist_out = node.create_publisher(Twist, topics.UAV_TWIST, qos.STREAM)
        self._enable_out, self._docked_out, self._undocked_out = (
            node.create_publisher(Bool, topic, qos.STREAM)
            for topic in (topics.UAV_ENABLE, topics.UAV_DOCKED, topics.UAV_UNDOCKED)
        )
        node.every(TICK_S, self._tick_between_poses)

    def on_pose(self, at: Position, message: Any) -> None:
        self.on_position(at, stamp_of(message))
        q = pose_in(message).orientation
        self._attitude, self._posed_real_s = (q.x, q.y, q.z, q.w), time.monotonic()
        self.tick()

    def _tick_between_poses(self) -> None:
        if time.monotonic() - self._posed_real_s > TICK_S:
            self.tick()

    def engage(self, *, resuming: bool = False) -> None:
        if not resuming and self.landed:
            takeoff_s = self._scenario.uav.manoeuvre("takeoff_s")
            self._spinning_s = min(SPIN_UP_SHARE * takeoff_s, MOST_SPIN_UP_S)
        self._level_mps, self._steered_s = 0.0, self._clock().world_s
        super().engage(resuming=resuming)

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
        if parked != self._flags[0] or time.monotonic() - self._flags[1] >= FLAGS_S:
            self._flags = parked, time.monotonic()
            self._enable_out.publish(Bool(data=not parked))
            (self._docked_out if parked else self._undocked_out).publish(Bool(data=True))
        if self.position and not parked:
            x, y, z = in_body_frame(self._velocity_mps(self.position, target), self._attitude)
            self._twist_out.publish(Twist(linear=Vector3(x=x, y=y, z=z)))
            self._has_steered = True

    def _velocity_mps(self, here: Position, target: Position) -> Vector:
        """Return east, north and up, so as to spin up, speed up and land as the plan counts."""
        uav, now_s = self._scenario.uav, self._clock().world_s
        step_s, self._steered_s = max(0.0, now_s - self._steered_s), now_s
        if not self.refusal and time.monotonic() - self._posed_real_s > POSE_TIMEOUT_S:
            return 0.0, 0.0, 0.0  # The world seems paused, but may only have fallen silent.
        self._spinning_s -= step_s
        if self._spinning_s > 0:
            return 0.0, 0.0, -TOUCHDOWN_MPS
        if self._touchdown and self.refusal:  # With no pose, only come straight down.
            fallen_m = self._touchdown.blind_s * uav.descent_mps
            here = target._replace(z_m=max(here.z_m - fallen_m - BLIND_SLOW_M, BLIND_HEIGHT_M))
        most_mps = math.inf
        if uav.manoeuvre("accel_mps2"):
            accel_mps2 = acceleration_mps2(uav)
            most_mps = max(self._level_mps + accel_mps2 * step_s, accel_mps2 * LEAD_S)
        aim = target._replace(z_m=max(target.z_m, 0.0))  # `velocity_mps` handles the touchdown.
        east_mps, north_mps, up_mps = velocity_mps(self._scenario, here, aim, most_mps)
        self._level_mps = math.hypot(east_mps, north_mps)
        return east_mps, north_mps, up_mps
