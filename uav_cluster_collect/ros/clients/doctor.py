"""Look at the live graph, and say for each topic that a flight needs whether it will do."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, fields
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from rcl_interfaces.srv import GetParameters
from rclpy.executors import Executor
from rclpy.node import Node
from rclpy.qos import QoSCompatibility, QoSProfile, ReliabilityPolicy, qos_check_compatible
from sensor_msgs.msg import BatteryState

import uav_cluster_collect.msg as msg
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.energy.battery import BatteryGauge, BatteryReport, BatterySettings
from uav_cluster_collect.mission.messages import ground
from uav_cluster_collect.mission.planner.own_frames import DIAGNOSTIC_KEY, OwnFrames
from uav_cluster_collect.mission.poses import BadPoseError, Locator
from uav_cluster_collect.mission.uav.vehicle import DIAGNOSTIC_PREFIX
from uav_cluster_collect.model.pose_source import POSE_TYPES, PoseSource
from uav_cluster_collect.model.results.finding import Finding
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.ros import qos
from uav_cluster_collect.ros.base import pose_type, type_name
from uav_cluster_collect.ros.clients.head_check import HeadCheck
from uav_cluster_collect.ros.drivers import LOOK_S, Drivers, DriverTopic


@dataclass
class _Watch:
    topic: str
    kind: Any
    profile: QoSProfile
    start_it: str  # The fix for when nobody publishes.
    least_hz: float = 0.0
    source: PoseSource | None = None
    needed: bool = True
    head_id: str = ""
    heard: list[tuple[float, Any]] = field(default_factory=list)
    has_kept: bool = False  # The first of `heard` was latched before we listened.
    is_latched: bool = False

    def on_live(self, message: Any) -> None:
        self.heard.append((time.monotonic(), message))

    def on_kept(self, message: Any) -> None:
        self.has_kept |= not self.heard
        self.on_live(message)

    def on_publishers(self, present: bool, latched: bool) -> None:
        self.is_latched = latched

    @property
    def rate_hz(self) -> float:
        times_s = [at_s for at_s, _ in (self.heard[1:] if self.has_kept else self.heard)]
        return (len(times_s) - 1) / (times_s[-1] - times_s[0] or 1.0) if times_s else 0.0


def _is_reliable(publisher: Any) -> bool:
    return publisher.qos_profile.reliability == ReliabilityPolicy.RELIABLE


class Doctor:
    def __init__(self, node: Node, scenario: Scenario) -> None:
        self._node, self._scenario = node, scenario
        self._names = topics.Names(head.id for head in scenario.heads)
        self._watches = list(self._expected())
        drivers = Drivers(node)
        node.create_timer(LOOK_S, drivers.look)
        for watch in self._watches:
            if watch.profile is qos.FROM_DRIVER:
                callbacks = watch.on_live, watch.on_kept, watch.on_publishers
                drivers.listen(DriverTopic(watch.kind, watch.topic, *callbacks))
            else:
                node.create_subscription(watch.kind, watch.topic, watch.on_live, watch.profile)
        self._heads = HeadCheck(node, scenario, self._names)
        self._health: dict[str, Any] = {}
        node.create_subscription(
            DiagnosticArray,
            topics.DIAGNOSTICS,
            lambda m: self._health.update({s.name: s for s in m.status}),
            qos.EVENTS,
        )
        self._parameters = node.create_client(GetParameters, "planner/get_parameters")

    def examine(self, executor: Executor, seconds: float) -> list[Finding]:
        end_s, asked = time.monotonic() + seconds, None
        while time.monotonic() < end_s:
            executor.spin_once(timeout_sec=0.05)
            if not asked and self._parameters.service_is_ready():
                names = [f"battery_{part.name}" for part in fields(BatterySettings)]
                asked = self._parameters.call_async(GetParameters.Request(names=names))
        # The battery is judged as the running planner reads it.
        values = asked.result().values if asked and asked.done() else []
        kinds = {1: "bool_value", 2: "integer_value", 3: "double_value", 4: "string_value"}
        settings = BatterySettings(*(getattr(value, kinds[value.type]) for value in values))
        return [
            *(self._judge(watch, settings) for watch in self._watches),
            *self._own_frames(),
            *self._heads.findings(),
            *self._nodes(),
        ]

    def _expected(self) -> Iterator[_Watch]:
        source, driver = self._scenario.uav_pose, "start the UAV's driver, or uav.launch.py"
        yield _Watch(
            source.topic or topics.UAV_POSE, pose_type(source), qos.FROM_DRIVER, driver, 2.0, source
        )
        yield _Watch(topics.UAV_BATTERY, BatteryState, qos.FROM_DRIVER, driver, 0.4)
        for head in self._scenario.heads:
            topic, fix = (
                head.pose.topic or self._names.pose(head.id),
                "start its driver, or set its pose's topic",
            )
            kind, needed = pose_type(head.pose), not head.position
            yield _Watch(topic, kind, qos.FROM_DRIVER, fix, 0.0, head.pose, needed, head.id)
        yield _Watch(topics.TOUR, msg.Tour, qos.LATCHED, "start ground_station.launch.py")
        yield _Watch(topics.UAV_STATUS, msg.UavStatus, qos.LATCHED, "start uav.launch.py")

    def _judge(self, watch: _Watch, settings: BatterySettings) -> Finding:
        topic = self._node.resolve_topic_name(watch.topic)
        publishers = self._node.get_publishers_info_by_topic(topic)
        if not publishers:
            if watch.head_id and self._heads.told_place(watch.head_id):
                return Finding(topic, ["not heard here, so the place in its report is used"])
            if not watch.needed:
                return Finding(topic, ["missing, so the scenario's position is used"])
            return Finding(topic, ["missing"], f"{watch.start_it}{self._lookalikes(watch)}")
        facts = ["found", *sorted({publisher.topic_type for publisher in publishers})]
        others = [p.topic_type for p in publishers if p.topic_type != type_name(watch.kind)]
        if others:
            name = others[0].rpartition("/")[2]
            fix = "publish that type"
            if watch.source and name in POSE_TYPES:
                fix = f"set its pose's type to {name}"
            return Finding(topic, facts, f"{type_name(watch.kind)} is expected; {fix}")
        for publisher in publishers:
            verdict, why = qos_check_compatible(publisher.qos_profile, watch.profile)
            if verdict == QoSCompatibility.ERROR:
                return Finding(
                    topic,
                    [*facts, "QoS does not match"],
                    f"make it reliable and transient-local ({why})",
                )
        facts.append("QoS matches")
        if not watch.heard:
            fix = "its publisher is silent"
            if watch.kind is msg.Tour:
                fix = "see what the planner waits for, below"
            elif watch.head_id and self._heads.told_place(watch.head_id):
                return Finding(topic, [*facts, "no message, so the place in its report is used"])
            elif watch.is_latched and not any(map(_is_reliable, publishers)):
                facts[-1], fix = "latched but best-effort", "make it reliable, or it keeps nothing"
            elif watch.head_id and not watch.is_latched:
                fix += "; if it speaks only on movement, latch it or move the robot"
            return Finding(topic, [*facts, "no message"], fix)

        fix = ""
        if watch.is_latched:
            facts.append("latched")
        if watch.profile is qos.FROM_DRIVER:
            facts.append(f"{watch.rate_hz:.1f} Hz")
            if watch.rate_hz < watch.least_hz:
                fix = f"publish it at {watch.least_hz:g} Hz or more"
        if watch.source:
            facts.append(f"frame {watch.heard[-1][1].header.frame_id!r}")
            try:
                at = Locator(self._scenario, watch.source).locate(watch.heard[-1][1])
                facts.append(f"at ({at.x_m:.1f}, {at.y_m:.1f})")
            except BadPoseError as error:
                fix = str(error)
        elif watch.kind is BatteryState:
            gauge = BatteryGauge(settings)
            for at_s, state in watch.heard:
                gauge.update(BatteryReport.of(state), at_s)
            facts.append(
                "charge unknown" if gauge.charge is None else f"{gauge.charge:.0%} by {gauge.how}"
            )
            fix = gauge.how if gauge.charge is None else fix
        return Finding(topic, facts, fix)

    def _own_frames(self) -> Iterator[Finding]:
        """A planner that has seen the robots start knows best, since they may have driven off."""
        frames = OwnFrames(self._scenario)
        heard = [(at_s, w, m) for w in self._watches if w.head_id for at_s, m in w.heard]
        for _, watch, message in sorted(heard, key=lambda each: each[0]):
            with suppress(BadPoseError):
                at = Locator(self._scenario, watch.source or PoseSource()).locate(message)
                frames.on_place(watch.head_id, ground(at))
        for watch in self._watches:
            if not watch.heard and (told := self._heads.told_place(watch.head_id)):
                frames.on_place(watch.head_id, ground(told))
        planners = [v.value for _, s in self._ours() for v in s.values if v.key == DIAGNOSTIC_KEY]
        if fault := planners[0] if planners else frames.fault():
            yield Finding("the heads' frames", ["not one map"], fault)
        elif doubts := frames.doubts():
            yield Finding("the heads' frames", doubts)

    def _lookalikes(self, watch: _Watch) -> str:
        ours = {self._node.resolve_topic_name(each.topic) for each in self._watches}
        listed = self._node.get_topic_names_and_types()
        alike = [
            name for name, types in listed if type_name(watch.kind) in types and name not in ours
        ]
        return f"; the graph has {', '.join(alike[:3])} of that type" if alike else ""

    def _ours(self) -> Iterator[tuple[str, Any]]:
        """Yield the name and the diagnostics of each of our nodes in this namespace."""
        under = self._node.get_namespace().rstrip("/")
        for name, status in sorted(self._health.items()):
            if status.hardware_id == "uav_cluster_collect" and name.rpartition("/")[0] == under:
                yield name, status

    def _nodes(self) -> Iterator[Finding]:
        for name, status in self._ours():
            # Arming is the operator's last step, after this check.
            blocked = "not ready" in status.message and "not armed" not in status.message
            bad = blocked or status.level == status.ERROR
            objections = [each for each in status.values if each.key.startswith(DIAGNOSTIC_PREFIX)]
            message = "not ready" if objections and blocked else status.message
            fix = "see its message" if bad and message == status.message else ""
            yield Finding(f"node {name}", [message], fix)
            for each in objections:
                check = each.key.removeprefix(DIAGNOSTIC_PREFIX)
                yield Finding(check, ["stops a take-off"], f"{each.value}. Or waive:={check}")
