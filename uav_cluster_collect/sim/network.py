"""Messages between the robots of a rehearsal, which may be lost, late or out of order."""

import heapq
import random
from collections.abc import Callable
from typing import NamedTuple

from uav_cluster_collect.sim.faults import Faults

RESEND_S = 1.0  # As in DDS, a latched message is sent again until it has arrived.

Delivery = Callable[[], None]


class _Link(NamedTuple):
    robot: str
    topic: str
    receiver: str


class Network:
    """`in_range` says whether a robot now hears the ground station."""

    def __init__(self, faults: Faults, rng: random.Random, in_range: Callable[[str], bool]) -> None:
        self.time_s = 0.0
        self._faults, self._rng, self._in_range = faults, rng, in_range
        self._under_way: list[tuple[float, float, str, Delivery]] = []
        self._latched: dict[_Link, Delivery] = {}  # The newest.
        self._due_s: dict[_Link, float] = {}  # When to send each that has yet to arrive.

    def arrives(self) -> bool:
        return self._rng.random() >= self._faults.loss

    def send(self, receiver: str, deliver: Delivery, *, in_order: bool = False) -> None:
        if self.arrives():
            # Most messages come within the step in which they were sent.
            delay_s = 0.0 if in_order else self._faults.delay_s * self._rng.random() ** 4
            entry = self.time_s + delay_s, self._rng.random(), receiver, deliver
            heapq.heappush(self._under_way, entry)

    def latch(self, robot: str, topic: str, deliver: Delivery, receiver: str = "") -> None:
        """Send on a latched topic between the ground station and `robot`, by default to `robot`."""
        link = _Link(robot, topic, receiver or robot)

        def once_there() -> None:
            if self._latched[link] is once_there:
                self._due_s.pop(link, None)
            deliver()

        self._latched[link], self._due_s[link] = once_there, self.time_s

    def on_restart(self, receiver: str) -> None:
        self._due_s |= {link: self.time_s for link in self._latched if link.receiver == receiver}

    def deliver(self, until_s: float, down: set[str]) -> set[str]:
        """Deliver what is due, and return the receivers that got anything."""
        for link, due_s in self._due_s.items():
            if due_s <= self.time_s:
                self._due_s[link] = self.time_s + RESEND_S
                if self._in_range(link.robot):
                    self.send(link.receiver, self._latched[link])
        arrived = set()
        while self._under_way and self._under_way[0][0] <= until_s:
            _, _, receiver, deliver = heapq.heappop(self._under_way)
            if receiver not in down:
                deliver()
                arrived.add(receiver)
        return arrived
