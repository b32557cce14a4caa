"""Messages between the robots of a rehearsal, which may be lost, late or out of order."""

import heapq
import random
from collections.abc import Callable

from uav_cluster_collect.sim.faults import Faults

RESEND_S = 1.0  # Of what DDS keeps for late joiners, and so sends until it has arrived.

Delivery = Callable[[], None]


class Network:
    def __init__(self, faults: Faults, rng: random.Random) -> None:
        self.time_s = 0.0
        self._faults, self._rng = faults, rng
        self._under_way: list[tuple[float, float, str, Delivery]] = []
        self._latched: dict[str, Delivery] = {}  # The newest, by receiver.
        self._due_s: dict[str, float] = {}  # When to send it to each that it has yet to reach.

    def arrives(self) -> bool:
        return self._rng.random() >= self._faults.loss

    def send(self, receiver: str, deliver: Delivery, *, in_order: bool = False) -> None:
        if self.arrives():
            # Most messages come within the step in which they were sent.
            delay_s = 0.0 if in_order else self._faults.delay_s * self._rng.random() ** 4
            entry = self.time_s + delay_s, self._rng.random(), receiver, deliver
            heapq.heappush(self._under_way, entry)

    def latch(self, receiver: str, deliver: Delivery) -> None:
        def once_there() -> None:
            if self._latched[receiver] is once_there:
                self._due_s.pop(receiver, None)
            deliver()

        self._latched[receiver], self._due_s[receiver] = once_there, self.time_s

    def on_restart(self, receiver: str) -> None:
        if receiver in self._latched:
            self._due_s[receiver] = self.time_s

    def deliver(self, until_s: float, down: set[str]) -> bool:
        """Return whether anything has arrived."""
        for receiver, due_s in self._due_s.items():
            if due_s <= self.time_s:
                self._due_s[receiver] = self.time_s + RESEND_S
                self.send(receiver, self._latched[receiver])
        arrived = False
        while self._under_way and self._under_way[0][0] <= until_s:
            _, _, receiver, deliver = heapq.heappop(self._under_way)
            if receiver not in down:
                deliver()
                arrived = True
        return arrived
