"""Hearing a driver's topic, whatever its quality of service.

No one subscription both matches every publisher and gets what a latched one has kept from before.
So each topic has one that matches all, and a second only once a latched publisher has gone quiet.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from uav_cluster_collect.ros import qos

LOOK_S = 0.25  # Between two calls of `Drivers.look`.
# Each query goes through the whole ROS graph, so one look makes at most MOST_QUERIES. The first
# looks of a new node may make more.
MOST_QUERIES, MOST_FIRST_QUERIES, FIRST_LOOKS = 10, 100, 40
# Once in so many queries, the publishers are examined even if their count is the same: one may have
# taken another's place.
EXAMINE_EVERY = 20


class DriverTopic(NamedTuple):
    kind: Any
    name: str
    on_live: Callable[[Any], None]
    # Takes the newest message of a latched publisher, unless it came live. It may be of any age.
    on_kept: Callable[[Any], None]
    # Takes whether a quiet topic has a publisher, and whether one of those is latched.
    on_publishers: Callable[[bool, bool], None] = lambda present, latched: None
    profile: QoSProfile = qos.FROM_DRIVER
    raw: bool = False


class Drivers:
    """Call `look` every `LOOK_S`."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._listeners: list[_Listener] = []
        self._looks = 0

    def listen(self, topic: DriverTopic) -> None:
        self._listeners.append(_Listener(self._node, topic))

    def look(self) -> None:
        self._looks += 1
        most = MOST_QUERIES if self._looks > FIRST_LOOKS else MOST_FIRST_QUERIES
        quiet = [listener for listener in self._listeners if listener.is_quiet]
        for listener in sorted(quiet, key=lambda listener: listener.queried_in)[:most]:
            listener.queried_in = self._looks
            listener.query_the_graph()
        # Waiting for quiet lets a history arrive whole, and a live message before its copy.
        for listener in quiet:
            listener.pass_on_kept()
        for listener in self._listeners:
            listener.is_quiet = True


class _Listener:
    def __init__(self, node: Node, topic: DriverTopic) -> None:
        self.is_quiet = True  # Since the last look.
        self.queried_in = 0  # The number of the look that last queried the graph for this topic.
        self._node, self._topic = node, topic
        self._name = node.resolve_topic_name(topic.name)
        self._last: Any = None  # The last message that was passed on.
        self._kept: Any = None  # A latched message that is yet to be passed on.
        self._publishers = self._queries = 0
        self._all_latched = self._hears_kept = False
        node.create_subscription(
            topic.kind, topic.name, self._on_live, topic.profile, raw=topic.raw
        )

    def query_the_graph(self) -> None:
        count = self._node.count_publishers(self._name)
        if count != self._publishers or self._queries % EXAMINE_EVERY == 0:
            self._examine_publishers()
        self._publishers, self._queries = count, self._queries + 1

    def pass_on_kept(self) -> None:
        kept, self._kept = self._kept, None
        if kept is None:
            return
        # What a volatile publisher has said live is the newer. A message with a NaN equals no
        # other, and so their texts are compared.
        if self._last is None or (self._all_latched and repr(kept) != repr(self._last)):
            self._last = kept
            self._topic.on_kept(kept)

    def _on_live(self, message: Any) -> None:
        self._last, self._kept, self.is_quiet = message, None, False
        self._topic.on_live(message)

    def _on_kept(self, message: Any) -> None:
        self._kept, self.is_quiet = message, False

    def _examine_publishers(self) -> None:
        topic = self._topic
        offered = [end.qos_profile for end in self._node.get_publishers_info_by_topic(self._name)]
        latched = [each for each in offered if each.durability == DurabilityPolicy.TRANSIENT_LOCAL]
        self._all_latched = len(latched) == len(offered)
        topic.on_publishers(bool(offered), bool(latched))
        # Fast DDS sends a late joiner nothing from a best-effort publisher.
        has_kept = any(each.reliability == ReliabilityPolicy.RELIABLE for each in latched)
        if has_kept and not self._hears_kept:
            self._hears_kept = True
            self._node.create_subscription(
                topic.kind,
                topic.name,
                self._on_kept,
                qos.LATCHED,
                raw=topic.raw,
                # It is no fault that a volatile publisher beside the latched one does not match.
                event_callbacks=qos.unwatched_subscription(),
            )
