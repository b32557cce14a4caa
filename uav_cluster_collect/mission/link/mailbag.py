"""Orders or reports on their way over one hop."""

import random
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from typing import Generic, TypeVar

from uav_cluster_collect.mission.link.backoff import Backoff
from uav_cluster_collect.mission.link.control import Control, Order, Report, Say, way_to

BUNDLE = 64  # Letters, which are orders or reports, on the air at once.
QUICK_TRIES, MOST_WAIT_S = 8, 30.0

Letter = TypeVar("Letter", Order, Report)


class Mailbag(Generic[Letter]):
    """Sends one bundle until it is acknowledged, and then the next.

    A head's newer letter replaces its older one, so a bag never outgrows the field.
    """

    def __init__(self, sender: str) -> None:
        self.retry = Backoff(1.0, QUICK_TRIES, MOST_WAIT_S)
        self._sender = sender
        self._newest: dict[str, Letter] = {}
        self._waiting: dict[str, None] = {}
        self._on_air: dict[str, Letter] = {}
        # A receipt from before a restart must not fit the first bundle after it.
        self._number = random.getrandbits(16)

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def put(self, letters: Iterable[Letter]) -> None:
        for letter in letters:
            old = self._newest.get(letter.head_id)
            # Once the old one has gone, even a lower rank may be news: a store can be replaced.
            is_waiting = letter.head_id in self._waiting
            if not old or letter.rank > old.rank or (letter.rank < old.rank and not is_waiting):
                self._newest[letter.head_id], self._waiting[letter.head_id] = letter, None

    def hurry(self) -> None:
        """Send at once, and begin the repeats anew."""
        self.retry = Backoff(1.0, QUICK_TRIES, MOST_WAIT_S)

    def on_receipt(self, number: int) -> None:
        if number == self._number and self._on_air:
            for head_id, letter in self._on_air.items():
                if self._newest[head_id] is letter:
                    del self._waiting[head_id]
            self._on_air = {}
            self.hurry()

    def _due(self, now_s: float) -> list[Letter]:
        if not (self._waiting and self.retry.fire(now_s)):
            return []
        bundle = {head_id: self._newest[head_id] for head_id in islice(self._waiting, BUNDLE)}
        if bundle != self._on_air:
            self._on_air, self._number = bundle, (self._number + 1) % 2**16
        return list(bundle.values())


class OrderBag(Mailbag[Order]):
    def send(self, receiver: str, now_s: float) -> list[Control]:
        """With each order go those of the heads on its way, by which the relays steer it."""
        due = self._due(now_s)
        orders = {way.head_id: way for o in due for way in way_to(o.head_id, self._newest)}
        bundle = Control(Say.ORDERS, self._sender, receiver, self._number, tuple(orders.values()))
        return [bundle] if due else []


class ReportBag(Mailbag[Report]):
    def send(self, receiver: str, now_s: float) -> list[Control]:
        due = tuple(replace(r, hops=min(r.hops + 1, 2**16 - 1)) for r in self._due(now_s))
        return [Control(Say.REPORTS, self._sender, receiver, self._number, (), due)] if due else []
