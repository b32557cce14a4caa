"""In a simulation every topic reaches every node. This holds back what a real radio would."""

from collections.abc import Callable
from functools import partial
from typing import Any

import uav_cluster_collect.msg as msg
from uav_cluster_collect.mission import topics
from uav_cluster_collect.ros import qos
from uav_cluster_collect.ros.base import MissionNode

Callback = Callable[..., None]


class Earshot:
    """Wraps the callbacks of topics that go straight between the ground station and a robot."""

    def __init__(self, node: MissionNode, *, simulated: bool) -> None:
        self._hears_all = not (simulated and node.scenario.radio.is_limited)
        self._in_range: set[str] = set()
        self._late: dict[Callback, tuple[str, Callable[[], None]]] = {}
        if simulated:
            node.create_subscription(msg.Reach, topics.SIM_REACH, self._on_reach, qos.LATCHED)

    def stream(self, robot: str, callback: Callback) -> Callback:
        """What comes while the robot is out of range is lost."""

        def gated(*message: Any) -> None:
            if self._hears(robot):
                callback(*message)

        return gated

    def latched(self, robot: str, callback: Callback) -> Callback:
        """The newest message comes once the robot is in range again."""

        def gated(message: Any) -> None:
            if self._hears(robot):
                callback(message)
            else:
                self._late[gated] = robot, partial(callback, message)

        return gated

    def _hears(self, robot: str) -> bool:
        return self._hears_all or robot in self._in_range

    def _on_reach(self, reach: msg.Reach) -> None:
        self._hears_all, self._in_range = False, set(reach.addresses)
        for key, (robot, deliver) in list(self._late.items()):
            if robot in self._in_range:
                del self._late[key]
                deliver()
