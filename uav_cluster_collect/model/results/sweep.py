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
    flights: int | None = None  # The most in a round, if it is they that are swept.

    @property
    def size(self) -> float:
        """What is swept, as the user knows it."""
        return self.flights or (self.range_m if self.battery_wh is None else self.battery_wh)


@dataclass(frozen=True)
class Enough:
    """The least battery that visits every head that the zones allow."""

    range_m: float
    battery_wh: float | None
    proven: bool  # Or else it is by the shortest tour found.
