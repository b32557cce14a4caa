"""The UAV node: it flies each round's tour, and carries the readings home."""

import sys
import time
from collections.abc import Callable, Sequence
from functools import partial

from sensor_msgs.msg import BatteryState
from visualization_msgs.msg import MarkerArray

import uav_cluster_collect.msg as msg
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.clock import stamp_of
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.link.control import Control, Logbook
from uav_cluster_collect.mission.link.packets import Packet
from uav_cluster_collect.mission.messages import PARKED, Phase, Position, UavStatus
from uav_cluster_collect.mission.uav.autopilot.offboard import MODES
from uav_cluster_collect.mission.uav.flight import Flight
from uav_cluster_collect.mission.uav.settings import FlightSettings
from uav_cluster_collect.mission.uav.vehicle import DIAGNOSTIC_PREFIX, VEHICLES, Vehicle
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.pose_source import PoseSource
from uav_cluster_collect.model.scenario import UAV
from uav_cluster_collect.report.framing import framing
from uav_cluster_collect.ros import convert, convert_control, markers, qos
from uav_cluster_collect.ros.base import MissionNode
from uav_cluster_collect.ros.disk_thread import DiskThread
from uav_cluster_collect.ros.drivers import DriverTopic
from uav_cluster_collect.ros.radio.earshot import Earshot
from uav_cluster_collect.ros.radio.link import RadioLink
from uav_cluster_collect.ros.runner import run
from uav_cluster_collect.ros.vehicles.mavros import Mavros
from uav_cluster_collect.ros.vehicles.setpoint import SetpointVehicle
from uav_cluster_collect.ros.vehicles.settings import declare_settings
from uav_cluster_collect.ros.vehicles.twist import TwistVehicle


class UavNode(MissionNode):
    def __init__(self) -> None:
        super().__init__("uav")
        kind = self.text_parameter("vehicle", "setpoint", f"One of {', '.join(VEHICLES)}")
        if kind not in VEHICLES:
            raise InputError(
                f"the parameter vehicle must be one of {', '.join(VEHICLES)}; not {kind!r}"
            )
        settings, self._store = declare_settings(self, kind), self.open_store("uav")
        # Once the node spins, the store and the collector belong to the disk's thread.
        self._disk = DiskThread()
        self._open.callback(self._disk.close)
        self._has_stepped = False  # For a pose, since the last tick.
        self._vehicle = self._make_vehicle(kind, settings)
        self._flight = Flight(
            self.scenario, self._vehicle, self._store, settings, self._write_notes
        )
        if self.scenario.zones:
            self.scenario.airspace.prepare_escapes()
        self._seen: tuple[Position | None, float | None] = None, None
        self._status: UavStatus | None = None
        self._marker_size_m = framing(self.scenario).robot_m
        self._status_out = self.create_publisher(msg.UavStatus, topics.UAV_STATUS, qos.LATCHED)
        self._logbook: Logbook | None = None
        self._logbook_out = self.create_publisher(msg.Logbook, topics.UAV_LOGBOOK, qos.LATCHED)
        self._markers_out = self.create_publisher(MarkerArray, topics.UAV_MARKERS, qos.LATCHED)
        self._radio = RadioLink(self)
        self._radio.listen(UAV, self._on_heard)
        self._radio.listen_to_control(UAV, self._on_heard)
        on_kept = self._only_on_the_ground(self._on_battery)
        self.drivers.listen(
            DriverTopic(BatteryState, topics.UAV_BATTERY, self._on_battery, on_kept)
        )
        in_range = partial(Earshot(self, simulated=self._radio.is_simulated).latched, UAV)
        self.create_subscription(msg.Tour, topics.TOUR, in_range(self._on_tour), qos.LATCHED)
        on_briefing = in_range(self._on_briefing)
        self.create_subscription(msg.Briefing, topics.TOUR_ORDERS, on_briefing, qos.LATCHED)
        for command, service in topics.UAV_COMMANDS.items():
            self.serve(service, partial(self._obey, getattr(self._flight, command)))
        self.every(0.1, self._tick)

    def close(self) -> None:
        if isinstance(self._vehicle, TwistVehicle):
            self._vehicle.close()
        super().close()

    def health(self) -> tuple[str, dict[str, object]]:
        status, battery = self._flight.status, self._flight.battery
        doing = "paused" if status.paused else status.phase.in_words
        if status.phase == Phase.READY and (why := self._flight.why_not_ready()):
            doing = f"not ready: {why}"
        if status.reason:
            doing += f", since {status.reason}"
        figures: dict[str, object] = {"round": status.round}
        figures |= {"charge": battery.charge, "battery": battery.how}
        if status.phase in (Phase.READY, Phase.CHARGING):
            figures |= {DIAGNOSTIC_PREFIX + n: t for n, t in self._flight.preflight.objections()}
        return doing, figures

    def _make_vehicle(self, kind: str, settings: FlightSettings) -> Vehicle:
        if kind in MODES:
            if settings.autostart:
                raise InputError(
                    "the parameter autostart is for simulations: a real UAV waits for start"
                )
            if self.scenario.uav_pose != PoseSource():
                raise InputError(
                    "with MAVROS this node publishes uav/pose; take uav_pose out of the scenario"
                )
            return Mavros(self, self._store, self._write_notes, kind).vehicle
        vehicle = TwistVehicle(self) if kind == "twist" else SetpointVehicle(self)
        # A restart in flight must not take its first GPS height for the ground's.
        noted_alt_m = self._store.note("ground_alt_m") if self._store.note("flying") else None

        def on_pose(at: Position, message: object) -> None:
            nonlocal noted_alt_m
            if locator.ground_alt_m != noted_alt_m:
                noted_alt_m = locator.ground_alt_m
                self._write_notes(ground_alt_m=noted_alt_m)
            vehicle.on_pose(at, message)
            self._step()
            self._has_stepped = True

        on_kept = self._only_on_the_ground(on_pose)
        locator = self.subscribe_pose(topics.UAV_POSE, on_pose, self.scenario.uav_pose, on_kept)
        locator.ground_alt_m = noted_alt_m
        return vehicle

    def _only_on_the_ground(self, callback: Callable[..., None]) -> Callable[..., None]:
        """Wrap a callback for old latched messages, which are too stale to count in flight."""
        was_flying = bool(self._store.note("flying"))

        def gated(*heard: object) -> None:
            if not was_flying and self._flight.status.phase in PARKED:
                callback(*heard)

        return gated

    def _write_notes(self, **notes: object) -> None:
        self._disk.submit(partial(self._store.write_notes, **notes))

    def _obey(self, command: Callable[[], None]) -> None:
        self._step()
        command()
        self._step()

    def _on_battery(self, battery: BatteryState) -> None:
        self._flight.on_battery(BatteryReport.of(battery), self.now(), stamp_of(battery))

    def _on_tour(self, tour: msg.Tour) -> None:
        try:
            self._flight.on_tour(convert.tour_from(tour))
        except ValueError as error:
            self.get_logger().error(f"ignoring a tour: {error}")

    def _on_briefing(self, briefing: msg.Briefing) -> None:
        self._flight.on_briefing(convert_control.briefing_from(briefing))

    def _on_heard(self, heard: Sequence[Packet | Control]) -> None:
        for each in heard:
            self._disk.offer(partial(self._talk, each))

    def _talk(self, heard: Packet | Control | None = None) -> None:
        """Give the collector what was heard, and send what it has to say. On the disk's thread."""
        if isinstance(heard, Control):
            self._flight.collector.on_control(heard)
        elif heard:
            self._flight.collector.on_packet(heard)
        if status := self._status:
            self._radio.send(self._flight.collector.step(status, time.monotonic()))

    def _tick(self) -> None:
        # While poses come, only they step the flight. After a stall of this process, a tick may
        # find a new charge beside an old pose, and the guard would take that for a fast drain.
        if not self._has_stepped:
            self._step()
        self._has_stepped = False
        if self._vehicle.position:
            self._markers_out.publish(
                markers.uav_markers(self._vehicle.position, self._marker_size_m)
            )

    def _step(self) -> None:
        if (seen := (self._vehicle.position, self._flight.battery.charge)) != self._seen:
            self._seen = seen
            self.on_change()
        self._flight.step(self.now())
        status = self._flight.status
        if status != self._status and self._flight.knows_its_phase:
            if not self._status or status.phase != self._status.phase:
                doing = status.phase.in_words
                self.get_logger().info(f"round {status.round}: {doing} {status.head_id}".rstrip())
            if status.phase != Phase.COLLECTING:
                self._publish_logbook()
            self._status = status
            self._status_out.publish(convert.uav_status_msg(self.header(), status))
        self._disk.offer(self._talk, most_waiting=0)

    def _publish_logbook(self) -> None:
        if (logbook := self._flight.logbook()) != self._logbook:
            self._logbook = logbook
            self._logbook_out.publish(convert_control.logbook_msg(logbook))


def main() -> int:
    return run(UavNode)


if __name__ == "__main__":
    sys.exit(main())
