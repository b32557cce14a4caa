"""The built-in world: the robots, the UAV, the radio and the clock."""

import math

from uav_cluster_collect.mission.link.packets import Packet
from uav_cluster_collect.mission.messages import Position, Reading, SensingTask
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV, Scenario
from uav_cluster_collect.sim.aircraft import Aircraft
from uav_cluster_collect.sim.members import Members
from uav_cluster_collect.sim.radio import RadioMeter

HANDOVER_RADIUS_M = 2.0  # The UAV talks only to robots below it: this near, or more from high up.


class World:
    def __init__(self, scenario: Scenario) -> None:
        self._ground = {name: Position(p.x_m, p.y_m) for name, p in scenario.positions().items()}
        self.heads = {name: at for name, at in self._ground.items() if name != FUSION_CENTER}
        self.aircraft = Aircraft(scenario)
        self.members = Members(self.heads, scenario.members_per_head)
        self.meter = RadioMeter(scenario.radio)
        self.now_ns = 0
        self.hold_until_s = 0.0  # The UAV has said that it will hover until then.
        self._radio = scenario.radio

    def advance(self, real_s: float, speedup: float) -> list[Reading]:
        """Move on by `real_s` of real time, and return the readings that members send meanwhile.

        Time runs fast only while something moves, holds or charges, and stops short where the UAV
        arrives. So the nodes, which answer in real time, cost the same at any speed-up.
        """
        step_s = real_s * min(speedup, 1.0)
        if busy_s := self.aircraft.busy_s() or max(0.0, self.hold_until_s - self.now_ns / 1e9):
            step_s = max(step_s, min(real_s * speedup, busy_s))
        elif self.members.busy:
            step_s = real_s * min(speedup, 10.0)
        self.now_ns += round(step_s * 1e9)
        self.aircraft.advance(step_s)
        return self._sent_by_members(self.members.advance(step_s, self.now_ns))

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

    def transmit(self, packet: Packet) -> bool:
        """Meter a packet, and return whether it arrives."""
        ends = [self._where(address) for address in (packet.sender, packet.receiver)]
        sender, receiver = ends
        if sender is None or receiver is None:
            return False
        self.meter.count_packet(packet, sender, receiver)
        apart_m = math.dist(sender[:2], receiver[:2])
        if UAV in (packet.sender, packet.receiver):
            return apart_m <= max(HANDOVER_RADIUS_M, abs(sender.z_m - receiver.z_m) / 4)
        return bool(self._radio.reaches(max(0.0, apart_m - 1e-6) ** 2))

    def _where(self, address: str) -> Position | None:
        return self._ground.get(address, self.aircraft.position if address == UAV else None)

    def _sent_by_members(self, readings: list[Reading]) -> list[Reading]:
        for reading in readings:
            self.meter.count_member(reading, self.heads[reading.head_id])
        return readings
