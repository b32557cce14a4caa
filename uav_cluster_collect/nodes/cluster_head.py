"""The cluster head node. It is one head on a robot, and many heads in a simulation."""

import sys
import time
from functools import partial
from typing import NamedTuple

from rclpy.publisher import Publisher
from sensor_msgs.msg import BatteryState

import uav_cluster_collect.msg as msg
from uav_cluster_collect.formats.scenario.for_head import load_for_head
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.head.cluster_head import NEARBY, ClusterHead
from uav_cluster_collect.mission.head.own_battery import OwnBattery
from uav_cluster_collect.mission.link.control import Control
from uav_cluster_collect.mission.link.packets import Packet
from uav_cluster_collect.mission.messages import Position, SensingTask, Verdict
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.scenario import Head
from uav_cluster_collect.model.words import some
from uav_cluster_collect.ros import convert, qos
from uav_cluster_collect.ros.base import MissionNode
from uav_cluster_collect.ros.drivers import DriverTopic
from uav_cluster_collect.ros.radio.earshot import Earshot
from uav_cluster_collect.ros.radio.link import RadioLink
from uav_cluster_collect.ros.runner import run


class _Publishers(NamedTuple):
    tasks: Publisher
    accepted: Publisher
    answers: Publisher


class ClusterHeadNode(MissionNode):
    def __init__(self) -> None:
        super().__init__("cluster_head", load_for_head)
        self._radio = RadioLink(self)
        self._earshot = Earshot(self, simulated=self._radio.is_simulated)
        self._heads: dict[str, ClusterHead] = {}
        self._out: dict[str, _Publishers] = {}
        for head in self._declare_heads():
            self._add(head)
        self.every(0.2, self._tick)

    def health(self) -> tuple[str, dict[str, object]]:
        waiting = [head_id for head_id, head in self._heads.items() if not head.route]
        doing = f"no route yet for {some(waiting)}" if waiting else "routed"
        return doing, {"heads": len(self._heads)}

    def _declare_heads(self) -> list[Head]:
        ids = self.names_parameter("head_ids", "The id, or the list of ids, to run; by default all")
        known = {head.id: head for head in self.scenario.heads}
        for head_id in ids:
            if head_id not in known:
                raise InputError(f"the parameter head_ids: {head_id!r} is not in the scenario")
        return [known[head_id] for head_id in dict.fromkeys(ids or known)]

    def _add(self, head: Head) -> None:
        names, publisher, scenario = self.names, self.create_publisher, self.scenario
        store = self.open_store(names[head.id])
        self._heads[head.id] = ClusterHead(head, scenario.members_per_head, store, scenario)
        self._out[head.id] = _Publishers(
            publisher(msg.SensingTask, names.tasks(head.id), qos.EVENTS),
            publisher(msg.Acceptance, names.accepted(head.id), qos.EVENTS),
            publisher(msg.Answer, names.answers(head.id), qos.EVENTS),
        )
        on_route = self._earshot.latched(head.id, partial(self._on_route, head.id))
        self.create_subscription(msg.Route, names.route(head.id), on_route, qos.LATCHED)
        self.subscribe_head(head, partial(self._on_pose, head.id), self._heads[head.id].on_holds)
        if battery := self._heads[head.id].battery:
            on_battery = partial(_on_battery, battery)
            self.drivers.listen(
                DriverTopic(BatteryState, names.battery(head.id), on_battery, on_battery)
            )
        on_readings = partial(self._on_readings, head.id)
        self.subscribe_batches(msg.Reading, names.readings(head.id), on_readings)
        self._radio.prepare(self._heads[head.id].nearby()[: NEARBY + 1])
        self._radio.listen(head.id, partial(self._on_packets, head.id))
        self._radio.listen_to_control(head.id, partial(self._on_controls, head.id))

    def _on_pose(self, head_id: str, at: Position) -> None:
        self._heads[head_id].on_pose(at, time.monotonic())

    def _on_route(self, head_id: str, route: msg.Route) -> None:
        self._heads[head_id].on_route(convert.route_from(route))
        self._step(head_id)

    def _on_readings(self, head_id: str, readings: list[msg.Reading]) -> None:
        for reading in readings:
            answer = self._heads[head_id].on_reading(convert.reading_from(reading))
            self._out[head_id].accepted.publish(convert.acceptance_msg(answer))
            self._out[head_id].answers.publish(convert.answer_msg(answer, reading))
            if answer.verdict == Verdict.INVALID:
                self.warn_throttled(head_id, f"{head_id} refuses a reading: {answer.text}")
        self._step(head_id)

    def _on_packets(self, head_id: str, packets: list[Packet]) -> None:
        for packet in packets:
            self._heads[head_id].on_packet(packet, time.monotonic())
        self._step(head_id)

    def _on_controls(self, head_id: str, controls: list[Control]) -> None:
        for control in controls:
            self._heads[head_id].on_control(control, time.monotonic())
        self._step(head_id)

    def _tick(self) -> None:
        for head_id in self._heads:
            self._step(head_id)

    def _step(self, head_id: str) -> None:
        for out in self._heads[head_id].step(time.monotonic()):
            if isinstance(out, SensingTask):
                self._out[head_id].tasks.publish(convert.task_msg(out))
            else:
                self._radio.send([out])


def _on_battery(battery: OwnBattery, state: BatteryState) -> None:
    battery.on_report(BatteryReport.of(state), time.monotonic())


def main() -> int:
    return run(ClusterHeadNode)


if __name__ == "__main__":
    sys.exit(main())
