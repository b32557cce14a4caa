"""All that a flight needs from an aircraft."""

from typing import NamedTuple, Protocol

from uav_cluster_collect.mission.messages import Position

VEHICLES = ("setpoint", "twist", "px4", "ardupilot")
POSE_TIMEOUT_S = 1.0  # At least.
DIAGNOSTIC_PREFIX = "objection "  # Before the name of one, in the UAV node's diagnostics.


class Objection(NamedTuple):
    name: str  # By which an operator can waive it.
    text: str  # What is wrong, and what to do.


class Extent(NamedTuple):
    """How far a flight goes from where it took off."""

    distance_m: float = 0.0
    height_m: float = 0.0


class Vehicle(Protocol):
    """It takes commands from `engage` until it has landed or is `lost`. Each holds to the next.

    Heights here, also those of targets, are above the ground that the aircraft is over.
    """

    @property
    def position(self) -> Position | None:
        """None until it is known."""

    @property
    def stamp_s(self) -> float:
        """Of the pose that gave `position`, or 0 if it has none."""

    @property
    def landed(self) -> bool: ...

    @property
    def refusal(self) -> str:
        """Why it cannot be engaged now, if it cannot."""

    @property
    def lost(self) -> str:
        """Why it has stopped commanding, if it has."""

    @property
    def may_retake(self) -> bool:
        """Whether, though it is `lost`, nobody else has taken the aircraft."""

    def objections(self, extent: Extent, cells: int) -> list[Objection]:
        """Return what in its settings speaks against a take-off. `cells` is 0 if it is unknown."""

    def fences(self, extent: Extent) -> list[Objection]:
        """Return those of its objections that come from going so far."""

    def engage(self, *, resuming: bool = False) -> None:
        """When `resuming` after a restart, it must not take the aircraft from a pilot."""

    def fly_to(self, target: Position) -> None:
        """Fly there in a straight line, taking off if need be, and hover."""

    def land(self, at: Position) -> None:
        """Descend to the ground below `at`. If it `may_retake`, this works with no pose."""
