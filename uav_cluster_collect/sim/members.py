"""The member robots: they drive to where they are sent, and sense there."""

import json
import math

from uav_cluster_collect.mission.head.sensing import member_ids
from uav_cluster_collect.mission.messages import Position, Reading, SensingTask
from uav_cluster_collect.sim.body import Body

SPEED_MPS = 1.0


class Members:
    def __init__(self, heads: dict[str, Position], per_head: int) -> None:
        self._heads = heads
        self.bodies = {
            (head, member): Body(at, at, SPEED_MPS)
            for head, at in heads.items()
            for member in member_ids(per_head)
        }
        self._jobs: dict[tuple[str, str], dict[str, SensingTask]] = {}  # In order, by reading id.
        self.taken: dict[tuple[str, str], Reading] = {}  # By head and reading id.
        self._last_round = dict.fromkeys(self.bodies, 0)

    @property
    def rounds_sensed(self) -> int:
        return min(self._last_round.values(), default=0)

    def assign(self, task: SensingTask) -> Reading | None:
        """A task that was done before gets its reading again."""
        member = task.head_id, task.member_id
        if (task.head_id, task.reading_id) not in self.taken and member in self.bodies:
            self._jobs.setdefault(member, {})[task.reading_id] = task
        return self.taken.get((task.head_id, task.reading_id))

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def advance(self, step_s: float, now_ns: int) -> list[Reading]:
        """Return the readings taken in this step."""
        readings = []
        for member, jobs in list(self._jobs.items()):
            task, body = next(iter(jobs.values())), self.bodies[member]
            head = self._heads[task.head_id]
            body.target = Position(head.x_m + task.offset.x_m, head.y_m + task.offset.y_m, head.z_m)
            body.advance(step_s)
            if body.position == body.target:
                readings.append(_sense(task, body.position, now_ns))
                self.taken[task.head_id, task.reading_id] = readings[-1]
                self._last_round[member] = max(self._last_round[member], task.round)
                del jobs[task.reading_id]
                if not jobs:
                    del self._jobs[member]
        return readings


def _sense(task: SensingTask, at: Position, now_ns: int) -> Reading:
    temperature_c = 18 + 4 * math.sin(at.x_m / 23) * math.cos(at.y_m / 31)
    return Reading(
        id=task.reading_id,
        head_id=task.head_id,
        member_id=task.member_id,
        round=task.round,
        stamp_ns=now_ns,
        position=at,
        size_bits=task.size_bits,
        payload=json.dumps({"temperature_c": round(temperature_c, 2)}).encode(),
    )
