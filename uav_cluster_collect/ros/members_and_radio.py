"""The simulated member robots and the metered radio, as topics."""

import math
import random

from sensor_msgs.msg import BatteryState
from std_msgs.msg import Float64, Header
from visualization_msgs.msg import MarkerArray

import uav_cluster_collect.msg as msg
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.link.control import Control
from uav_cluster_collect.mission.link.packets import Packet
from uav_cluster_collect.mission.messages import Position, Reading
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV
from uav_cluster_collect.model.wind import Wind
from uav_cluster_collect.report.framing import framing
from uav_cluster_collect.ros import convert, convert_control, markers, qos
from uav_cluster_collect.ros.base import MissionNode
from uav_cluster_collect.ros.radio.link import subscribe_controls, subscribe_packets
from uav_cluster_collect.sim.aircraft import Aircraft
from uav_cluster_collect.sim.metered_aircraft import MeteredAircraft
from uav_cluster_collect.sim.truth import Truth
from uav_cluster_collect.sim.world import World

BATTERIES_A_SECOND = 100  # For all heads together, and at most one each.
_UNMEASURED = dict.fromkeys(
    ("voltage", "temperature", "current", "charge", "capacity", "design_capacity"), math.nan
)


def battery_msg(header: Header, percentage: float) -> BatteryState:
    return BatteryState(header=header, percentage=percentage, present=True, **_UNMEASURED)


class MembersAndRadio(MissionNode):
    """What the field node and the simulator share."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.world = World(self.scenario, self.truth())
        self._radio_loss = self.number_parameter(
            "radio_loss", 0.0, "The share of packets lost", 0, 1
        )
        self._marker_size_m = framing(self.scenario).robot_m
        self._drawn: list[Position] = []
        publisher, names, heads = self.create_publisher, self.names, self.world.heads
        self._markers_out = publisher(MarkerArray, topics.MEMBER_MARKERS, qos.LATCHED)
        self._report_out = publisher(msg.SimReport, topics.SIM_REPORT, qos.LATCHED)
        self._readings_out = {
            h: publisher(msg.Reading, names.readings(h), qos.EVENTS) for h in heads
        }
        self._inbox_out = {
            address: publisher(msg.Packet, names.inbox(address), qos.EVENTS)
            for address in (*heads, UAV, FUSION_CENTER)
        }
        self._control_out = {
            address: publisher(msg.Control, names.control(address), qos.EVENTS)
            for address in self._inbox_out
        }
        self._control_energy_out = publisher(Float64, topics.SIM_CONTROL_ENERGY, qos.LATCHED)
        self._reach_out = publisher(msg.Reach, topics.SIM_REACH, qos.LATCHED)
        self._reach: list[str] | None = None
        for head in heads:
            self.create_subscription(msg.SensingTask, names.tasks(head), self._on_task, qos.EVENTS)
        subscribe_packets(self, topics.RADIO, self._on_packets)
        subscribe_controls(self, topics.RADIO_CONTROL, self._on_controls)
        self.every(0.1, self._draw)
        self._batteries_out = {
            h: publisher(BatteryState, names.battery(h), qos.STREAM)
            for h in self.world.batteries.left_j
        }
        if self._batteries_out:
            self.create_subscription(msg.UavStatus, topics.UAV_STATUS, self._on_round, qos.RESULTS)
            self.every(max(1.0, len(heads) / BATTERIES_A_SECOND), self._publish_batteries)

    def truth(self) -> Truth:
        """Return what the world is really like. The simulator overrides this."""
        return Truth()

    def declare_wind(self) -> Truth:
        """Declare the parameters of the true wind, and return a world that has that wind."""
        number, forecast = self.number_parameter, self.scenario.wind
        wind = Wind(
            number("true_wind_mps", forecast.speed_mps, "In place of the forecast's", 0, 1000),
            number("true_wind_from_deg", forecast.from_deg, "Clockwise from north", 0, 360),
        )
        return Truth(wind)

    def declare_drain_ratio(self) -> float:
        about = "The UAV's true drain over the model's"
        return self.number_parameter("drain_ratio", 1.0, about, 0.1, 10)

    def report(self, header: Header, aircraft: Aircraft | MeteredAircraft) -> None:
        members, meter = self.world.members, self.world.meter
        self._control_energy_out.publish(Float64(data=meter.control_energy_j))
        self._report_out.publish(
            msg.SimReport(
                header=header,
                readings_taken=len(members.taken),
                rounds_sensed=members.rounds_sensed,
                head_energy_j=meter.head_energy_j,
                retry_energy_j=meter.retry_energy_j,
                member_energy_j=meter.member_energy_j,
                handover_energy_j=meter.handover_energy_j,
                control_packets=meter.control_packets,
                flown_m=round(aircraft.flown_m, 9),  # A sum of many small steps.
                uav_energy_j=aircraft.drained if self.scenario.uav.has_battery else math.nan,
                landed_home=aircraft.landed_home,
            )
        )

    def say_who_is_in_range(self) -> None:
        reach = [name for name in (*self.world.heads, UAV) if self.world.hears_the_ground(name)]
        if reach != self._reach:
            self._reach = reach
            self._reach_out.publish(msg.Reach(addresses=reach))

    def send_readings(self, readings: list[Reading]) -> None:
        for reading in readings:
            self._readings_out[reading.head_id].publish(convert.reading_msg(reading))

    def _on_round(self, status: msg.UavStatus) -> None:
        if status.phase != msg.UavStatus.READY:
            self.world.batteries.on_round(status.round)

    def _publish_batteries(self) -> None:
        batteries = self.world.batteries
        for head, charge in batteries.charges().items():
            self._batteries_out[head].publish(battery_msg(self.header(), charge))
        for head, round_ in batteries.died_in.items():
            self.warn_throttled(head, f"{head} has run empty in round {round_}", math.inf)

    def _on_task(self, task: msg.SensingTask) -> None:
        self.send_readings(self.world.assign(convert.task_from(task)))

    def _on_packets(self, packets: list[Packet]) -> None:
        for packet in filter(self._arrives, packets):
            self._inbox_out[packet.receiver].publish(convert.packet_msg(packet))

    def _on_controls(self, controls: list[Control]) -> None:
        for control in filter(self._arrives, controls):
            self._control_out[control.receiver].publish(convert_control.control_msg(control))

    def _arrives(self, sent: Packet | Control) -> bool:
        return self.world.transmit(sent) and random.random() >= self._radio_loss

    def _draw(self) -> None:
        if not self._markers_out.get_subscription_count():
            return
        positions = [body.position for body in self.world.members.bodies.values()]
        if positions != self._drawn:
            self._drawn = positions
            self._markers_out.publish(markers.member_markers(positions, self._marker_size_m))
