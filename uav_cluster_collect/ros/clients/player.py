"""Publish a bag's poses and battery to a running planner, and hear its plans."""

import json
import logging
import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from rclpy.executors import Executor
from rclpy.node import Node
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Header, String

import uav_cluster_collect.msg as msg
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.messages import Phase, UavStatus
from uav_cluster_collect.model.errors import RunError
from uav_cluster_collect.replay.journal import BATTERY
from uav_cluster_collect.replay.recording import CLOCK, STATUS, Recording, clock_s
from uav_cluster_collect.replay.records import PlanRecord
from uav_cluster_collect.ros import convert, qos
from uav_cluster_collect.ros.base import pose_type

log = logging.getLogger(__name__)

TICK_S = 0.025
FIND_S = 20.0
DISCOVER_S = 3.5  # Every participant announces itself within this time.
PLAN_S = 30.0  # How long a take-off, or the bag's end, waits for a plan.


class Player:
    """`charge`, from 0 to 1, stands in for the battery topic."""

    def __init__(
        self, node: Node, executor: Executor, recording: Recording, charge: float | None
    ) -> None:
        self._node, self._executor, self._recording = node, executor, recording
        self._assumed = None if charge is None else BatteryState(percentage=charge, present=True)
        self._plans: list[tuple[float, PlanRecord]] = []
        self._solving = False
        self._status = UavStatus(Phase.READY, 1)
        self._latest: dict[str, bytes] = {}
        self._time_s = self._held_s = 0.0
        self._world_s = 0.0 if CLOCK in recording.theirs else None
        self._ticked_s = -math.inf

        kinds = {CLOCK: Clock, BATTERY: BatteryState, STATUS: msg.UavStatus}
        kinds |= {s: pose_type(p) for s, p in recording.poses.items() if s in recording.theirs}
        latched = {STATUS, *filter(recording.is_latched, recording.poses)}
        self._out = {
            source: node.create_publisher(
                kind, recording.ours[source], qos.LATCHED if source in latched else qos.STREAM
            )
            for source, kind in kinds.items()
        }
        subscribe = node.create_subscription
        subscribe(String, topics.PLAN, self._on_plan, qos.RESULTS)
        subscribe(msg.PlannerStatus, topics.PLANNER_STATUS, self._on_planner, qos.LATCHED)

    def play(
        self, speedup: float, report: Callable[[float], None]
    ) -> list[tuple[float, PlanRecord]]:
        """Return the plans that came meanwhile, each with the bag's time."""
        self._find_planner()
        recording, started_s = self._recording, time.monotonic()
        sources = recording.input_sources()
        for topic, time_ns, data in recording.bag.messages(sources):
            due_s = recording.seconds(time_ns)
            while (bag_s := (time.monotonic() - started_s - self._held_s) * speedup) < due_s:
                self._time_s = max(self._time_s, bag_s)
                self._spin((due_s - bag_s) / speedup)
            self._time_s = max(self._time_s, due_s)
            for source in sources[topic]:
                self._publish(source, topic, data)
            self._spin(0.0)
            report(due_s)
        self._hold(lambda: bool(self._plans))
        return self._plans

    def _find_planner(self) -> None:
        node, battery = self._node, self._out[BATTERY]
        started_s, found_s = time.monotonic(), math.inf
        while (now_s := time.monotonic()) < max(found_s + 1, started_s + DISCOVER_S):
            if node.count_publishers(topics.PLAN) and battery.get_subscription_count():
                found_s = min(found_s, now_s)
            elif now_s > started_s + FIND_S:
                raise RunError(
                    f"no planner listens on {battery.topic_name}; start one with use_sim_time, "
                    "in this namespace and on this ROS_DOMAIN_ID"
                )
            self._executor.spin_once(timeout_sec=0.1)
        self._check_alone()
        node.create_timer(0.2, self._check_alone)
        if self._plans and STATUS not in self._recording.theirs:
            raise RunError(
                f"this planner has planned already, and the bag has no {topics.UAV_STATUS} to "
                "start a round afresh; restart the planner"
            )
        self._plans.clear()

    def _check_alone(self) -> None:
        """The planner of a real UAV must not hear another flight."""
        if self._node.count_publishers(topics.UAV_BATTERY) > 1:
            topic = self._out[BATTERY].topic_name
            raise RunError(f"a UAV is live on {topic}; replay on a ROS_DOMAIN_ID of its own")

    def _publish(self, source: str, topic: str, data: bytes) -> None:
        if source == CLOCK:
            self._world_s = clock_s(self._recording.bag.decode(topic, data))
            self._tick()
        elif source == STATUS:
            status = replace(
                UavStatus.of(self._recording.bag.decode(topic, data)), newest_plan_id=0
            )
            if self._status.phase == Phase.READY != status.phase:
                self._hold(lambda: any(p.inputs["round"] == status.round for _, p in self._plans))
            self._status = status
            self._out[STATUS].publish(convert.uav_status_msg(Header(), status))
        elif not (source == BATTERY and self._assumed):
            self._latest[source] = data
            self._out[source].publish(data)

    def _hold(self, planned: Callable[[], bool]) -> None:
        """Keep the scene still while time passes, since a recorded UAV waits for no plan."""
        started_s, held_s = time.monotonic(), self._held_s
        while self._solving or not planned():
            if time.monotonic() - started_s > PLAN_S:
                log.warning(f"no plan has come in {PLAN_S:g} s; the planner's log says why")
                return
            self._executor.spin_once(timeout_sec=TICK_S)
            self._held_s = held_s + time.monotonic() - started_s
            self._tick()
            for source, data in self._latest.items():
                self._out[source].publish(data)

    def _spin(self, most_s: float) -> None:
        self._executor.spin_once(timeout_sec=min(most_s, TICK_S))
        if self._world_s is None and time.monotonic() - self._ticked_s >= TICK_S:
            self._tick()

    def _tick(self) -> None:
        self._ticked_s, world_s = time.monotonic(), self._world_s
        if world_s is None:
            world_s = self._recording.bag.start_ns / 1e9 + self._time_s
        self._out[CLOCK].publish(Clock(clock=convert.time_msg(int((world_s + self._held_s) * 1e9))))
        if self._assumed:
            self._out[BATTERY].publish(self._assumed)

    def _on_plan(self, text: String) -> None:
        self._plans.append((self._time_s, PlanRecord.from_dict(json.loads(text.data))))

    def _on_planner(self, status: Any) -> None:
        self._solving = status.state == msg.PlannerStatus.SOLVING
