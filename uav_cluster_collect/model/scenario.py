"""A field of cluster heads, the UAV that serves it, and the heads' radio."""

from __future__ import annotations

import math
import unicodedata
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from uav_cluster_collect.model.errors import FieldError, InputError, check_number

FUSION_CENTER = "fusion_center"
UAV = "<uav>"  # The UAV's radio address, spelt so that it is nobody's choice of head id.

MAX_HEADS = 20_000
MAX_ID_LENGTH = 100
# Past this, d² swamps the cost of short hops in a float, and the Earth is not flat either.
MAX_DISTANCE_M = 500_000.0

Metres = TypeVar("Metres", float, NDArray[np.float64])


@dataclass(frozen=True)
class Point:
    """A place on the ground, in metres east and north in the `map` frame."""

    x_m: float
    y_m: float

    def __post_init__(self) -> None:
        check_number("x", self.x_m)
        check_number("y", self.y_m)

    def distance_m(self, other: Point) -> float:
        return math.hypot(self.x_m - other.x_m, self.y_m - other.y_m)

    def seen_from(self, origin: Point) -> Point:
        """Subtract in decimal, so that a field gives the same numbers wherever it lies."""

        def minus(a: float, b: float) -> float:
            return float(Decimal(str(a)) - Decimal(str(b))) if b else float(a)

        return Point(minus(self.x_m, origin.x_m), minus(self.y_m, origin.y_m))


@dataclass(frozen=True)
class Head:
    """A cluster head. It has no `position` when that is to come from a topic."""

    id: str
    position: Point | None = None
    data_bits: float = 1.0  # What its cluster gathers in one round.
    required: bool = False  # The UAV must visit it.

    def __post_init__(self) -> None:
        if not self.id.strip():
            raise FieldError(("id",), "the id is empty")
        if len(self.id) > MAX_ID_LENGTH:
            raise FieldError(("id",), f"the id is longer than {MAX_ID_LENGTH} characters")
        if any(unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") for c in self.id):
            raise FieldError(("id",), f"the id {self.id!r} holds a control character")
        if self.id in (FUSION_CENTER, UAV):
            raise FieldError(("id",), f"the id {self.id!r} is reserved; give the head another")
        check_number("data_bits", self.data_bits, 0, 1e18)


@dataclass(frozen=True)
class Uav:
    """The paper's UAV: only horizontal metres drain it."""

    range_m: float  # On a full battery; the paper's B / C_UAV.
    speed_mps: float = 5.0
    altitude_m: float = 20.0

    def __post_init__(self) -> None:
        check_number("range_m", self.range_m, 0)
        check_number("speed_mps", self.speed_mps, 0, above=True)
        check_number("altitude_m", self.altitude_m, 1)


@dataclass(frozen=True)
class Radio:
    """The paper's radio: a hop of d metres costs its sender c_ch · d² joules a bit."""

    c_ch: float = 1.0

    def __post_init__(self) -> None:
        check_number("c_ch", self.c_ch, 0, 1e18, above=True)

    def hop_j_per_bit(self, east_m: Metres, north_m: Metres) -> Metres:
        return self.c_ch * (east_m * east_m + north_m * north_m)


@dataclass(frozen=True)
class Scenario:
    """All that a plan is made from."""

    fusion_center: Point
    heads: tuple[Head, ...]
    uav: Uav
    radio: Radio = field(default_factory=Radio)
    members_per_head: int = 3
    uav_position: Point | None = None  # Where the tour starts, if not at the fusion center.

    def __post_init__(self) -> None:
        check_number("members_per_head", self.members_per_head, 1, 100)
        if len(self.heads) > MAX_HEADS:
            raise FieldError(("heads",), f"{len(self.heads)} heads; the limit is {MAX_HEADS}")
        seen: set[str] = set()
        for index, head in enumerate(self.heads):
            if head.id in seen:
                raise FieldError(("heads", index, "id"), f"the id {head.id!r} is repeated")
            seen.add(head.id)
            if head.position and not self.covers(head.position):
                raise FieldError(
                    ("heads", index),
                    f"head {head.id!r} is out of range: "
                    f"{head.position.distance_m(self.fusion_center) / 1000:.6g} km from the "
                    f"fusion center, and the limit is {MAX_DISTANCE_M / 1000:g} km",
                )

    @property
    def start(self) -> Point:
        return self.uav_position or self.fusion_center

    def covers(self, point: Point) -> bool:
        """Whether `point` is near enough to the fusion center to be part of this field."""
        return point.distance_m(self.fusion_center) <= MAX_DISTANCE_M

    def positions(self) -> dict[str, Point]:
        """Return every head's position by id, in order, and then the fusion center's."""
        positions = {}
        for head in self.heads:
            if head.position is None:
                raise InputError(
                    f"head {head.id!r} has no x and y; only the planner node can take its "
                    "position from a topic"
                )
            positions[head.id] = head.position
        return positions | {FUSION_CENTER: self.fusion_center}

    def with_range(self, range_m: float) -> Scenario:
        return replace(self, uav=replace(self.uav, range_m=range_m))
