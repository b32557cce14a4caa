"""A whole mission with no ROS: each robot's own logic, in the built-in world, with faults."""

import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from uav_cluster_collect.mission.center import intake
from uav_cluster_collect.mission.clock import Now, PatientClock
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.head.cluster_head import ClusterHead, Outgoing
from uav_cluster_collect.mission.link.control import Control
from uav_cluster_collect.mission.link.packets import Kind, Packet
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import (
    Phase,
    Position,
    Reading,
    Route,
    SensingTask,
    UavStatus,
    Verdict,
)
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.mission.uav.direct import SETPOINT_POSE_TIMEOUT_S, DirectVehicle
from uav_cluster_collect.mission.uav.flight import Flight
from uav_cluster_collect.mission.uav.settings import FlightSettings
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV, Scenario
from uav_cluster_collect.sim.aircraft import Aircraft
from uav_cluster_collect.sim.faults import Faults
from uav_cluster_collect.sim.ground_station import GroundStation
from uav_cluster_collect.sim.network import Network
from uav_cluster_collect.sim.radio import Airtime
from uav_cluster_collect.sim.truth import Truth
from uav_cluster_collect.sim.world import World

PLANNER = "<planner>"
EXCHANGES = 4  # Messages may go to and fro so often in one step, since radios are quick.
HEAD_POSE_S = 1.0  # Between two poses of a head.


@dataclass
class Record:
    """What has really happened. A reading goes by its head and its id, and not by its key."""

    accepted: set[tuple[str, str]] = field(default_factory=set)
    delivered: Counter[tuple[str, str]] = field(default_factory=Counter)
    plans: list[tuple[str, Plan]] = field(default_factory=list)  # Each with its cause.
    track: list[Position] = field(default_factory=list)
    landings: list[float] = field(default_factory=list)  # The true charge at each.


class _Driver(DirectVehicle):
    def __init__(self, scenario: Scenario, clock: Callable[[], Now], aircraft: Aircraft) -> None:
        super().__init__(scenario, clock, SETPOINT_POSE_TIMEOUT_S)
        self._aircraft = aircraft

    def _send(self, target: Position) -> None:
        self._aircraft.fly_to(self._on_map(target))


class Rehearsal:
    """Members sense only in the first `sensing_rounds`, so that every reading can get home.

    `told` is the scenario that the robots read, if that is not the true one.
    """

    def __init__(
        self,
        scenario: Scenario,
        faults: Faults | None = None,
        truth: Truth | None = None,
        *,
        seed: int = 0,
        sensing_rounds: int = 1,
        planner: PlannerSettings | None = None,
        step_s: float = 0.5,
        told: Scenario | None = None,
    ) -> None:
        self.scenario, self.faults = told or scenario, faults or Faults()
        self.world, self.record = World(scenario, truth), Record()
        self.time_s, self._step_s, self._sensing_rounds = 0.0, step_s, sensing_rounds
        self._rng, self._planner_settings = random.Random(seed), planner or PlannerSettings()
        self._network = Network(self.faults, self._rng, self._hears_the_ground)
        self._airtime = Airtime((truth or Truth()).link_bps)
        self.stores = {name: Store() for name in (PLANNER, UAV, FUSION_CENTER, *self.world.heads)}
        self.down: set[str] = set()
        self.heads: dict[str, ClusterHead] = {}
        self._head_poses: dict[str, Position] = {}  # Of this step.
        self._uav_now = Now.at(0.0)
        self._heads_posed_s = -HEAD_POSE_S
        for name in self.stores:
            self._boot(name)

    def run(self, until: Callable[[], object], limit_s: float = 10_000) -> Record:
        while not until() and self.time_s < limit_s:
            self.step()
        return self.record

    def all_home(self) -> bool:
        """Whether a round has been flown, and every accepted reading is at the fusion center."""
        record, due = self.record, self.scenario.members_per_head * len(self.heads)
        return (
            self.world.aircraft.landed
            and self.flight.status.phase == Phase.CHARGING
            and len(record.accepted) >= due * self._sensing_rounds
            and record.accepted <= record.delivered.keys()
        )

    def hand_in(self, head_id: str, reading: Reading) -> None:
        if head_id in self.down:
            return
        if self.heads[head_id].on_reading(reading).verdict == Verdict.STORED:
            self.record.accepted.add((head_id, reading.id))

    def hand_in_some(self, head_id: str, count: int, size_bits: float = 1.0) -> None:
        """Give a head readings that no round has asked for, as from a user's sensor."""
        for _ in range(count):
            name = f"extra/{len(self.record.accepted)}"
            self.hand_in(head_id, Reading(name, head_id, size_bits=size_bits))

    def step(self) -> None:
        self._move()
        down = self.faults.down(self.time_s)
        for name in sorted(self.down - down):
            self._boot(name)
        self.down = down
        pose, battery = self._sense()
        self._pose_heads()
        if PLANNER not in down:
            self._run_planner(pose, battery)
        if UAV not in down:
            self._run_uav(pose, battery)
        awake = set(self.heads)
        for _ in range(EXCHANGES):
            if not (awake := self._talk(awake)):
                break

    def _hears_the_ground(self, name: str) -> bool:
        return self.world.hears_the_ground(name) and {name, FUSION_CENTER} not in self.faults.cuts

    def _boot(self, name: str) -> None:
        scenario, store = self.scenario, self.stores[name]
        self._network.on_restart(name)
        if name == PLANNER:
            self.ground = GroundStation(scenario, store, self._planner_settings)
        elif name == UAV:
            self._uav_clock = PatientClock()
            self._uav_saw: tuple[Position | None, float] = None, self.world.aircraft.charge
            self._driver = _Driver(scenario, lambda: self._uav_now, self.world.aircraft)
            settings = FlightSettings(autostart=True, ready_charge=0.99)
            self.flight = Flight(scenario, self._driver, store, settings)
            self._told: UavStatus | None = None
        elif name != FUSION_CENTER:
            head = next(head for head in scenario.heads if head.id == name)
            self.heads[name] = ClusterHead(head, scenario.members_per_head, store, scenario)

    def _move(self) -> None:
        aircraft, was_landed = self.world.aircraft, self.world.aircraft.landed
        aircraft.drain_ratio = self.faults.drain_ratio(self.time_s)
        for reading in self.world.advance(self._step_s, 1.0):
            self.hand_in(reading.head_id, reading)
        if not (aircraft.landed and was_landed):
            self.record.track.append(aircraft.position)
        if aircraft.landed and not was_landed:
            self.record.landings.append(aircraft.charge)
        self.time_s = self._network.time_s = self.time_s + self._step_s

    def _sense(self) -> tuple[Position | None, BatteryReport]:
        aircraft, faults = self.world.aircraft, self.faults
        sag = 0.0 if aircraft.landed else faults.sag
        charge = aircraft.charge - sag + self._rng.gauss(0, faults.battery_noise)
        if faults.battery_step:
            charge = round(charge / faults.battery_step) * faults.battery_step
        pose = self._jittered(aircraft.pose) if faults.has_pose(self.time_s) else None
        return pose, BatteryReport(min(max(charge, 0.0), 1.0))

    def _run_uav(self, pose: Position | None, battery: BatteryReport) -> None:
        ros_s = self.faults.ros_time_s(self.time_s)
        self._uav_now = self._uav_clock.read(ros_s, self.time_s)
        if (seen := (pose or self._uav_saw[0], battery.percentage)) != self._uav_saw:
            self._uav_saw = seen
            self._uav_clock.on_change(self.time_s)
        if pose:
            self._driver.on_position(pose, ros_s)
        self.flight.on_battery(battery, self._uav_now, ros_s)
        self.flight.step(self._uav_now)
        self._driver.tick()
        status = self.flight.status
        if status.phase != Phase.READY:
            self.world.batteries.on_round(status.round)
        if self.world.hears_the_ground(UAV) and self.flight.knows_its_phase:
            self._network.send(
                PLANNER, lambda: self.ground.policy.on_uav_status(status), in_order=True
            )
        if status != self._told:
            self._told, logbook = status, self.flight.logbook()
            self._network.latch(UAV, "logbook", lambda: self.ground.on_logbook(logbook), PLANNER)

    def _pose_heads(self) -> None:
        self._head_poses = {}
        if self.time_s - self._heads_posed_s >= HEAD_POSE_S:
            self._heads_posed_s = self.time_s
            for name, at in self.world.heads.items():
                if name not in self.down and name not in self.faults.without_pose:
                    self._head_poses[name] = self._jittered(at)
                    self.heads[name].on_pose(self._head_poses[name], self.time_s)
            for name, charge in self.world.batteries.charges().items():
                if (battery := self.heads[name].battery) and name not in self.faults.without_gauge:
                    battery.on_report(BatteryReport(charge), self.time_s)

    def _run_planner(self, pose: Position | None, battery: BatteryReport) -> None:
        ros_s, arrives = self.faults.ros_time_s(self.time_s), self._network.arrives
        now = self.ground.read_clock(ros_s, self.time_s)
        if self.world.hears_the_ground(UAV):
            if pose and arrives():
                self.ground.policy.on_uav_pose(pose, now, ros_s)
            if arrives():
                self.ground.policy.on_battery(battery, now, ros_s)
        for name, at in self._head_poses.items():
            if self._hears_the_ground(name) and arrives():
                self.ground.policy.on_head_pose(name, at, now)
        if new := self.ground.plan():
            self.record.plans.append((new.cause, new.plan))
            self._network.latch(UAV, "tour", lambda: self.flight.on_tour(new.tour))
            self._network.latch(UAV, "orders", lambda: self.flight.on_briefing(new.briefing))
        for route in self.ground.dispatch.release(uav_node_runs=True):
            self._network.latch(route.head_id, "route", partial(self._on_route, route))

    def _on_route(self, route: Route) -> None:
        self.heads[route.head_id].on_route(route)

    def _talk(self, awake: set[str]) -> set[str]:
        """Let the robots send, and return those that heard something and so may answer."""
        sent: list[Outgoing] = []
        for name, head in self.heads.items():
            if name in awake and name not in self.down:
                sent += head.step(self.time_s)
        if UAV not in self.down:
            sent += self.flight.collector.step(self.flight.status, self.time_s)
        if PLANNER not in self.down:
            sent += self.ground.dispatch.step(self.ground.now).outgoing
        for out in sent:
            if not isinstance(out, SensingTask):
                self._transmit(out)
            elif out.round <= self._sensing_rounds:
                for reading in self.world.assign(out):
                    self.hand_in(reading.head_id, reading)
        return self._network.deliver(self.time_s + self._step_s / 2, self.down)

    def _transmit(self, out: Packet | Control) -> None:
        if not self.world.transmit(out) or {out.sender, out.receiver} in self.faults.cuts:
            return
        if isinstance(out, Control):
            receiver = PLANNER if out.receiver == FUSION_CENTER else out.receiver
            self._network.send(receiver, partial(self._receive_control, out))
        elif (packet := self._airtime.fitting(out, self.time_s)).parcels or not out.parcels:
            self._network.send(packet.receiver, partial(self._receive, packet))

    def _receive_control(self, control: Control) -> None:
        if control.receiver == UAV:
            self.flight.collector.on_control(control)
        elif control.receiver == FUSION_CENTER:
            self.ground.on_control(control)
        else:
            self.heads[control.receiver].on_control(control, self.time_s)

    def _receive(self, packet: Packet) -> None:
        if packet.receiver == UAV:
            self.flight.collector.on_packet(packet)
        elif packet.receiver == FUSION_CENTER and packet.kind == Kind.ACK:
            if PLANNER not in self.down:
                self.ground.on_control(intake.as_beat(packet))
        elif packet.receiver == FUSION_CENTER:
            new, reply = intake.receive(self.stores[FUSION_CENTER], packet)
            self.record.delivered.update((reading.head_id, reading.id) for reading in new)
            self._transmit(reply)
        else:
            self.heads[packet.receiver].on_packet(packet, self.time_s)

    def _jittered(self, at: Position) -> Position:
        if not (jitter_m := self.faults.jitter_m):
            return at
        return Position._make(self._rng.gauss(part_m, jitter_m) for part_m in at)
