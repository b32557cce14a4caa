"""What the planner knows of the heads: where each is, and whether it is still heard."""

import math
from dataclasses import replace

from uav_cluster_collect.mission.messages import Position, ground
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.mission.poses import Track
from uav_cluster_collect.model.scenario import Head, Scenario

GRACE_S = 2.0  # How long a live pose may take to come, before the scenario's is used.


class HeadWatch:
    """Times are on the patient clock."""

    def __init__(self, scenario: Scenario, settings: PlannerSettings) -> None:
        self._heads, self._settings = list(scenario.heads), settings  # Each where it last was.
        self._tracks: dict[str, Track] = {}
        self._waiting_since_s = math.inf

    def on_pose(self, head_id: str, at: Position, now_s: float) -> None:
        if head_id in self._tracks:
            self._tracks[head_id].update(ground(at), now_s)
        else:
            self._tracks[head_id] = Track(ground(at), now_s, self._settings.moved_m)

    def start_waiting(self, now_s: float) -> None:
        """Call whenever the poses are all that a plan lacks. The earliest call counts."""
        self._waiting_since_s = min(self._waiting_since_s, now_s)

    def unheard(self) -> list[str]:
        return [head.id for head in self._heads if head.id not in self._tracks]

    def awaited(self, now_s: float) -> list[str]:
        """Return the heads whose first poses are still worth waiting for."""
        waited_s = now_s - self._waiting_since_s
        if waited_s < GRACE_S:
            return self.unheard()
        any_placed = any(head.position or head.id in self._tracks for head in self._heads)
        if any_placed and 0 < self._settings.pose_wait_s <= waited_s:
            return []
        return [head.id for head in self._heads if not (head.position or head.id in self._tracks)]

    def live(self, now_s: float) -> tuple[Head, ...]:
        """Return the heads to plan for, each where it now is."""
        timeout_s, heads = self._settings.head_timeout_s or math.inf, []
        for index, head in enumerate(self._heads):
            track = self._tracks.get(head.id)
            if track and track.age_s(now_s) <= timeout_s:
                if (at := track.position(now_s)) != head.position:
                    self._heads[index] = replace(head, position=at)
                heads.append(self._heads[index])
            elif not track and head.position:
                heads.append(head)
        return tuple(heads)

    def absent(self, live: tuple[Head, ...]) -> tuple[str, ...]:
        ids = {head.id for head in live}
        return tuple(head.id for head in self._heads if head.id not in ids)
