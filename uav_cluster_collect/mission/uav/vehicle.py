"""All that a flight needs from an aircraft."""

from typing import NamedTuple, Protocol

from uav_cluster_collect.mission.messages import Position

VEHICLES = ("setpoint", "twist", "px4", "ardupilot")
POSE_TIMEOUT_S = 1.0  # The least silence after which a pose is stale. A slow stream gets longer.
STALE_POSE = "its pose has gone stale"
DIAGNOSTIC_PREFIX = "objection "  # Goes before an objection's name in the UAV node's diagnostics.


class Objection(NamedTuple):
    """A reason not to take off, found in the settings of the aircraft."""

    name: str  # By which an operator can waive it.
    text: str  # What is wrong, and what to do.


class Extent(NamedTuple):
    """How far a flight goes from where it took off."""

    distance_m: float = 0.0
    height_m: float = 0.0


class Vehicle(Protocol):
    """An aircraft, which takes commands from `engage` until it has landed or is `lost`.

    Each command holds until the next. Heights here, also those of targets, are above the ground
    that the aircraft is over.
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
        """Why the aircraft cannot be engaged now, or empty if it can."""

    @property
    def lost(self) -> str:
        """Why commands no longer go to the aircraft, or empty while they do."""

    @property
    def may_retake(self) -> bool:
        """Whether a `lost` aircraft may be engaged again, since nobody else has taken it."""

    def objections(self, extent: Extent, cells: int) -> list[Objection]:
        """Return what in its settings speaks against a take-off. `cells` is 0 if it is unknown."""

    def fences(self, extent: Extent) -> list[Objection]:
        """Return the objections that come from flying beyond the aircraft's own geofence."""

    def engage(self, *, resuming: bool = False) -> None:
        """Begin to command. When `resuming` a flight, never take the aircraft from a pilot."""

    def fly_to(self, target: Position) -> None:
        """Fly there in a straight line, taking off if need be, and hover."""

    def land(self, at: Position) -> None:
        """Descend to the ground below `at`. If it `may_retake`, this works with no pose."""
