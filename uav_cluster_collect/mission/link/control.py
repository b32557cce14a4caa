"""Orders, reports and signs of life. These mirror msg/, where each field is explained."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from enum import IntEnum
from typing import Any

from uav_cluster_collect.mission.messages import Position, Route
from uav_cluster_collect.model.ground.place import Point

LEAST_TRIES, MOST_TRIES = 16, 255  # Questions with no answer, before a neighbour counts as silent.
MOST_MADE_UP = 100  # A head senses for at most so many of the rounds that it has missed.


@dataclass(frozen=True)
class Order:
    head_id: str
    serial: int = 0
    plan_id: int = 0
    round: int = 0
    next_hop: str = ""
    spares: tuple[str, ...] = ()
    sources: tuple[str, ...] = ()
    handover_m: float = 0.0
    uplink: str = ""
    children: tuple[str, ...] = ()
    timeout_s: float = 0.0
    tries: int = LEAST_TRIES

    @property
    def rank(self) -> tuple[int, ...]:
        """Of two for the same head, the newer has the greater rank."""
        return self.serial, self.plan_id

    @property
    def route(self) -> Route:
        hops = (self.next_hop,) if self.next_hop else ()
        return Route(self.plan_id, self.round, self.head_id, hops, self.sources)


@dataclass(frozen=True)
class Report:
    head_id: str
    serial: int = 0
    boots: int = 0
    count: int = 0
    hops: int = 0
    plan_id: int = 0
    round: int = 0
    next_hop: str = ""
    x_m: float = math.nan
    y_m: float = math.nan
    backlog_bits: float = math.nan
    energy_j: float = math.nan
    drain_ratio: float = 1.0
    answering: tuple[str, ...] = ()
    unanswered: tuple[str, ...] = ()

    @property
    def rank(self) -> tuple[int, ...]:
        """Of two for the same head, the newer has the greater rank."""
        return self.plan_id, self.serial, self.boots, self.count


class Say(IntEnum):
    BEAT = 0
    ASK = 1
    ORDERS = 2
    REPORTS = 3
    GOT_ORDERS = 4
    GOT_REPORTS = 5


@dataclass(frozen=True)
class Control:
    kind: Say
    sender: str
    receiver: str
    number: int = 0
    orders: tuple[Order, ...] = ()
    reports: tuple[Report, ...] = ()

    def answered(self) -> "Control":
        """Return the reply: a receipt for orders or reports, and otherwise a sign of life."""
        answers = {Say.ORDERS: Say.GOT_ORDERS, Say.REPORTS: Say.GOT_REPORTS}
        return Control(answers.get(self.kind, Say.BEAT), self.receiver, self.sender, self.number)


@dataclass(frozen=True)
class Briefing:
    plan_id: int = 0
    orders: tuple[Order, ...] = ()
    essential: tuple[str, ...] = ()
    stand_off: tuple[str, ...] = ()
    places_m: tuple[float, ...] = ()
    flight: int = 0
    later_flights: int = 0

    def place_of(self, head_id: str) -> Point | None:
        places = zip(self.stand_off, self.places_m[::2], self.places_m[1::2], strict=False)
        known = (xy for name, *xy in places if name == head_id and math.isfinite(sum(xy)))
        return next((Point(*xy) for xy in known), None)


@dataclass(frozen=True)
class Logbook:
    round: int = 0
    visited: tuple[str, ...] = ()
    unanswered: tuple[str, ...] = ()
    reports: tuple[Report, ...] = ()
    drain_ratio: float = 1.0
    approached: tuple[str, ...] = ()
    radii_m: tuple[float, ...] = ()
    flights: int = 0

    @classmethod
    def of(cls, message: Any) -> "Logbook":
        """Take a msg/Logbook from rclpy, or from a bag."""
        reports = tuple(Report(**values_of(Report, report)) for report in message.reports)
        return replace(cls(**values_of(cls, message)), reports=reports)


class Contact(IntEnum):
    UNKNOWN = 0
    ANSWERS = 1
    AWAY = 2
    SILENT = 3


@dataclass(frozen=True)
class HeadStatus:
    head_id: str
    state: Contact = Contact.UNKNOWN
    heard_ago_s: float = math.inf
    hops: int = 0
    by_uav: bool = False
    has_route: bool = False
    plan_id: int = 0
    round: int = 0
    next_hop: str = ""
    position: Position | None = None
    backlog_bits: float = math.nan
    energy_j: float = math.nan
    drain_ratio: float = 1.0
    answering: tuple[str, ...] = ()
    unanswered: tuple[str, ...] = ()

    @classmethod
    def of(cls, message: Any) -> "HeadStatus":
        """Take a msg/HeadStatus from rclpy, or from a bag."""
        at = Position(message.position.x, message.position.y)
        position = None if math.isnan(at.x_m) else at
        status = cls(**values_of(cls, message))
        return replace(status, state=Contact(message.state), position=position)


def values_of(kind: type, message: Any) -> dict[str, Any]:
    """Return the message's fields that this dataclass has too, with tuples for its arrays."""
    values = {each.name: getattr(message, each.name) for each in fields(kind)}
    plain = {name: v.tolist() if hasattr(v, "tolist") else v for name, v in values.items()}
    return {name: tuple(v) if isinstance(v, list) else v for name, v in plain.items()}


def way_to(head_id: str, orders: dict[str, Order]) -> Iterable[Order]:
    """Yield this head's order, then its uplink's, and so on, as far as there are any."""
    for _ in orders:  # Stale orders may form a loop.
        if not (order := orders.get(head_id)):
            return
        yield order
        head_id = order.uplink
