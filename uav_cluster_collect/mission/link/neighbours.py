"""Which neighbours answer.

Nothing is broadcast. A head sends a regular sign of life, a beat, to its uplink alone. A robot asks
after a neighbour only if a beat or a receipt fails to come. So the cost for one head does not grow
with the field.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from uav_cluster_collect.mission.link.backoff import Backoff
from uav_cluster_collect.mission.link.control import LEAST_TRIES

# These three are in shares of the timeout.
BEAT_SHARE = 0.8  # Between two beats.
ASK_SHARE = 0.85  # A child whose beat has not come by now is asked.
DOUBT_SHARE = 0.5  # After this silence a neighbour is doubted, and data goes to a spare.
RECEIPT_S = 1.5  # After this, a receipt is overdue.
ASK_S, MOST_ASK_S = 0.15, 30.0


@dataclass
class _Link:
    heard_s: float = -math.inf
    awaited_s: float = math.inf  # Since when a word from it is due.
    ask_s: float = math.inf  # From when to ask for one.
    asking: Backoff | None = None


class Neighbours:
    """A neighbour is given up only after both a timeout and a number of unanswered questions.

    So neither a lossy link nor a stall of our own makes a live one seem dead.
    """

    def __init__(self) -> None:
        self._timeout_s, self._tries = 0.0, LEAST_TRIES
        self._links: dict[str, _Link] = defaultdict(_Link)
        self._children: set[str] = set()
        self.doubted: set[str] = set()
        self.unanswered: set[str] = set()  # Given up, but still asked now and then.

    def watch(self, children: Iterable[str], timeout_s: float, tries: int, now_s: float) -> None:
        self._timeout_s, self._tries = timeout_s, tries
        before, self._children = self._children, set(children)
        for name in before - self._children - self.doubted:
            self._links[name] = _Link(self._links[name].heard_s)
        for name in sorted(self._children - before):
            self.expect(name, now_s)

    def on_word(self, name: str, now_s: float) -> None:
        self._links[name] = _Link(now_s)
        if name in self._children:
            self._links[name] = _Link(now_s, now_s, now_s + ASK_SHARE * self._timeout_s)
        self.doubted.discard(name)
        self.unanswered.discard(name)

    def expect(self, name: str, now_s: float) -> None:
        """Note that this neighbour has been sent something that calls for an answer."""
        link = self._links[name]
        link.awaited_s, link.ask_s = min(link.awaited_s, now_s), min(link.ask_s, now_s + RECEIPT_S)

    def to_ask(self, now_s: float) -> list[str]:
        """Return those to ask now, and give up those that have been asked in vain."""
        due = []
        for name, link in self._links.items():
            if now_s < link.ask_s or not self._timeout_s:
                continue
            link.asking = asking = link.asking or Backoff(ASK_S, self._tries, MOST_ASK_S)
            if asking.fired > self._tries:
                if now_s - link.awaited_s >= DOUBT_SHARE * self._timeout_s:
                    self.doubted.add(name)
                if now_s - link.awaited_s >= self._timeout_s:
                    self.unanswered.add(name)
            if asking.fire(now_s):
                due.append(name)
        return due

    def answering(self, others: Iterable[str], now_s: float) -> list[str]:
        """Return the children, and those of `others`, that have been heard and are not in doubt."""
        since_s = now_s - self._timeout_s if self._timeout_s else -math.inf
        return [
            name
            for name in sorted(self._children.union(others) - self.doubted)
            if name in self._links
            and self._links[name].heard_s > (since_s if name in self._children else -math.inf)
        ]
