"""The built-in world: the robots, the UAV, the radio and the clock."""

import math
import random

from uav_cluster_collect.mission.link.control import Control
from uav_cluster_collect.mission.link.packets import Packet
from uav_cluster_collect.mission.messages import Position, Reading, SensingTask, on_ground
from uav_cluster_collect.model.radio import ROUNDING_M
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV, Scenario
from uav_cluster_collect.sim.aircraft import Aircraft
from uav_cluster_collect.sim.head_batteries import HeadBatteries
from uav_cluster_collect.sim.members import Members
from uav_cluster_collect.sim.radio import RadioMeter
from uav_cluster_collect.sim.truth import Truth

HANDOVER_RADIUS_M = 2.0  # The UAV talks only to robots below it: this near, or more from high up.
# A guard has to see a battery drain as it goes, so time races in steps of at most this, or this
# share of a whole battery's time if that is more.
RACING_S, RACING_SHARE = 1.0, 1 / 1000
TERRAIN_RACING_S = 0.25  # Over terrain, the UAV node has to keep setting the height.


class World:
    def __init__(self, scenario: Scenario, truth: Truth | None = None) -> None:
        self._ground = {name: on_ground(scenario, at) for name, at in scenario.positions().items()}
        self.heads = {name: at for name, at in self._ground.items() if name != FUSION_CENTER}
        self.aircraft = Aircraft(scenario, truth)
        self.members = Members(self.heads, scenario.members_per_head)
        self.meter = RadioMeter(
            scenario.radio, {h.id for h in scenario.heads if h.pays_to_hand_over}
        )
        self.batteries = HeadBatteries(scenario.heads, truth.head_drain_ratios if truth else {})
        self._handover_m = HANDOVER_RADIUS_M + (truth.miss_m if truth else 0.0)
        self._radii_m = {head.id: head.collect_radius_m or 0.0 for head in scenario.heads}
        self._radii_m |= truth.collect_radii_m if truth else {}
        self.mute = ""  # The id of a head that neither sends nor hears, from the first take-off on.
        self._rng = random.Random(truth.seed if truth else 0)
        self.now_ns = 0
        self.hold_until_s = 0.0  # The UAV has said that it will hover until then.
        self._radio, uav = scenario.radio, scenario.uav
        self._range_m = scenario.radio.range_m + ROUNDING_M
        endurance_s = uav.capacity / uav.cruise_rate
        self._racing_s = max(RACING_S, RACING_SHARE * endurance_s) if uav.has_battery else math.inf
        self._racing_s = TERRAIN_RACING_S if scenario.terrain else self._racing_s

    def advance(self, real_s: float, speedup: float) -> list[Reading]:
        """Move on by `real_s` of real time, and return the readings that members send meanwhile.

        Time runs fast only while something moves, holds or charges, and stops short where the UAV
        arrives. So the nodes, which answer in real time, cost the same at any speed-up.
        """
        step_s = real_s * speedup if speedup <= 1 else self._raced_s(real_s, speedup)
        self.now_ns += round(step_s * 1e9)
        self.aircraft.advance(step_s)
        return self._sent_by_members(self.members.advance(step_s, self.now_ns))

    def _raced_s(self, real_s: float, speedup: float) -> float:
        """Return how much time to simulate in this much real time."""
        busy_s = self.aircraft.busy_s() or max(0.0, self.hold_until_s - self.now_ns / 1e9)
        if not busy_s:
            return real_s * min(speedup, 10.0) if self.members.busy else real_s
        most_s = math.inf if self.aircraft.is_parked else self._racing_s
        return max(real_s, min(real_s * speedup, busy_s, most_s))

    def place(self, address: str, at: Position) -> None:
        """Take a robot's position from another world."""
        self._ground[address] = at
        if address in self.heads:
            self.heads[address] = at

    def follow(self, now_ns: int) -> list[Reading]:
        """Like `advance`, on another world's clock."""
        step_s, self.now_ns = min(max(now_ns - self.now_ns, 0) / 1e9, 1.0), now_ns
        return self._sent_by_members(self.members.advance(step_s, now_ns))

    def assign(self, task: SensingTask) -> list[Reading]:
        again = self.members.assign(task)
        return self._sent_by_members([again] if again else [])

    def is_muted(self, address: str) -> bool:
        is_dead = address in self.batteries.died_in
        return is_dead or (address == self.mute and bool(self.aircraft.drained))

    def hears_the_ground(self, address: str) -> bool:
        """Whether this robot is in the ground station's own range, and so has its topics."""
        at, center = self._where(address), self._ground[FUSION_CENTER]
        if at is None or self.is_muted(address):
            return False
        return math.dist(at[:2], center[:2]) <= self._range_m

    def transmit(self, packet: Packet | Control) -> bool:
        """Meter a packet, and return whether it arrives."""
        ends = [self._where(address) for address in (packet.sender, packet.receiver)]
        sender, receiver = ends
        if sender is None or receiver is None or self.is_muted(packet.sender):
            return False
        self.meter.count(packet, sender, receiver)
        if self.batteries.left_j:
            for name, joules in self.meter.drawn_j(packet, sender, receiver).items():
                self.batteries.drain(name, joules)
        if self.is_muted(packet.sender) or self.is_muted(packet.receiver):
            return False
        apart_m = math.dist(sender[:2], receiver[:2])
        if UAV in (packet.sender, packet.receiver):
            robot = packet.receiver if packet.sender == UAV else packet.sender
            share = self._share_with_the_uav(robot, apart_m, abs(sender.z_m - receiver.z_m))
            return share == 1 or (share > 0 and self._rng.random() < share)
        if not self._radio.delivery:
            return apart_m <= self._range_m
        share = float(self._radio.arriving_share(max(0.0, apart_m - ROUNDING_M) ** 2))
        return self._rng.random() < share

    def _share_with_the_uav(self, robot: str, apart_m: float, height_m: float) -> float:
        """Return the share of packets that arrive between this robot and the UAV.

        An aircraft misses its stop a little, and so every range is made that much longer.
        """
        radio, within_m = self._radio, max(0.0, apart_m - self._handover_m)
        if apart_m <= max(self._handover_m, height_m / 4):
            return float(radio.arriving_share(radio.handover_m2(0.0, height_m))) or 1.0
        if within_m > self._radii_m.get(robot, 0.0):
            return 0.0
        return float(radio.arriving_share(radio.handover_m2(within_m, height_m)))

    def _where(self, address: str) -> Position | None:
        return self._ground.get(address, self.aircraft.position if address == UAV else None)

    def _sent_by_members(self, readings: list[Reading]) -> list[Reading]:
        for reading in readings:
            self.meter.count_member(reading, self.heads[reading.head_id])
        return readings
