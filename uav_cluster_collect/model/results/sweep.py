"""The result of planning one field on several batteries."""

from dataclasses import dataclass

from uav_cluster_collect.model.plan import Plan


@dataclass(frozen=True)
class SweepPoint:
    range_m: float
    solver: str
    plan: Plan | None
    reason: str = ""  # Why there is no plan.
    battery_wh: float | None = None  # That gives this range, for a UAV with a battery.


@dataclass(frozen=True)
class Enough:
    """The least battery that visits every head that the zones allow."""

    range_m: float
    battery_wh: float | None
    proven: bool  # Or else it is by the shortest tour found.
