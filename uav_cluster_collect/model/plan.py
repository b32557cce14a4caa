"""The result: a tour for the UAV, and a route for each head."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import FUSION_CENTER


class Stop(NamedTuple):
    at: Point
    heads: tuple[str, ...]  # The heads that hand over there, in turn.
    hold_s: float = 0.0


class Flight(NamedTuple):
    length_m: float
    stops: tuple[Stop, ...]
    uav_energy_j: float | None = None
    way_home: tuple[Point, ...] = ()  # The corners after the last stop.

    @property
    def heads(self) -> tuple[str, ...]:
        return tuple(head for stop in self.stops for head in stop.heads)


@dataclass(frozen=True)
class Plan:
    """A checked plan. It is the best one only if `optimal` says so."""

    solver: str
    tour: tuple[str, ...]  # Every flight's heads in order, without the fusion center.
    routes: Mapping[str, tuple[str, ...]]  # The hops after each head, sink last; () if visited.
    tour_length_m: float
    head_energy_j: float  # What the heads' radios spend on one round's data.
    lower_bound: float  # No plan for this scenario costs the heads fewer joules.
    optimal: bool  # True only with a proof.
    solve_time_s: float
    warnings: tuple[str, ...] = ()
    unserved: tuple[str, ...] = ()  # The heads that are not visited and have no route.
    uav_energy_j: float | None = None  # Of all flights, for a UAV with a battery.
    # The corners before each stop that a zone hides from the last one, and the last way home.
    detours: Mapping[str, tuple[Point, ...]] = field(default_factory=dict)
    # The hover for backlog, at each visit that has some, beyond that for the round's own data.
    backlog_hold_s: Mapping[str, float] = field(default_factory=dict)
    # Of `unserved`, those that no plan on a full battery serves.
    never_served: tuple[str, ...] = ()
    # Empty if the UAV stays down, and in a plan of the first release, which stops overhead. The
    # first of several flights has no stops if nothing is to be flown before the battery is full.
    flights: tuple[Flight, ...] = ()

    @property
    def skipped(self) -> tuple[str, ...]:
        """The heads that forward, in the scenario's order."""
        return tuple(head for head, hops in self.routes.items() if hops)

    @property
    def head_count(self) -> int:
        return len(self.routes) + len(self.unserved)

    @property
    def gap(self) -> float:
        """The greatest share of `head_energy_j` that a better plan could save, from 0 to 1."""
        return 1 - self.lower_bound / self.head_energy_j if self.head_energy_j else 0.0

    @property
    def sequence(self) -> tuple[str, ...]:
        """`tour`, with the fusion center wherever the UAV lands between two flights."""
        names = [name for flight in self.flights for name in (*flight.heads, FUSION_CENTER)]
        return tuple(names[:-1]) or self.tour

    def only(self, number: int) -> "Plan":
        """Return the plan with just this flight, counted from 0. The routes stay the round's."""
        if len(self.flights) < 2:
            return self
        flight = self.flights[number]
        return replace(
            self,
            tour=flight.heads,
            tour_length_m=flight.length_m,
            uav_energy_j=flight.uav_energy_j,
            detours={**self.detours, FUSION_CENTER: flight.way_home},
            flights=(flight,),
        )

    def places(self) -> dict[str, Point]:
        """Return where the UAV stops for each visited head."""
        stops = (stop for flight in self.flights for stop in flight.stops)
        return {head: stop.at for stop in stops for head in stop.heads}

    def sources(self) -> dict[str, list[str]]:
        """Return, for each sink that has any, the heads whose routes end there."""
        sources: dict[str, list[str]] = {}
        for head in self.skipped:
            sources.setdefault(self.routes[head][-1], []).append(head)
        return sources
