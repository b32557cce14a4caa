"""What all our nodes share: the scenario, the time, stores, poses and diagnostics."""

import fcntl
import importlib
import math
import os
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.clock import Clock, ClockType
from rclpy.qos import QoSProfile
from std_msgs.msg import Header
from std_srvs.srv import Trigger

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.clock import Now, PatientClock
from uav_cluster_collect.mission.head.cadence import Cadence
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.mission.poses import BadPoseError, Locator
from uav_cluster_collect.model.errors import InputError, RefusedError
from uav_cluster_collect.model.pose_source import FRAME, POSE_TYPES, PoseSource
from uav_cluster_collect.model.scenario import Head, Scenario
from uav_cluster_collect.ros import qos
from uav_cluster_collect.ros.drivers import LOOK_S, Drivers, DriverTopic
from uav_cluster_collect.ros.parameters import ParameterNode

MAX_BATCH = 100  # Messages in one call of a `subscribe_batches` callback.
# rclpy watches each topic for a QoS that does not match, at several times the cost of the topic
# itself. So only this many of a node's topics are watched. `uav-collect doctor` still finds a
# mismatch on the others.
MOST_WATCHED_TOPICS = 40
CLOCK_WAIT_S = 10.0  # A simulator takes a while to start.
WARN_EVERY_S = 10.0
WARN_FOR_S = 3.0  # How long a warning shows in the diagnostics.


def pose_type(source: PoseSource) -> Any:
    return getattr(importlib.import_module(f"{POSE_TYPES[source.type]}.msg"), source.type)


def type_name(kind: Any) -> str:
    return f"{kind.__module__.partition('.')[0]}/msg/{kind.__name__}"


class MissionNode(ParameterNode):
    def __init__(self, name: str, load: Callable[[str], Scenario] = load_scenario) -> None:
        self._topic_count = 0
        super().__init__(name)
        self._steady_clock = Clock(clock_type=ClockType.STEADY_TIME)
        self._patient_clock = PatientClock()
        self._made_s = time.monotonic()
        self._logged_s: dict[str, float] = {}
        self._warnings: dict[str, tuple[float, str]] = {}
        self._stores: dict[str, Store] = {}
        self._open = ExitStack()
        file = self.text_parameter("scenario", "", "The scenario file, or a bundled one's name")
        if not file:
            raise InputError("the parameter scenario is not set: --ros-args -p scenario:=FILE")
        self.scenario = load(file)
        self.names = topics.Names(head.id for head in self.scenario.heads)
        self._diagnostics_out = self.create_publisher(
            DiagnosticArray, topics.DIAGNOSTICS, qos.STREAM
        )
        self.every(1.0, self._diagnose)

    def close(self) -> None:
        self._open.close()

    def create_publisher(self, *arguments: Any, **options: Any) -> Any:
        watch = self._watch(qos.unwatched_publisher)
        return super().create_publisher(*arguments, **watch | options)

    def create_subscription(self, *arguments: Any, **options: Any) -> Any:
        watch = self._watch(qos.unwatched_subscription)
        return super().create_subscription(*arguments, **watch | options)

    def _watch(self, unwatched: Callable[[], Any]) -> dict[str, Any]:
        self._topic_count += 1
        is_watched = self._topic_count <= MOST_WATCHED_TOPICS
        return {} if is_watched else {"event_callbacks": unwatched()}

    def health(self) -> tuple[str, dict[str, object]]:
        """Return what the node is doing, and some figures, for its diagnostics."""
        return "running", {}

    def now(self) -> Now:
        return self._patient_clock.read(self.get_clock().now().nanoseconds / 1e9, time.monotonic())

    def on_change(self) -> None:
        """Call when a pose or a charge has changed, so that a clock that has failed is noticed."""
        self.now()
        self._patient_clock.on_change(time.monotonic())

    def header(self) -> Header:
        return Header(stamp=self.get_clock().now().to_msg(), frame_id=FRAME)

    def every(self, period_s: float, callback: Callable[[], None]) -> None:
        """Call back in real time, whether or not a simulated clock runs."""
        self.create_timer(period_s, callback, clock=self._steady_clock)

    def warn_throttled(self, subject: str, text: str, every_s: float = WARN_EVERY_S) -> None:
        """Log a warning at most once in `every_s` for each subject, and show it in diagnostics."""
        self._warnings[subject] = time.monotonic(), text
        if time.monotonic() - self._logged_s.get(subject, -math.inf) >= every_s:
            self._logged_s[subject] = time.monotonic()
            self.get_logger().warning(text)

    def serve(self, name: str, command: Callable[[], None]) -> None:
        """Offer a command as a Trigger service. A `RefusedError` becomes the failure's message."""

        def on_call(_: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
            try:
                command()
                response.success = True
            except RefusedError as error:
                response.message = str(error)
            return response

        self.create_service(Trigger, name, on_call)

    def subscribe_batches(
        self,
        kind: Any,
        topic: str,
        callback: Callable[[list[Any]], None],
        profile: QoSProfile = qos.EVENTS,
    ) -> None:
        """Pass on all the messages that are waiting, together.

        rclpy looks over every subscription before each callback, which with many heads in one
        process would cost more than the message does.
        """

        def on_message(first: object) -> None:
            batch = [first]
            with subscription.handle:
                while len(batch) < MAX_BATCH and (
                    taken := subscription.handle.take_message(kind, False)
                ):
                    batch.append(taken[0])
            callback(batch)

        subscription = self.create_subscription(kind, topic, on_message, profile)

    @cached_property
    def drivers(self) -> Drivers:
        drivers = Drivers(self)
        self.every(LOOK_S, drivers.look)
        return drivers

    def subscribe_position(
        self, topic: str, callback: Callable[[Position], None], source: PoseSource | None = None
    ) -> None:
        """Pass on each position that can be put on our map. A `source` may name another topic."""
        self.subscribe_pose(topic, lambda at, _: callback(at), source or PoseSource())

    def subscribe_pose(
        self,
        topic: str,
        callback: Callable[[Position, Any], None],
        source: PoseSource,
        on_kept: Callable[[Position, Any], None] | None = None,
    ) -> Locator:
        """Like `subscribe_position`, but the callback gets the message too.

        A pose that was latched before we listened goes only to `on_kept`.
        """
        topic, locator = source.topic or topic, Locator(self.scenario, source)
        kind, on_live = pose_type(source), self._located(topic, locator, callback)
        if on_kept:
            on_old = self._located(topic, locator, on_kept)
            self.drivers.listen(DriverTopic(kind, topic, on_live, on_old))
        else:
            self.create_subscription(kind, topic, on_live, qos.FROM_DRIVER)
        return locator

    def subscribe_head(
        self, head: Head, callback: Callable[[Position], None], on_holds: Callable[[bool], None]
    ) -> None:
        """Pass on a head's positions, of any age, and whether the last holds if no more come."""
        topic, cadence = head.pose.topic or self.names.pose(head.id), Cadence(on_holds)

        def on_pose(at: Position, message: Any) -> None:
            cadence.on_pose(message)
            callback(at)

        heard = self._located(topic, Locator(self.scenario, head.pose), on_pose)
        self.drivers.listen(
            DriverTopic(pose_type(head.pose), topic, heard, heard, cadence.on_publishers)
        )

    def _located(
        self, topic: str, locator: Locator, callback: Callable[[Position, Any], None]
    ) -> Callable[[Any], None]:
        def on_pose(message: object) -> None:
            try:
                at = locator.locate(message)
            except BadPoseError as error:
                self.warn_throttled(topic, f"ignoring {topic}: {error}")
            else:
                callback(at, message)

        return on_pose

    def open_store(self, name: str) -> Store:
        folder, limit_mb = self._store_settings
        path = folder / f"{name}.sqlite3"
        store = self._stores[name] = Store(path, limit_mb * 1e6)
        self._open.callback(store.close)
        if len(self._stores) == 1:
            self.get_logger().info(f"storing in {folder}")
        # Closing any handle on the database itself would drop SQLite's own locks.
        lock = self._open.enter_context(open(path.with_suffix(".lock"), "w"))  # noqa: SIM115
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"{path} is in use by another node; give this one its own store_dir"
            ) from None
        return store

    @cached_property
    def _store_settings(self) -> tuple[Path, float]:
        home = Path(os.environ.get("ROS_HOME") or "~/.ros", "uav_cluster_collect")
        domain = os.environ.get("ROS_DOMAIN_ID") or 0
        usual = home / f"domain_{domain}" / self.get_namespace().strip("/")
        folder = self.text_parameter("store_dir", str(usual), "Where readings and notes are kept")
        limit_mb = self.number_parameter(
            "store_limit_mb", 1000.0, "For each robot's store", 0.05, 1e9
        )
        return Path(folder).expanduser(), limit_mb

    def _diagnose(self) -> None:
        doing, figures = self.health()
        has_waited = time.monotonic() - self._made_s > CLOCK_WAIT_S
        if has_waited and not self.get_clock().now().nanoseconds:
            text = "waiting for /clock: use_sim_time is set, and no time has come"
            self.warn_throttled(topics.CLOCK, text)
        troubles = [
            f"{name}: {store.trouble}" for name, store in self._stores.items() if store.trouble
        ]
        for trouble in troubles:
            self.warn_throttled(trouble, f"{trouble}; senders keep their readings and try again")
        recent = [
            text for at_s, text in self._warnings.values() if time.monotonic() - at_s < WARN_FOR_S
        ]
        if self._stores:
            figures["readings held"] = sum(store.count for store in self._stores.values())
            figures["fullest store"] = f"{max(s.fullness for s in self._stores.values()):.0%}"
        level = DiagnosticStatus.WARN if recent else DiagnosticStatus.OK
        status = DiagnosticStatus(
            level=DiagnosticStatus.ERROR if troubles else level,
            name=self.get_fully_qualified_name(),
            message="; ".join(dict.fromkeys([doing, *recent[:3]])),
            hardware_id="uav_cluster_collect",
            values=[KeyValue(key=key, value=str(value)) for key, value in figures.items()],
        )
        self._diagnostics_out.publish(DiagnosticArray(header=self.header(), status=[status]))
