"""A whole mission with no ROS: each robot's own logic, in the built-in world, with faults."""

import heapq
import math
import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from uav_cluster_collect.mission.center import intake
from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.head.cluster_head import ClusterHead
from uav_cluster_collect.mission.link.packets import Packet
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import (
    Phase,
    Position,
    Reading,
    Route,
    SensingTask,
    Verdict,
)
from uav_cluster_collect.mission.planner import orders
from uav_cluster_collect.mission.planner.answer import answer
from uav_cluster_collect.mission.planner.policy import PlannerPolicy
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.mission.uav.flight import Flight
from uav_cluster_collect.mission.uav.settings import FlightSettings
from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV, Scenario
from uav_cluster_collect.sim.world import World

PLANNER = "<planner>"
RESEND_S = 1.0  # Of what DDS keeps for late joiners, and so sends until it has arrived.


@dataclass(frozen=True)
class Faults:
    drain_ratio: Callable[[float], float] = lambda now_s: 1.0
    loss: float = 0.0  # Of every message between two robots.
    delay_s: float = 0.0  # At most, and so they are reordered.
    jitter_m: float = 0.0
    battery_noise: float = 0.0
    battery_step: float = 0.0  # The gauge rounds to this.
    sag: float = 0.0  # The gauge reads this much too little in the air.
    # Who is down, from when and until when. Each comes back with nothing but its store.
    outages: tuple[tuple[str, float, float], ...] = ()
    clock_resets_s: tuple[float, ...] = ()


@dataclass
class Record:
    accepted: set[str] = field(default_factory=set)  # By key.
    delivered: Counter[str] = field(default_factory=Counter)
    plans: list[tuple[str, Plan]] = field(default_factory=list)  # Each with its cause.
    landings: list[float] = field(default_factory=list)  # The true charge at each.


class Rehearsal:
    """Members sense only in the first `sensing_rounds`, so that every reading can get home."""

    def __init__(
        self,
        scenario: Scenario,
        faults: Faults | None = None,
        *,
        seed: int = 0,
        sensing_rounds: int = 1,
        planner: PlannerSettings | None = None,
        step_s: float = 0.5,
    ) -> None:
        self.scenario, self.faults = scenario, faults or Faults()
        self.world, self.record = World(scenario), Record()
        self.time_s, self._step_s, self._sensing_rounds = 0.0, step_s, sensing_rounds
        self._rng, self._planner_settings = random.Random(seed), planner or PlannerSettings()
        self.stores = {name: Store() for name in (PLANNER, UAV, FUSION_CENTER, *self.world.heads)}
        self.down: set[str] = set()
        self.heads: dict[str, ClusterHead] = {}
        self._air: list[tuple[float, float, str, Callable[[], None]]] = []
        self._latched: dict[tuple[str, str], Callable[[], None]] = {}
        self._reached: set[tuple[str, str]] = set()
        self._resent_s = -math.inf
        for name in self.stores:
            self._boot(name)

    def run(self, until: Callable[[], object], limit_s: float = 10_000) -> Record:
        while not until() and self.time_s < limit_s:
            self.step()
        return self.record

    def all_home(self) -> bool:
        """Whether a round has been flown, and every accepted reading is at the fusion center."""
        record, due = self.record, self.scenario.members_per_head * len(self.heads)
        landed = self.flight.status.phase == Phase.CHARGING
        return (
            landed
            and len(record.accepted) >= due * self._sensing_rounds
            and record.accepted <= set(record.delivered)
        )

    def hand_in(self, head_id: str, reading: Reading) -> None:
        if (
            head_id not in self.down
            and self.heads[head_id].on_reading(reading).verdict == Verdict.STORED
        ):
            self.record.accepted.add(reading.key)

    def step(self) -> None:
        aircraft, was_landed = self.world.aircraft, self.world.aircraft.landed
        aircraft.drain_ratio = self.faults.drain_ratio(self.time_s)
        for reading in self.world.advance(self._step_s, 1.0):
            self.hand_in(reading.head_id, reading)
        if aircraft.landed and not was_landed:
            self.record.landings.append(aircraft.charge if aircraft.landed_home else -1.0)
        self.time_s += self._step_s

        down = {
            name for name, start_s, end_s in self.faults.outages if start_s <= self.time_s < end_s
        }
        for name in sorted(self.down - down):
            self._boot(name)
        self.down = down
        self._sense()
        if PLANNER not in down:
            self._plan()
        if UAV not in down:
            self.flight.step(self._now)
            status = self.flight.status
            self._send(PLANNER, lambda: self.policy.on_uav_status(status), in_order=True)
        for _ in range(3):  # Radios are quick, so there are a few exchanges in a step.
            self._talk()

    @property
    def _now(self) -> Now:
        return Now.at(
            self.time_s
            - max((s for s in self.faults.clock_resets_s if s <= self.time_s), default=0)
        )

    def _boot(self, name: str) -> None:
        scenario, store = self.scenario, self.stores[name]
        self._reached = {key for key in self._reached if key[0] != name}
        if name == PLANNER:
            self.policy = PlannerPolicy(scenario, store, self._planner_settings)
        elif name == UAV:
            self.flight = Flight(
                scenario,
                self.world.aircraft,
                store,
                FlightSettings(autostart=True, ready_charge=0.99),
            )
        elif name != FUSION_CENTER:
            head = next(head for head in scenario.heads if head.id == name)
            self.heads[name] = ClusterHead(head, scenario.members_per_head, store)

    def _sense(self) -> None:
        aircraft, faults, rng, now = self.world.aircraft, self.faults, self._rng, self._now
        sag = 0.0 if aircraft.landed else faults.sag
        charge = aircraft.charge - sag + rng.gauss(0, faults.battery_noise)
        if faults.battery_step:
            charge = round(charge / faults.battery_step) * faults.battery_step
        report = BatteryReport(min(max(charge, 0.0), 1.0))
        self.flight.on_battery(report, now)
        if PLANNER in self.down:
            return
        if self._arrives():
            self.policy.on_uav_pose(self._jittered(aircraft.position), now)
        if self._arrives():
            self.policy.on_battery(report, now)
        for name, at in self.world.heads.items():
            if name not in self.down and self._arrives():
                self.policy.on_head_pose(name, self._jittered(at), now)

    def _plan(self) -> None:
        if request := self.policy.request(self._now):
            try:
                plan = answer(request, SolveOptions(iterations=300))
            except NoPlanError:
                plan = None
            if self.policy.accept(request, plan, self._now) and plan:
                self.record.plans.append((request.cause, plan))
                tour = orders.tour_of(request.scenario, plan, self.policy.plan_id, request.round)
                self._latched = {(UAV, str(tour.plan_id)): lambda: self.flight.on_tour(tour)}
                for route in orders.routes_of(plan, self.policy.plan_id, request.round):
                    self._latched[route.head_id, str(tour.plan_id)] = partial(self._on_route, route)
                self._resent_s = -math.inf
        if self.time_s - self._resent_s >= RESEND_S:
            self._resent_s = self.time_s
            for key in sorted(self._latched.keys() - self._reached):
                self._send(key[0], partial(self._hand_over, key, self._latched[key]))

    def _hand_over(self, key: tuple[str, str], deliver: Callable[[], None]) -> None:
        self._reached.add(key)
        deliver()

    def _on_route(self, route: Route) -> None:
        self.heads[route.head_id].on_route(route)

    def _talk(self) -> None:
        now_s = self._now.patient_s
        sent = [
            out
            for name, head in self.heads.items()
            if name not in self.down
            for out in head.step(now_s)
        ]
        if UAV not in self.down:
            sent += self.flight.collector.step(self.flight.status, now_s)
        for out in sent:
            if isinstance(out, Packet):
                self._transmit(out)
            elif out.round <= self._sensing_rounds or not self._has_sensed(out):
                for reading in self.world.assign(out):
                    self.hand_in(reading.head_id, reading)
        while self._air and self._air[0][0] <= self.time_s:
            _, _, receiver, deliver = heapq.heappop(self._air)
            if receiver not in self.down:
                deliver()

    def _has_sensed(self, task: SensingTask) -> bool:
        """A head that was down for a whole round still owes its readings."""
        taken = [r for r in self.world.members.taken.values() if r.key in self.record.accepted]
        own = sum((r.head_id, r.member_id) == (task.head_id, task.member_id) for r in taken)
        return own >= self._sensing_rounds

    def _transmit(self, packet: Packet) -> None:
        if self.world.transmit(packet):
            self._send(packet.receiver, partial(self._receive, packet))

    def _receive(self, packet: Packet) -> None:
        if packet.receiver == UAV:
            self.flight.collector.on_packet(packet)
        elif packet.receiver == FUSION_CENTER:
            new, reply = intake.receive(self.stores[FUSION_CENTER], packet)
            self.record.delivered.update(reading.key for reading in new)
            self._transmit(reply)
        else:
            self.heads[packet.receiver].on_packet(packet, self._now.patient_s)

    def _send(self, receiver: str, deliver: Callable[[], None], *, in_order: bool = False) -> None:
        if self._arrives():
            delay_s = 0.0 if in_order else self.faults.delay_s * self._rng.random() ** 4
            heapq.heappush(
                self._air,
                (self.time_s + delay_s - self._step_s / 2, self._rng.random(), receiver, deliver),
            )

    def _arrives(self) -> bool:
        return self._rng.random() >= self.faults.loss

    def _jittered(self, at: Position) -> Position:
        east_m, north_m = (self._rng.gauss(0, self.faults.jitter_m) for _ in range(2))
        return Position(at.x_m + east_m, at.y_m + north_m, at.z_m)
