"""The result of planning one field on several batteries."""

from dataclasses import dataclass

from uav_cluster_collect.model.plan import Plan


@dataclass(frozen=True)
class SweepPoint:
    range_m: float
    solver: str
    plan: Plan | None
    reason: str = ""  # Why there is no plan.
