"""What a user can set about when the planner plans. Each is a parameter of its node."""

from dataclasses import dataclass, field

from uav_cluster_collect.mission.energy.battery import BatterySettings
from uav_cluster_collect.mission.poses import MOVED_M


@dataclass(frozen=True)
class PlannerSettings:
    moved_m: float = MOVED_M
    head_timeout_s: float = 10.0  # 0 never counts a head as silent.
    pose_wait_s: float = 30.0  # For heads that the scenario gives no position; 0 has no end.
    replan_in_flight: bool = True
    battery: BatterySettings = field(default_factory=BatterySettings)
