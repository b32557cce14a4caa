"""How long a network can be kept alive, and by which plans."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.problem import Floats


class Stint(NamedTuple):
    """One plan, flown for so many rounds in a row."""

    rounds: int
    plan: Plan


def plans_in(stints: Iterable[Stint]) -> tuple[Plan, ...]:
    return tuple({id(stint.plan): stint.plan for stint in stints}.values())


def plan_numbers(stints: Sequence[Stint]) -> list[int]:
    """Return the place of each stint's plan in `plans_in`, from 1."""
    numbers = {id(plan): number for number, plan in enumerate(plans_in(stints), start=1)}
    return [numbers[id(stint.plan)] for stint in stints]


@dataclass(frozen=True)
class Lifetime:
    """None stands for no end. A network that lives for ever flies its schedule over and over."""

    rounds: int | None  # The whole rounds that the schedule flies before any head is empty.
    upper_bound: float | None  # No schedule lasts longer.
    repeated_rounds: int | None  # How long the plan of least energy lasts, if flown every round.
    repeated: Plan  # That plan.
    schedule: tuple[Stint, ...]  # In the order to fly them. A plan may come more than once.
    limiting: tuple[str, ...] = ()  # The heads that limit the life, those that do so most first.
    warnings: tuple[str, ...] = ()
    solve_time_s: float = 0.0

    @property
    def plans(self) -> tuple[Plan, ...]:
        """Each of the schedule's plans once."""
        return plans_in(self.schedule)


class Decline(NamedTuple):
    """The batteries under one way of flying, until half of them are empty or no more will be."""

    name: str
    rounds: Floats
    shares: Floats  # Of each battery: a row for each of `rounds`, with straight lines between.
    first_dead: int | None  # The rounds until the first head is empty, if any ever is.
    half_dead: int | None  # The same for half of the heads.
