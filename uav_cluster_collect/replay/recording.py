"""Which of a bag's topics are the planner's inputs and outputs, and what they say."""

import logging
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

from uav_cluster_collect.formats.bags.reader import Bag
from uav_cluster_collect.formats.exports.plan_json import VERSION as PLAN_VERSION
from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.clock import stamp_of
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.head.cadence import Cadence
from uav_cluster_collect.mission.link.control import HeadStatus, Logbook
from uav_cluster_collect.mission.messages import Position, UavStatus
from uav_cluster_collect.mission.poses import BadPoseError, Locator
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.pose_source import POSE_TYPES, PoseSource
from uav_cluster_collect.model.scenario import UAV, Scenario
from uav_cluster_collect.model.words import some
from uav_cluster_collect.replay.journal import BATTERY
from uav_cluster_collect.replay.journal import VERSION as JOURNAL_VERSION
from uav_cluster_collect.replay.records import UNREADABLE, PlanRecord, read_document, why_unreadable

log = logging.getLogger(__name__)

# A source is a head's id, UAV, BATTERY or one of these.
CLOCK, STATUS, PLAN, JOURNAL = "<clock>", "<status>", "<plan>", "<journal>"
LOGBOOK = "<logbook>"
REPORT = "<report>"  # Any head's status.
_OTHERS = {
    CLOCK: (topics.CLOCK, "Clock"),
    BATTERY: (topics.UAV_BATTERY, "BatteryState"),
    STATUS: (topics.UAV_STATUS, "UavStatus"),
    LOGBOOK: (topics.UAV_LOGBOOK, "Logbook"),
    PLAN: (topics.PLAN, "String"),
    JOURNAL: (topics.JOURNAL, "String"),
}

Value = float | Position | BatteryReport | UavStatus | HeadStatus | Logbook
Result = TypeVar("Result")


class Heard(NamedTuple):
    time_s: float  # Since the bag's start.
    source: str
    value: Value
    stamp_s: float


class Recording:
    """`renamed` maps our topics to the bag's. Without a `namespace`, the bag's own is found."""

    def __init__(
        self, bag: Bag, scenario: Scenario, renamed: Mapping[str, str], namespace: str | None
    ) -> None:
        self.bag, self.scenario = bag, scenario
        names = topics.Names(head.id for head in scenario.heads)
        self.poses = {UAV: scenario.uav_pose} | {head.id: head.pose for head in scenario.heads}
        usual = {source: names.pose(source) for source in self.poses}
        usual |= {source: topic for source, (topic, _) in _OTHERS.items()}
        namespace = self._own_namespace(renamed, usual) if namespace is None else namespace
        self.namespace = namespace.strip("/")
        # Where a planner on this scenario listens, and where the bag has the same.
        self.ours = usual | {source: p.topic for source, p in self.poses.items() if p.topic}
        self.theirs: dict[str, str] = {}

        unused = {ours.strip("/"): f"/{theirs.strip('/')}" for ours, theirs in renamed.items()}
        for source, topic in self.ours.items():
            aliases = [name.strip("/") for name in (topic, usual[source])]
            if given := next((unused.pop(name) for name in aliases if name in unused), None):
                if given not in bag.topics:
                    raise self.lacks(given)
                self._take(source, given, strict=True)
            elif (own := topics.absolute(topic, self.namespace)) in bag.topics:
                self._take(source, own, strict=source not in (PLAN, STATUS, LOGBOOK))
            elif (plain := topics.absolute(usual[source], self.namespace)) in bag.topics:
                self.poses[source] = PoseSource()  # A simulation has none of the real drivers.
                self._take(source, plain, strict=True)
        statuses = (topics.absolute(names.status(h.id), self.namespace) for h in scenario.heads)
        self._reports = [t for t in statuses if t in bag.topics and self._kind(t) == "HeadStatus"]
        if unused:
            known = some([self.ours[s] for s in (BATTERY, *self.poses)])
            raise InputError(f"{min(unused)} is not a topic of the planner, which reads {known}")

    def lacks(self, what: str, remedy: str = "") -> InputError:
        return fault(self.bag.path, None, f"no {what}{remedy}. {self.bag.contents()}")

    def check_inputs(self, *, needs_battery: bool) -> None:
        """Refuse a bag from which no plan can come, and warn of heads that it says nothing of."""
        remedy = "; name another topic with --topic {}=THEIRS"
        if needs_battery and BATTERY not in self.theirs:
            topic = self.ours[BATTERY]
            raise self.lacks(
                topics.absolute(topic, self.namespace),
                f"{remedy.format(topic)}, or assume one with --charge",
            )
        unheard = [head for head in self.scenario.heads if head.id not in self.theirs]
        if lost := [self.ours[head.id] for head in unheard if not head.position]:
            raise self.lacks(some(lost), remedy.format(lost[0]))
        if unheard:
            missing = some([self.ours[head.id] for head in unheard])
            log.warning(f"no {missing}; using the scenario's positions. {self.bag.contents()}")

    def check_playable(self) -> None:
        """Over DDS, a pose has to be of the type that the planner listens for."""
        for source, pose in self.poses.items():
            topic = self.theirs.get(source)
            if topic and (kind := self._kind(topic)) != pose.type:
                raise InputError(
                    f"{topic} is a {kind}, and the planner listens for a {pose.type}; give that "
                    f"robot's pose the type {kind} in the scenario"
                )

    def seconds(self, time_ns: int) -> float:
        return (time_ns - self.bag.start_ns) / 1e9

    def input_sources(self) -> dict[str, list[str]]:
        """Return the bag's topics that can be played to a planner, each with what it stands for."""
        sources: dict[str, list[str]] = {}
        for source, topic in self.theirs.items():
            if source not in (PLAN, JOURNAL, LOGBOOK):
                sources.setdefault(topic, []).append(source)
        return sources

    def is_latched(self, source: str) -> bool:
        return self.theirs.get(source) in self.bag.latched

    def inputs(
        self, on_holds: Callable[[str, bool], None] = lambda head_id, holds: None
    ) -> Iterator[Heard]:
        """`on_holds` is told whether a head's last pose holds when no more come."""
        cadences = self._cadences(on_holds)
        locators = {source: Locator(self.scenario, pose) for source, pose in self.poses.items()}
        sources, warned = self.input_sources() | {topic: [REPORT] for topic in self._reports}, set()
        if LOGBOOK in self.theirs:
            sources[self.theirs[LOGBOOK]] = [LOGBOOK]
        for topic, time_ns, data in self.bag.messages(sources):
            message = self.bag.decode(topic, data)
            stamp_s = stamp_of(message) if hasattr(message, "header") else 0.0
            for source in sources[topic]:
                if source in cadences:
                    cadences[source].on_pose(message)
                try:
                    yield Heard(
                        self.seconds(time_ns), source, _value(source, message, locators), stamp_s
                    )
                except BadPoseError as error:
                    if topic not in warned:
                        warned.add(topic)
                        log.warning(f"ignoring poses on {topic}: {error}")

    def plans(self) -> list[tuple[float, PlanRecord]]:
        """Return the recorded plans, each once, with its time."""
        found: dict[int, tuple[float, PlanRecord]] = {}
        for time_s, record in self._documents(PLAN, PLAN_VERSION, PlanRecord.from_dict):
            found.setdefault(record.plan_id, (time_s, record))
        return list(found.values())

    def others(self, topic: str, kind: str) -> Iterator[tuple[float, Any]]:
        """Yield the messages of another of our topics with their times, if the bag has it."""
        topic = topics.absolute(topic, self.namespace)
        if topic in self.bag.topics and self._kind(topic) == kind:
            for _, time_ns, data in self.bag.messages([topic]):
                yield self.seconds(time_ns), self.bag.decode(topic, data)

    def journal(self, read: Callable[[dict[str, Any]], Result]) -> Iterator[tuple[float, Result]]:
        """Pass each page to `read`, and yield the page's time and the result."""
        return self._documents(JOURNAL, JOURNAL_VERSION, read)

    def _cadences(self, on_holds: Callable[[str, bool], None]) -> dict[str, Cadence]:
        """A bag does not say when a driver has gone, so only a localiser's is taken to stay."""
        cadences = {}
        for head in (head.id for head in self.scenario.heads if head.id in self.theirs):
            latched = self.is_latched(head)
            if latched or self._kind(self.theirs[head]) == "PoseWithCovarianceStamped":
                cadences[head] = Cadence(partial(on_holds, head))
                cadences[head].on_publishers(True, latched)
        return cadences

    def _documents(
        self, source: str, version: int, read: Callable[[dict[str, Any]], Result]
    ) -> Iterator[tuple[float, Result]]:
        for topic, time_ns, data in self.bag.messages([self.theirs.get(source, "")]):
            text = self.bag.decode(topic, data).data
            try:
                yield self.seconds(time_ns), read(read_document(text, version))
            except UNREADABLE as error:
                cause = why_unreadable(error)
                raise fault(self.bag.path, None, f"cannot read {topic}: {cause}") from None

    def _take(self, source: str, topic: str, *, strict: bool) -> None:
        """Others use the name `plan` too, so unless it is `strict` another type is passed over."""
        kind = self._kind(topic)
        allowed = [_OTHERS[source][1]] if source in _OTHERS else list(POSE_TYPES)
        if kind in allowed:
            self.theirs[source] = topic
        elif strict:
            cause = f"{topic} is a {kind}, and {self.ours[source]} takes {' or '.join(allowed)}"
            raise fault(self.bag.path, None, f"{cause}. {self.bag.contents()}")

    def _kind(self, topic: str) -> str:
        return self.bag.topics[topic].type.rpartition("/")[2]

    def _own_namespace(self, renamed: Mapping[str, str], usual: Mapping[str, str]) -> str:
        """The battery tells best, since any robot may have a pose."""
        for sources in ([BATTERY], [s for s in self.poses if usual[s] not in renamed]):
            endings = [f"/{usual[source]}" for source in sources]
            found = {t.removesuffix(e) for t in self.bag.topics for e in endings if t.endswith(e)}
            if "" in found:
                break
            if len(found) > 1:
                cause = f"it has the namespaces {some(sorted(found))}; pick one with --namespace"
                raise fault(self.bag.path, None, cause)
            if found:
                log.info(f"reading the namespace {min(found)}")
                return min(found)
        return ""


def clock_s(message: Any) -> float:
    return (message.clock.sec * 10**9 + message.clock.nanosec) / 1e9


def _value(source: str, message: Any, locators: Mapping[str, Locator]) -> Value:
    if source == CLOCK:
        return clock_s(message)
    if source == BATTERY:
        return BatteryReport.of(message)
    if source == REPORT:
        return HeadStatus.of(message)
    if source == LOGBOOK:
        return Logbook.of(message)
    if source == STATUS:  # The plans that it counts are another planner's.
        return replace(UavStatus.of(message), newest_plan_id=0)
    return locators[source].locate(message)
