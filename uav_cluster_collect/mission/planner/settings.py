"""What a user can set about when the planner plans. Each is a parameter of its node."""

from dataclasses import dataclass, field

from uav_cluster_collect.mission.energy.battery import BatterySettings
from uav_cluster_collect.mission.poses import MOVED_M
from uav_cluster_collect.model.errors import FieldError

OBJECTIVES = "lifetime", "energy"


@dataclass(frozen=True)
class PlannerSettings:
    moved_m: float = MOVED_M
    head_timeout_s: float = 10.0  # 0 never counts a head as silent.
    pose_wait_s: float = 30.0  # For heads that the scenario gives no position; 0 has no end.
    replan_in_flight: bool = True
    battery: BatterySettings = field(default_factory=BatterySettings)
    objective: str = OBJECTIVES[0]  # It matters only where heads have batteries.

    def __post_init__(self) -> None:
        if self.objective not in OBJECTIVES:
            choices = " or ".join(OBJECTIVES)
            raise FieldError(
                (), f"the parameter objective must be {choices}; not {self.objective!r}"
            )
