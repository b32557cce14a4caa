"""The page's series for each head: where it is, and what the ground station knows of it."""

import math
from collections.abc import Iterable
from enum import IntEnum

from uav_cluster_collect.mission.link.control import HeadStatus
from uav_cluster_collect.mission.messages import ground
from uav_cluster_collect.mission.poses import MOVED_M, Track
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.view.clock import PageClock
from uav_cluster_collect.view.samples import Sample, Samples
from uav_cluster_collect.view.shapes import significant, xy

# For all heads together, in each kind of series. It keeps the page of a large field small.
SAMPLES_A_SECOND = 50


class Source(IntEnum):
    """Of a head's position. Only the best that has been heard counts, or the head would flicker."""

    PLAN = 0
    STATUS = 1
    POSE = 2


class HeadSeries:
    def __init__(self, scenario: Scenario, samples: Samples, clock: PageClock) -> None:
        self._samples, self._clock = samples, clock
        self._numbers = scenario.numbers()
        self._spacing_s = max(1.0, len(scenario.heads) / SAMPLES_A_SECOND)
        self._sources: dict[str, Source] = {}
        self._collected: set[str] = set()
        self._tracks: dict[str, Track] = {}

    def on_pose(self, head_id: str, at: Point) -> None:
        real_s = self._clock.real_s
        if track := self._tracks.get(head_id):
            track.update(at, real_s)
        else:
            track = self._tracks[head_id] = Track(at, real_s, MOVED_M)
        self.on_place(head_id, track.position(real_s), Source.POSE)

    def settle(self) -> None:
        """Call now and then: a pose that no other follows is believed only after a while."""
        for head_id, track in self._tracks.items():
            before = track.last_said
            if (at := track.position(self._clock.real_s)) != before:
                self.on_place(head_id, at, Source.POSE)

    def on_place(self, head_id: str, at: Point, source: Source) -> None:
        if source >= self._sources.setdefault(head_id, source):
            self._sources[head_id] = source
            self._add("place", head_id, xy(at), self._spacing_s)

    def on_collected(self, head_ids: Iterable[str], round_: int) -> None:
        """Take all that the UAV has collected in this round. A restarted mission has fewer."""
        before, self._collected = self._collected, self._numbers.keys() & head_ids
        for head_id in sorted(before | self._collected):
            self._add("collected", head_id, round_ if head_id in self._collected else None, 0.0)

    def on_status(self, status: HeadStatus) -> None:
        """A change of contact or of route shows at once. Figures may wait their turn."""
        if (head_id := status.head_id) not in self._numbers:
            return
        if status.position and math.isfinite(sum(status.position)):
            self.on_place(head_id, ground(status.position), Source.STATUS)
        contact = [status.state.name.lower(), status.plan_id, self._numbers.get(status.next_hop)]
        self._add("contact", head_id, contact, 0.0)
        heard_s = None
        if math.isfinite(status.heard_ago_s):
            heard_s = round(self._clock.before_s(max(status.heard_ago_s, 0.0)))
        figures = [_known(status.energy_j), _known(status.backlog_bits), heard_s]
        before = self._samples.newest(self._series("figures", head_id))
        is_first_word = before is None or before[2] is None
        self._add("figures", head_id, figures, 0.0 if is_first_word else self._spacing_s)

    def _series(self, kind: str, head_id: str) -> str:
        return f"{kind} {self._numbers[head_id]}"

    def _add(self, kind: str, head_id: str, value: object, spacing_s: float) -> None:
        sample = Sample(self._series(kind, head_id), self._clock.now_s, value)
        self._samples.add_if_changed(sample, spacing_s)


def _known(value: float) -> float | None:
    return significant(value) if math.isfinite(value) else None
