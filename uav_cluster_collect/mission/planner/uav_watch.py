"""What the planner can tell of the UAV's round, from its status or else from its poses alone."""

import math

from uav_cluster_collect.mission.energy.drain_meter import DrainMeter
from uav_cluster_collect.mission.messages import Phase, Position, UavStatus
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import Scenario

OVERHEAD_M = 2.0
AIRBORNE_M = 2.5  # Above what a landed UAV's height drifts by.


class UavWatch:
    def __init__(self, scenario: Scenario, round_: int) -> None:
        self.status = UavStatus(Phase.READY, round_)
        self.position: Position | None = None
        self.meter = DrainMeter(scenario)
        self.passed: set[str] = set()  # The heads that it has been over in this round.
        self._scenario = scenario
        self._has_status = False

    @property
    def outbound(self) -> bool:
        return Phase.TAKING_OFF <= self.status.phase <= Phase.COLLECTING

    def goes_back(self, status: UavStatus) -> bool:
        """Whether the UAV now says that it has yet to do what it has done."""
        now, then = status.phase, self.status.phase
        landed = Phase.UNLOADING <= then <= Phase.FINISHED
        again = now == Phase.READY != then or (landed and now <= Phase.COLLECTING)
        return status.round < self.status.round or (status.round == self.status.round and again)

    def on_status(self, status: UavStatus) -> None:
        self._has_status = True
        if status.plan_id != self.status.plan_id and self.outbound:
            self.passed = set()  # A new tour may go back to a head.
        self._enter(status)
        self.passed |= {*status.collected, *[status.head_id] * (status.phase == Phase.COLLECTING)}

    def on_pose(self, at: Position, world_s: float, stops: dict[str, Point]) -> None:
        """`stops` are the heads of the tour in force."""
        self.position = at
        below = [h for h, p in stops.items() if math.dist(at[:2], (p.x_m, p.y_m)) < OVERHEAD_M]
        if not self._has_status:
            airborne = at.z_m > min(AIRBORNE_M, self._scenario.uav.altitude_m / 2)
            landed = (
                self.outbound and at.z_m < min(AIRBORNE_M, self._scenario.uav.altitude_m / 2) / 2
            )
            if airborne or landed:
                self._enter(
                    UavStatus(Phase.FLYING if airborne else Phase.READY, self.status.round + landed)
                )
            self.passed.update(below if self.outbound else ())
        if self.outbound:
            self.meter.on_pose(at, world_s, holding=bool(below) or self.status.paused)

    def _enter(self, status: UavStatus) -> None:
        was_outbound, was_round, self.status = self.outbound, self.status.round, status
        if status.round != was_round:
            self.passed = set()
        if self.outbound and not was_outbound:
            self.meter = DrainMeter(self._scenario)
