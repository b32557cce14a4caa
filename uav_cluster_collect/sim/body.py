"""Something that moves straight at a steady speed."""

import math
from dataclasses import dataclass

from uav_cluster_collect.mission.messages import Position


@dataclass
class Body:
    position: Position
    target: Position
    speed_mps: float

    def seconds_to_target(self) -> float:
        return math.dist(self.position, self.target) / self.speed_mps

    def advance(self, step_s: float) -> None:
        needed_s = self.seconds_to_target()
        if needed_s <= step_s:
            self.position = self.target
        else:
            pairs = zip(self.position, self.target, strict=True)
            self.position = Position(*(a + (b - a) * step_s / needed_s for a, b in pairs))
