"""What the planner wants a plan for."""

from dataclasses import dataclass, replace

from uav_cluster_collect.model.scenario import Scenario


@dataclass(frozen=True)
class Request:
    # As things stand. Its `budget` is what the plan may spend, and in flight each head's
    # `held_bits` is what it has to get rid of.
    scenario: Scenario
    round: int
    cause: str
    warm_start: tuple[str, ...] | None = None  # What is left of the sequence in force.
    absent: tuple[str, ...] = ()  # Heads that are silent, and left out of `scenario`.
    in_flight: bool = False
    by_battery: bool = False  # The cause is the charge, which may recover.
    for_lifetime: bool = False  # Plan for the heads' lifetime, and not this round's least energy.
    flight: int = 1  # Which of the round's flights the plan begins with.

    @property
    def mid_round(self) -> bool:
        """Whether the heads have already acted on a plan for this round."""
        return self.in_flight or self.flight > 1


def without_visits(scenario: Scenario) -> Scenario:
    """Return the scenario of a plan whose first flight has no visit."""
    return replace(scenario, uav_position=None, uav_height_m=0.0, budget=0.0)
