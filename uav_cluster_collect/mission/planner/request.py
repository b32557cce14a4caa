"""What the planner wants a plan for."""

from dataclasses import dataclass

from uav_cluster_collect.model.scenario import Scenario


@dataclass(frozen=True)
class Request:
    scenario: Scenario  # As things stand. In flight, each head has the data that it now holds.
    round: int
    cause: str
    warm_start: tuple[str, ...] | None = None  # What is left of the tour in force.
    absent: tuple[str, ...] = ()  # Heads that are silent, and left out of `scenario`.
    in_flight: bool = False
    by_battery: bool = False  # The cause is the charge, which may pass.
