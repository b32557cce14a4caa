"""How things stand at one moment. Both when to plan and what to plan are decided from this."""

from dataclasses import dataclass

from uav_cluster_collect.mission.energy.drain_meter import Estimate
from uav_cluster_collect.mission.energy.way_home import WayHome
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.itinerary import Waypoint
from uav_cluster_collect.model.scenario import Head, Scenario


@dataclass(frozen=True)
class Situation:
    field: Scenario  # As the planner was started with.
    round: int
    heads: tuple[Head, ...]  # Those that are heard, each where it now is.
    absent: tuple[str, ...]  # The others.
    charge: float
    visits: list[Waypoint]  # Of the tour in force, those that are still to come in this flight.
    flight: int  # Of the round, from 1: the one that is under way, or else the next.
    later: tuple[str, ...]  # The sequence of the flights that are planned after that of `visits`.
    later_budget: float  # What each of those may spend.
    passed: frozenset[str]  # The heads that the UAV has been over.
    collected: frozenset[str]  # Of those, the ones that have handed over.
    # What each head holds once the orders so far are carried out: of this round, and of earlier.
    held_bits: dict[str, float]
    owed_bits: dict[str, float]

    @property
    def flights_left(self) -> int:
        """The flights that the round may still have, this one included."""
        return max(1, self.field.uav.flights - self.flight + 1)


@dataclass(frozen=True)
class OnTheGround(Situation):
    start: Point | None  # Where the UAV stands, if it has said.
    drain_ratio: float  # Of the true drain to the model's, as earlier flights have shown.

    @property
    def budget(self) -> float | None:
        """What a plan may spend, if that is less than the charge would allow."""
        if self.drain_ratio > 1:
            return self.field.uav.usable(self.charge) / self.drain_ratio
        return None


@dataclass(frozen=True)
class InFlight(Situation):
    """`left` is the estimate of the battery. It and `position` are None once the UAV turns home."""

    position: Position | None
    left: Estimate | None

    def doubt_from(self, place: Point) -> float:
        """Return the drain that the guard will hold back at this place for doubt about the wind."""
        if not (self.left and self.left.outlook.settled):
            return 0.0
        way = WayHome(self.field, Position(place.x_m, place.y_m, self.field.uav.altitude_m), [])
        return way.worst(self.left.outlook) - way.likely(self.left.outlook)
