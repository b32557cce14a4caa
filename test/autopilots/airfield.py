"""The UAV's own logic on a stand-in autopilot, with no ROS, faster than real time."""

from dataclasses import replace

import numpy as np

from autopilots import mavros
from autopilots.airframe import Airframe
from autopilots.arducopter import ArduCopter
from autopilots.px4 import Px4
from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.link.packets import Kind, Packet
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Phase, Position
from uav_cluster_collect.mission.planner.orders import tour_of
from uav_cluster_collect.mission.uav.autopilot.link import Link, ReadParameters
from uav_cluster_collect.mission.uav.autopilot.offboard import SetMode, TakeOff
from uav_cluster_collect.mission.uav.autopilot.streams import SetRate
from uav_cluster_collect.mission.uav.flight import Flight
from uav_cluster_collect.mission.uav.settings import FlightSettings
from uav_cluster_collect.model.ground.place import LatLon
from uav_cluster_collect.model.scenario import UAV

from support import plan_for

FIRMWARES = {"px4": Px4, "ardupilot": ArduCopter}
STEP_S = 0.05  # What either side says arrives a step later.
IN_EARSHOT_M = 3.0


class Airfield:
    """The autopilot has the parameters that `doctor` asks for, unless it is `as_shipped`."""

    def __init__(
        self, scenario, kind, parameters=None, *, as_shipped=False, align="gps", **settings
    ):
        uav, firmware, origin = scenario.uav, FIRMWARES[kind], scenario.origin or LatLon(47, 8)
        powers = uav.hover_rate, uav.cruise_rate, uav.speed_mps, uav.battery_wh
        self.airframe = Airframe(*powers, wind_mps=complex(*scenario.wind.velocity_mps))
        parameters = ({} if as_shipped else firmware.SAFE) | (parameters or {})
        self.autopilot = firmware(self.airframe, parameters, (origin.lat_deg, origin.lon_deg))
        self.mavros, self.scenario, self.store = mavros.Mavros(self.autopilot), scenario, Store()
        self.track, self.misses_m = [], {}
        self._kind, self._align, self._commands = kind, align, []
        self._settings = replace(
            FlightSettings(arrival_radius_m=1, checks_voltage=True), **settings
        )
        self.restart_node()
        self.send_tour(scenario)

    @property
    def phase(self):
        return self.flight.status.phase

    def restart_node(self):
        store = self.store
        self.link = Link(self.scenario, self._kind, self._align, store, store.write_notes)
        self.flight = Flight(self.scenario, self.link.vehicle, store, self._settings)

    def send_tour(self, scenario):
        status, self.plan = self.flight.status, plan_for(scenario)
        self.flight.on_tour(tour_of(scenario, self.plan, status.newest_plan_id + 1, status.round))

    def refusal(self):
        self.wait(12)
        return self.flight.why_not_ready()

    def take_off(self):
        assert self.refusal() == "it is not armed"
        assert self.autopilot.arm()
        self.wait(1.2)
        self.flight.start()

    def fly_round(self):
        self.take_off()
        self.run(lambda: self.phase == Phase.CHARGING)
        assert self.autopilot.broken_rules == []
        return self.flight.status

    def wait(self, seconds):
        end_s = self.autopilot.time_s + seconds
        self.run(lambda: self.autopilot.time_s >= end_s)

    def run(self, until):
        end_s = self.autopilot.time_s + 1500
        while not until():
            assert self.autopilot.time_s < end_s, self.flight.status
            self._step()

    def _step(self):
        measured_s = self.autopilot.time_s + STEP_S
        published = [*self.mavros.step(STEP_S / 2), *self.mavros.step(STEP_S / 2)]
        for command in self._commands:
            self._obey(command)
        now = Now.at(measured_s + STEP_S)
        self._commands = self.link.step(now.patient_s)
        for said in published:
            self._hear(said, measured_s, now)
        if len(self.track) % 2:
            self.flight.step(now)
            self._collect()
        self.track.append((self.airframe.at_m.real, self.airframe.at_m.imag, self.airframe.z_m))

    def _hear(self, said, stamp_s, now):
        match said:
            case mavros.State():
                self.link.on_state(**said._asdict(), now_s=now.patient_s)
            case mavros.Pose():
                self.link.on_local(Position(*said), stamp_s, now.patient_s)
            case mavros.Fix(lat_deg, lon_deg, True):
                self.link.on_fix(LatLon(lat_deg, lon_deg), stamp_s, now.patient_s)
            case mavros.Battery(percentage, voltage_v, location):
                self.link.on_battery(now.patient_s)
                self.flight.on_battery(BatteryReport(percentage, voltage_v, pack=location), now)

    def _obey(self, command):
        match command:
            case SetMode(mode):
                self.mavros.set_mode(mode)
            case TakeOff(height_m):
                self.mavros.take_off(height_m)
            case SetRate():
                self.mavros.set_rate(*command)
            case ReadParameters(names):
                values = {name: self.mavros.parameter(name) for name in names}
                self.link.on_parameters({n: v for n, v in values.items() if v is not None})
            case _ if self.link.vehicle.takes_velocity:
                self.mavros.set_target(*command)
            case _:
                self.mavros.set_target(command.at)

    def _collect(self):
        """A head answers only if the UAV is truly above it."""
        if (status := self.flight.status).phase == Phase.COLLECTING:
            at = self.scenario.positions()[status.head_id]
            self.misses_m[status.head_id] = np.abs(self.airframe.at_m - complex(at.x_m, at.y_m))
            if self.misses_m[status.head_id] < IN_EARSHOT_M:
                done = Packet(Kind.DONE, status.head_id, UAV, status.round)
                self.flight.collector.on_packet(done)
