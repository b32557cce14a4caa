"""The rounds: what a head asks of its members."""

import math

from uav_cluster_collect.mission.link.backoff import Backoff
from uav_cluster_collect.mission.link.control import MOST_MADE_UP
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Position, SensingTask
from uav_cluster_collect.model.scenario import Head

SENSING_RADIUS_M = 1.5
OLD_TASK_S = 30.0  # At most, between two calls for a reading of an earlier round.
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def member_ids(count: int) -> list[str]:
    return [f"m{number}" for number in range(1, count + 1)]


class Sensing:
    def __init__(self, head: Head, members: int, store: Store) -> None:
        self.members = member_ids(members)
        self._head, self._store = head, store
        self.tasks: dict[str, tuple[SensingTask, Backoff]] = {}  # By reading id, oldest first.
        # A store of the first release has only its route's round.
        self.round: int = store.note("round") or (store.note("route") or {}).get("round", 0)
        rounds = store.note("asked_rounds") or {}
        for reading_id, member in (store.note("asked") or {}).items():
            self._ask(reading_id, member, rounds.get(reading_id, self.round))

    def begin(self, round_: int, plan_id: int) -> None:
        """Ask for this round's readings, and first for those of any that were missed."""
        first = max(min(self.round + 1, round_), round_ - MOST_MADE_UP)
        for reading_id, (task, retry) in list(self.tasks.items()):
            retry.most_s = OLD_TASK_S
            if not round_ - MOST_MADE_UP <= task.round < round_:
                del self.tasks[reading_id]
        self.round = round_
        for each in range(first, round_ + 1):
            for member in self.members:
                # The plan's id keeps readings apart even if the count of rounds starts again.
                self._ask(f"{plan_id}/{each}/{member}", member, each)
        self._save()

    def on_answered(self, reading_id: str) -> None:
        del self.tasks[reading_id]
        self._save()

    @property
    def is_done(self) -> bool:
        """Whether every member has answered for the latest round."""
        return not any(task.round == self.round for task, _ in self.tasks.values())

    def due(self, now_s: float) -> list[SensingTask]:
        return [task for task, retry in self.tasks.values() if retry.fire(now_s)]

    def _ask(self, reading_id: str, member: str, round_: int) -> None:
        """Spread the members on a circle, turned each round so that they sense new ground."""
        count = max(1, len(self.members))
        angle = math.tau * int(member[1:]) / count + round_ * _GOLDEN_ANGLE
        offset = Position(SENSING_RADIUS_M * math.cos(angle), SENSING_RADIUS_M * math.sin(angle))
        bits = self._head.data_bits / count
        task = SensingTask(reading_id, self._head.id, member, round_, offset, bits)
        self.tasks[reading_id] = (
            task,
            Backoff() if round_ == self.round else Backoff(most_s=OLD_TASK_S),
        )

    def _save(self) -> None:
        tasks = [task for task, _ in self.tasks.values()]
        self._store.write_notes(
            round=self.round,
            asked={task.reading_id: task.member_id for task in tasks},
            asked_rounds={task.reading_id: task.round for task in tasks},
        )
