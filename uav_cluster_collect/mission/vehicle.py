"""All that a flight needs from an aircraft."""

from typing import Protocol

from uav_cluster_collect.mission.messages import Position


class Vehicle(Protocol):
    """A command holds until the next one."""

    @property
    def position(self) -> Position | None:
        """None while it is unknown."""

    @property
    def landed(self) -> bool: ...

    def fly_to(self, target: Position) -> None:
        """Fly there in a straight line, taking off if need be, and hover."""

    def land(self, at: Position) -> None:
        """Descend to the ground below `at`."""
