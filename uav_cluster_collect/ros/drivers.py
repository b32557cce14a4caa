"""Hearing a driver's topic, whatever its quality of service.

No one subscription both matches every publisher and gets what a latched one has kept from before.
So each topic has one that matches all, and a second only once a latched publisher has gone quiet.
"""

from collections import deque
from collections.abc import Callable
from typing import Any, NamedTuple

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from uav_cluster_collect.ros import qos

LOOK_S = 0.25  # Between two calls of `Drivers.look`.
MOST_LOOKS = 100  # Topics in one call, since each look goes through the whole graph.
EXAMINE_EVERY = 20  # Looks. One publisher may have taken another's place, and left the count as is.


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
        self._listeners: deque[_Listener] = deque()

    def listen(self, topic: DriverTopic) -> None:
        self._listeners.append(_Listener(self._node, topic))

    def look(self) -> None:
        for _ in range(min(len(self._listeners), MOST_LOOKS)):
            self._listeners[0].look()
            self._listeners.rotate(-1)


class _Listener:
    def __init__(self, node: Node, topic: DriverTopic) -> None:
        self._node, self._topic = node, topic
        self._name = node.resolve_topic_name(topic.name)
        self._last: Any = None  # That was passed on.
        self._kept: Any = None
        self._is_quiet = True  # Since the last look.
        self._publishers = self._looks = 0
        self._all_latched = False
        self._asked: set[ReliabilityPolicy] = set()
        node.create_subscription(
            topic.kind, topic.name, self._on_live, topic.profile, raw=topic.raw
        )

    def look(self) -> None:
        """Waiting for quiet lets a history arrive whole, and a live message before its copy."""
        if self._is_quiet:
            count = self._node.count_publishers(self._name)
            if count != self._publishers or self._looks % EXAMINE_EVERY == 0:
                self._examine_publishers()
            self._publishers, self._looks = count, self._looks + 1
            if self._kept is not None:
                self._pass_on_kept()
        self._is_quiet = True

    def _on_live(self, message: Any) -> None:
        self._last, self._kept, self._is_quiet = message, None, False
        self._topic.on_live(message)

    def _on_kept(self, message: Any) -> None:
        self._kept, self._is_quiet = message, False

    def _pass_on_kept(self) -> None:
        kept, self._kept = self._kept, None
        # What a volatile publisher has said live is the newer. A message with a NaN equals no
        # other, and so their texts are compared.
        if self._last is None or (self._all_latched and repr(kept) != repr(self._last)):
            self._last = kept
            self._topic.on_kept(kept)

    def _examine_publishers(self) -> None:
        topic = self._topic
        offered = [end.qos_profile for end in self._node.get_publishers_info_by_topic(self._name)]
        latched = [each for each in offered if each.durability == DurabilityPolicy.TRANSIENT_LOCAL]
        self._all_latched = len(latched) == len(offered)
        topic.on_publishers(bool(offered), bool(latched))
        for reliability in {each.reliability for each in latched} - self._asked:
            self._asked.add(reliability)
            is_reliable = reliability == ReliabilityPolicy.RELIABLE
            self._node.create_subscription(
                topic.kind,
                topic.name,
                self._on_kept,
                qos.LATCHED if is_reliable else qos.LATCHED_BEST_EFFORT,
                raw=topic.raw,
                # It is no fault that a volatile publisher beside the latched one does not match.
                event_callbacks=qos.unwatched_subscription(),
            )
