"""Vehicles that are flown over plain topics, on level ground at z = 0."""

import math
from typing import Any

from uav_cluster_collect.mission.clock import stamp_of
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.ros.base import MissionNode

LANDED_BELOW_M = 0.05


class TopicVehicle:
    """What the setpoint and the twist vehicle share. It is a `Vehicle` once `_send` is written."""

    def __init__(self, node: MissionNode, pose_timeout_s: float) -> None:
        self.position: Position | None = None
        self.stamp_s = 0.0
        self.lost = ""
        self._node, self._pose_timeout_s = node, pose_timeout_s
        self._target: Position | None = None
        self._pose_s = -math.inf

    @property
    def landed(self) -> bool:
        return self.position is not None and self.position.z_m < LANDED_BELOW_M

    @property
    def _under_way(self) -> bool:
        return self._target is not None and not self.landed

    @property
    def refusal(self) -> str:
        stale = self._node.now().patient_s - self._pose_s > self._pose_timeout_s
        return "its pose has gone stale" if stale else ""

    def on_pose(self, at: Position, message: Any) -> None:
        self.position, self.stamp_s = at, stamp_of(message)
        self._pose_s = self._node.now().patient_s

    def engage(self, *, resuming: bool = False) -> None:
        self.lost = self.refusal

    def fly_to(self, target: Position) -> None:
        self._target = target
        self.tick()

    def land(self, at: Position) -> None:
        self.fly_to(at._replace(z_m=0.0))

    def tick(self) -> None:
        if self._under_way and (fault := self.refusal):
            self.lost = fault
            self.stop()
        if self._target and not self.lost:
            self._send(self._target)

    def stop(self) -> None:
        self._target = None

    def close(self) -> None:
        """Called as the node ends."""
        self.stop()

    def _send(self, target: Position) -> None:
        raise NotImplementedError
