"""The field node: member robots and the metered radio, for a world that moves the other robots."""

import sys
from functools import partial

from uav_cluster_collect.mission import topics
from uav_cluster_collect.model.scenario import UAV
from uav_cluster_collect.ros.members_and_radio import MembersAndRadio
from uav_cluster_collect.ros.runner import run


class FieldNode(MembersAndRadio):
    def __init__(self) -> None:
        super().__init__("field")
        self.subscribe_position(
            topics.UAV_POSE, partial(self.world.place, UAV), self.scenario.uav_pose
        )
        for head in self.scenario.heads:
            self.subscribe_position(
                self.names.pose(head.id), partial(self.world.place, head.id), head.pose
            )
        self.every(0.05, self._tick)

    def _tick(self) -> None:
        self.send_readings(self.world.follow(self.get_clock().now().nanoseconds))


def main() -> int:
    return run(FieldNode)


if __name__ == "__main__":
    sys.exit(main())
