"""What the planner knows of the heads: where each is, and whether anything of it is heard."""

import math
from dataclasses import replace

from uav_cluster_collect.mission.link.control import Contact, HeadStatus
from uav_cluster_collect.mission.messages import Position, ground
from uav_cluster_collect.mission.planner.own_frames import OwnFrames
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.mission.poses import Track
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import FUSION_CENTER, Head, Scenario

GRACE_S = 2.0  # How long a live pose or a report may take to come, before a plan does without.
# A silent head may only be cut off, so it may get a visit once in so many rounds: if the radio's
# range is limited, and if the scenario says that it is not.
TRY_EVERY, UNLIMITED_TRY_EVERY = 3, 10
REPORT_S = 15.0  # Within this, a head that has parked has reported where.


class HeadWatch:
    """Times are on the patient clock."""

    def __init__(self, scenario: Scenario, settings: PlannerSettings) -> None:
        self.statuses: dict[str, HeadStatus] = {}
        self.own_frames = OwnFrames(scenario)
        self._scenario, self._settings = scenario, settings
        self._timeout_s = settings.head_timeout_s or math.inf
        self._heads = {head.id: head for head in scenario.heads}  # Each where it last was.
        self._given = {head.id: head.position for head in scenario.heads}
        self._tracks: dict[str, Track] = {}  # Of the heads whose poses come to us directly.
        self._reported: set[str] = set()  # The heads that have told their places.
        self._holding: set[str] = set()  # Those whose last poses hold, however old.
        self._answered: set[str] = set()  # Those that are known to run a node of ours.
        self._waiting_since_s = math.inf

    def on_pose(self, head_id: str, at: Position, now_s: float) -> None:
        if not (place := self._believed(head_id, ground(at))):
            return
        if head_id in self._tracks:
            self._tracks[head_id].update(place, now_s)
        else:
            self._tracks[head_id] = Track(place, now_s, self._settings.moved_m)

    def on_holds(self, head_id: str, holds: bool) -> None:
        if holds:
            self._holding.add(head_id)
        else:
            self._holding.discard(head_id)

    def on_status(self, status: HeadStatus, now_s: float) -> None:
        name, track = status.head_id, self._tracks.get(status.head_id)
        if name not in self._heads:
            return
        self.statuses[name] = status
        if status.hops or status.state == Contact.ANSWERS:
            self._answered.add(name)
        # A head that runs no node of ours answers nothing, and its poses show that it is in range.
        is_foreign = not status.hops and track and self._is_posed(name, track, now_s)
        cut_from = () if is_foreign else status.unanswered
        self._heads[name] = replace(self._heads[name], cut_from=cut_from)
        if track and self._has_outlived(status, track, now_s):
            del self._tracks[name]
        told = status.position and ground(status.position)
        if not told or name in self._tracks or not self._scenario.covers(told):
            return
        if at := self._believed(name, told):
            self._reported.add(name)
            was_at = self._heads[name].position
            if not was_at or was_at.distance_m(at) > self._settings.moved_m:
                self._heads[name] = replace(self._heads[name], position=at)

    def start_waiting(self, now_s: float) -> None:
        """Call whenever the poses are all that a plan lacks. The earliest call counts."""
        self._waiting_since_s = min(self._waiting_since_s, now_s)

    def unheard(self) -> list[str]:
        return [
            name for name in self._heads if not (name in self._tracks or name in self._reported)
        ]

    def awaited(self, now_s: float) -> list[str]:
        """Return the heads whose first poses are still worth waiting for."""
        waited_s = now_s - self._waiting_since_s
        if waited_s < GRACE_S:
            return self.unheard()
        unplaced = [name for name in self.unheard() if not self._heads[name].position]
        if len(unplaced) < len(self._heads) and 0 < self._settings.pose_wait_s <= waited_s:
            return []
        return unplaced

    def reports_are_coming(self, now_s: float) -> bool:
        if now_s - self._waiting_since_s >= GRACE_S:
            return False
        states = {status.state for status in self.statuses.values()}
        may_answer = Contact.ANSWERS in states or self._scenario.radio.is_limited
        return may_answer and Contact.UNKNOWN in states

    def places(self) -> dict[str, Point]:
        """Return where each head was last seen, silent or not."""
        last = {name: track.last_said for name, track in self._tracks.items()}
        return {name: at for name, h in self._heads.items() if (at := last.get(name, h.position))}

    def live(self, now_s: float, round_: int) -> tuple[Head, ...]:
        """Return the heads to plan for, each where it now is. A silent one is tried at times."""
        is_limited = self._scenario.radio.is_limited
        is_due = round_ % (TRY_EVERY if is_limited else UNLIMITED_TRY_EVERY) == 0
        heads = []
        for name in self._heads:
            is_alive, head = self._is_alive(name, now_s), self._heads[name]
            if head.position and is_alive:
                heads.append(head)
            elif head.position and is_due and (is_limited or self._state(name) == Contact.SILENT):
                heads.append(replace(head, required=False, cut_from=self._around(name)))
        return tuple(heads)

    def is_silent(self, head_id: str, now_s: float) -> bool:
        return not self._is_alive(head_id, now_s)

    def absent(self, live: tuple[Head, ...]) -> tuple[str, ...]:
        ids = {head.id for head in live}
        return tuple(name for name in self._heads if name not in ids)

    def _believed(self, name: str, at: Point) -> Point | None:
        """Return the place to use: the scenario's, if any, for a robot with a frame of its own."""
        for other in self.own_frames.on_place(name, at):
            given, track = self._given[other], self._tracks.pop(other, None)
            self._heads[other] = replace(self._heads[other], position=given)
            if not given:
                self._reported.discard(other)
            elif track:
                self._tracks[other] = Track(given, track.heard_s, self._settings.moved_m)
        return self._given[name] if name in self.own_frames.refused else at

    def _is_posed(self, name: str, track: Track, now_s: float) -> bool:
        """Whether a head's poses show that it is alive.

        An old pose that still holds does so too, unless the head used to answer and has stopped.
        """
        if track.age_s(now_s) <= self._timeout_s:
            return True
        has_died = name in self._answered and self._state(name) == Contact.SILENT
        return name in self._holding and not has_died

    def _has_outlived(self, status: HeadStatus, track: Track, now_s: float) -> bool:
        """Whether a head was heard so long after its last pose that only its reports count."""
        after_s = track.age_s(now_s) - status.heard_ago_s
        if status.head_id in self._holding:
            return status.position is not None and after_s > REPORT_S
        return after_s > self._timeout_s

    def _state(self, name: str) -> Contact:
        return self.statuses[name].state if name in self.statuses else Contact.UNKNOWN

    def _is_alive(self, name: str, now_s: float) -> bool:
        """Whether a head shows any sign of life. This also brings its place up to date."""
        track, state = self._tracks.get(name), self._state(name)
        if not track:
            return state != Contact.SILENT or not self._settings.head_timeout_s
        if self._is_posed(name, track, now_s):
            at = track.position(now_s, holds=name in self._holding)
            if at != self._heads[name].position:
                self._heads[name] = replace(self._heads[name], position=at)
            return True
        if state == Contact.ANSWERS and track.age_s(now_s) > 2 * self._timeout_s:
            del self._tracks[name]
        return state == Contact.ANSWERS

    def _around(self, name: str) -> tuple[str, ...]:
        """Return the robots within radio range of this head."""
        places = {other: head.position for other, head in self._heads.items()}
        here, reaches = places.pop(name), self._scenario.radio.reaches
        places[FUSION_CENTER] = self._scenario.fusion_center
        return tuple(
            other for other, at in places.items() if here and at and reaches(here.distance_m(at))
        )
