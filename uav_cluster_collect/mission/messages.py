"""What the robots tell each other. These mirror msg/, where each field is explained."""

import hashlib
from dataclasses import dataclass, fields
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import Scenario

MAX_PAYLOAD_BYTES = 32_768
MAX_ID_BYTES = 200


class Position(NamedTuple):
    """Metres east, north and up in the `map` frame."""

    x_m: float
    y_m: float
    z_m: float = 0.0


ORIGIN = Position(0.0, 0.0)


def ground(at: Position) -> Point:
    """Return the point below `at`, with no height."""
    return Point(at.x_m, at.y_m)


def on_ground(scenario: Scenario, at: Point) -> Position:
    """Return where on the map a robot stands at this point, with the height of the terrain."""
    return Position(at.x_m, at.y_m, scenario.ground_m(at))


def above_ground(scenario: Scenario, at: Position) -> Position:
    """Return `at` with its height counted from the ground below it, as a flight's logic has it."""
    return at._replace(z_m=at.z_m - scenario.ground_m(ground(at))) if scenario.terrain else at


def on_map(scenario: Scenario, at: Position, over: Position | None = None) -> Position:
    """The inverse of `above_ground`.

    A target's height counts from the ground below the UAV, so pass the UAV's position as `over`.
    """
    if not scenario.terrain:
        return at
    return at._replace(z_m=at.z_m + scenario.ground_m(ground(over or at)))


@dataclass(frozen=True)
class Tour:
    plan_id: int
    round: int
    head_ids: tuple[str, ...]
    waypoints: tuple[Position, ...]
    home: Position
    hold_s: tuple[float, ...]
    detours: tuple[tuple[Position, ...], ...]

    def path(self) -> list[tuple[Position, float]]:
        """Return every place to fly to, with the time to hold there."""
        path = []
        legs = zip(self.detours, (*self.waypoints, self.home), (*self.hold_s, 0.0), strict=True)
        for corners, at, hold_s in legs:
            path += [*((corner, 0.0) for corner in corners), (at, hold_s)]
        return path


@dataclass(frozen=True)
class Route:
    plan_id: int
    round: int
    head_id: str
    hops: tuple[str, ...]
    sources: tuple[str, ...] = ()
    unserved: bool = False


@dataclass(frozen=True)
class SensingTask:
    reading_id: str
    head_id: str
    member_id: str
    round: int
    offset: Position
    size_bits: float


@dataclass(frozen=True)
class Reading:
    id: str
    head_id: str
    member_id: str = ""
    round: int = 0
    stamp_ns: int = 0
    position: Position = ORIGIN
    size_bits: float = 0.0
    payload: bytes = b""

    @cached_property
    def key(self) -> str:
        """Identifies a reading and all its copies. An id reused for other data gets another key."""
        names = "\0".join([self.head_id, self.member_id, self.id, str(self.stamp_ns), ""])
        return hashlib.sha256(names.encode() + self.payload).hexdigest()[:32]


class Verdict(IntEnum):
    STORED = 0
    FULL = 1
    INVALID = 2


class Acceptance(NamedTuple):
    reading_id: str
    verdict: Verdict
    text: str = ""


class Phase(IntEnum):
    READY = 0
    TAKING_OFF = 1
    FLYING = 2
    COLLECTING = 3
    RETURNING = 4
    LANDING = 5
    UNLOADING = 6
    CHARGING = 7
    FINISHED = 8
    SUSPENDED = 9

    @property
    def in_words(self) -> str:
        return self.name.lower().replace("_", " ")


PARKED = (Phase.READY, Phase.CHARGING, Phase.FINISHED)  # On the ground, and not unloading.


@dataclass(frozen=True)
class UavStatus:
    phase: Phase
    round: int
    plan_id: int = 0
    head_id: str = ""
    collected: tuple[str, ...] = ()
    readings_aboard: int = 0
    hold_until_s: float = 0.0
    newest_plan_id: int = 0
    paused: bool = False
    reason: str = ""

    @classmethod
    def of(cls, message: Any) -> "UavStatus":
        """Take a msg/UavStatus from rclpy, or from a bag, where newer fields may be missing."""
        plain = {f.name: getattr(message, f.name) for f in fields(cls) if hasattr(message, f.name)}
        plain.update(phase=Phase(message.phase), collected=tuple(message.collected))
        return cls(**plain)
