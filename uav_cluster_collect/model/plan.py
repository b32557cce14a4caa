"""The result: a tour for the UAV, and a route for each head."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from uav_cluster_collect.model.ground.place import Point


class Stop(NamedTuple):
    at: Point
    heads: tuple[str, ...]  # That hand over there, in turn.
    hold_s: float = 0.0


class Flight(NamedTuple):
    length_m: float
    stops: tuple[Stop, ...]


@dataclass(frozen=True)
class Plan:
    """A checked plan. It is the best one only if `optimal` says so."""

    solver: str
    tour: tuple[str, ...]  # The visited heads in flight order, without the fusion center.
    routes: Mapping[str, tuple[str, ...]]  # The hops after each head, sink last; () if visited.
    tour_length_m: float
    head_energy_j: float  # What the heads' radios spend on one round's data.
    lower_bound: float  # No plan for this scenario costs the heads fewer joules.
    optimal: bool  # True only with a proof.
    solve_time_s: float
    warnings: tuple[str, ...] = ()
    unserved: tuple[str, ...] = ()  # The heads that are not visited and have no route.
    uav_energy_j: float | None = None  # From take-off to landing, for a UAV with a battery.
    # The corners before each stop that a zone hides from the last one.
    detours: Mapping[str, tuple[Point, ...]] = field(default_factory=dict)
    # The hover for backlog, at each visit that has some, beyond that for the round's own data.
    backlog_hold_s: Mapping[str, float] = field(default_factory=dict)
    # Of `unserved`, those that no plan on a full battery serves.
    never_served: tuple[str, ...] = ()
    # None if the UAV stays down. A plan of the first release has none either, and stops overhead.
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
