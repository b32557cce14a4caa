"""The result of planning one field on several batteries."""

from dataclasses import dataclass

from uav_cluster_collect.model.plan import Plan


@dataclass(frozen=True)
class SweepPoint:
    range_m: float
    solver: str
    plan: Plan | None
    reason: str = ""  # Why there is no plan.
    battery_wh: float | None = None  # The battery that gives this range, if the UAV has one.
    flights: int | None = None  # The most flights in a round, if the sweep is over flights.

    @property
    def size(self) -> float:
        """What is swept, as the user knows it."""
        return self.flights or (self.range_m if self.battery_wh is None else self.battery_wh)


@dataclass(frozen=True)
class Enough:
    """The least battery that visits every head that the zones allow."""

    range_m: float
    battery_wh: float | None
    proven: bool  # If False, it is enough for the shortest tour that was found.
