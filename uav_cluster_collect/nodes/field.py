"""The field node: member robots and the metered radio, for a world that moves the other robots."""

import sys
from functools import partial

from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.scenario import UAV
from uav_cluster_collect.ros import convert
from uav_cluster_collect.ros.gazebo.drivers import GazeboDrivers
from uav_cluster_collect.ros.members_and_radio import MembersAndRadio
from uav_cluster_collect.ros.runner import run


class FieldNode(MembersAndRadio):
    def __init__(self) -> None:
        super().__init__("field")
        about = "Also publish the clock, the UAV's battery and the report, from the UAV's poses"
        self._drivers = (
            GazeboDrivers(self) if self.flag_parameter("drivers", False, about) else None
        )
        self.subscribe_pose(topics.UAV_POSE, self._on_uav_pose, self.scenario.uav_pose)
        for head in self.scenario.heads:
            self.subscribe_position(
                self.names.pose(head.id), partial(self.world.place, head.id), head.pose
            )
        self.every(0.1, self._tick)

    def _on_uav_pose(self, at: Position, message: object) -> None:
        self.world.place(UAV, at)
        if self._drivers:
            self._drivers.on_pose(at, message)

    def _tick(self) -> None:
        self.say_who_is_in_range()
        header = self._drivers.header if self._drivers else self.header()
        if header:
            self.send_readings(self.world.follow(convert.time_ns_from(header.stamp)))


def main() -> int:
    return run(FieldNode)


if __name__ == "__main__":
    sys.exit(main())
