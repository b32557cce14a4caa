"""What the planner knows of the UAV: from its status, or else from its poses alone."""

import math

from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.energy.battery import BatteryGauge, BatteryReport
from uav_cluster_collect.mission.energy.drain_meter import DrainMeter, Estimate
from uav_cluster_collect.mission.link.control import Logbook
from uav_cluster_collect.mission.messages import (
    PARKED,
    Phase,
    Position,
    UavStatus,
    above_ground,
    ground,
)
from uav_cluster_collect.mission.planner.ledger import Flown
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.mission.poses import Track
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import Scenario

OVERHEAD_M = 2.0  # A UAV this near to a stop is over it.
ON_THE_PAD_M = 1e-6  # A physics engine leaves the UAV off its pad by a rounding error.
AIRBORNE_M = 2.5  # More than a landed UAV's height drifts by.
# The UAV is out of range with no pose for both of these times: the world's and the patient one.
UNHEARD_S, UNHEARD_PATIENT_S = 5.0, 1.0
FORGETTING = 0.97  # The drain ratio shrinks by this factor in each round with no flight.
CATCH_UP_S = 2.0  # When the UAV's poses come again, its status may take this long to follow.


class UavWatch:
    """`status` is what the UAV node last said. With no such node, it is guessed from the poses."""

    def __init__(self, scenario: Scenario, settings: PlannerSettings, round_: int) -> None:
        self.battery = BatteryGauge(settings.battery)
        self._scenario, self._moved_m = scenario, settings.moved_m
        self._airborne_m = min(AIRBORNE_M, scenario.uav.altitude_m / 2)
        self._parked: Track | None = None  # Where the UAV stands, while it is ready.
        # It outlasts `forget`: the UAV sends it ahead of its status, and only when it changes.
        self._logbook = Logbook()
        self.forget(round_)

    def forget(self, round_: int) -> None:
        """Know nothing of any flight, and take the UAV to be ready for this round."""
        self.status = UavStatus(Phase.READY, round_)
        self.position: Position | None = None
        self.passed: set[str] = set()  # The heads that the UAV has been over in this round.
        self.drain_ratio = 1.0  # Of the true drain to the model's, as its flights have shown.
        self._meter = DrainMeter(self._scenario)
        self.was_away = False  # The UAV has been out of range in its latest flight.
        self._flown_round = 0
        self._has_status = False
        self._ended: UavStatus | None = None  # The last status from after the visits of a flight.
        self._guessed_flights = 0  # Begun in this round, by the poses.
        self._is_between_flights = False  # The UAV is ready, and has already flown in this round.
        self._posed: Now | None = None
        self._back_s = -math.inf  # When the UAV last came back into range.
        self._battery_round = 0  # The round in which the battery last reported.

    @property
    def outbound(self) -> bool:
        return Phase.TAKING_OFF <= self.status.phase <= Phase.COLLECTING

    @property
    def flight(self) -> int:
        """The number in this round, from 1, of the latest flight, or if ready of the next."""
        logged = self._logbook.flights if self._logbook.round == self.status.round else 0
        begun = max(1, logged if self._has_status else self._guessed_flights)
        if self.status.phase == Phase.READY:
            return begun + 1 if self._is_between_flights else 1
        return begun

    @property
    def is_on_the_ground(self) -> bool:
        return self.status.phase in PARKED

    def is_airborne_at(self, at: Position) -> bool:
        return above_ground(self._scenario, at).z_m > self._airborne_m

    @property
    def fresh_charge(self) -> float | None:
        """The charge, or None if it was last reported before the UAV's latest landing."""
        return self.battery.charge if self._battery_round == self.status.round else None

    def parked_at(self, now_s: float) -> Point | None:
        if not self._parked:
            return None
        at, pad = self._parked.position(now_s), self._scenario.fusion_center
        return pad if at.distance_m(pad) < ON_THE_PAD_M else at

    def measure(self, charge: float) -> Estimate:
        """Return what this flight says of the battery, and keep its drain for the next round."""
        left = self._meter.estimate(charge)
        if left.settled and not self.was_away:
            self.drain_ratio = left.lasting_ratio(self._scenario)
        return left

    def is_in_touch(self, now: Now) -> bool:
        """Whether what we know of its flight is fresh enough to plan from."""
        return not self._is_unheard(now) and now.patient_s - self._back_s >= CATCH_UP_S

    def flown(self, round_: int, ordered: set[str]) -> Flown:
        """With no word to the contrary, the visits that were `ordered` count as made."""
        visited = set(self._logbook.visited) if self._logbook.round == round_ else None
        if self._ended and self._ended.round == round_:
            collected = frozenset(self._ended.collected)
            return Flown(collected.union(visited or ()), collected)
        made = frozenset(ordered if visited is None else visited)
        return Flown(made, made)

    def on_logbook(self, logbook: Logbook) -> None:
        self._logbook = logbook
        self._adopt_drain_ratio()

    def goes_back(self, status: UavStatus) -> bool:
        """Whether this status is from an earlier point of the mission, as when a bag loops."""
        now, then = status.phase, self.status.phase
        landed = Phase.UNLOADING <= then <= Phase.FINISHED
        # A take-off that has come to nothing leaves the round as it was.
        has_flown = then not in (Phase.READY, Phase.TAKING_OFF, Phase.SUSPENDED)
        # With a new tour in hand, the UAV goes from charging to its next flight and skips READY.
        same_flight = landed and now <= Phase.COLLECTING and status.plan_id <= self.status.plan_id
        again = has_flown if now == Phase.READY else same_flight
        if now == Phase.READY and self._scenario.uav.flights > 1:
            # Between two flights of a round, the UAV keeps the id of the last tour.
            again = not status.plan_id and (has_flown or self.flight > 1)
        return status.round < self.status.round or (status.round == self.status.round and again)

    def on_status(self, status: UavStatus) -> None:
        self._has_status = True
        if status.plan_id != self.status.plan_id and self.outbound:
            self.passed = set()  # A new tour may go back to a head.
        self._enter(status, has_flown_in_round=bool(status.plan_id))
        self.passed.update(status.collected)
        if status.phase == Phase.COLLECTING:
            self.passed.add(status.head_id)
        if Phase.RETURNING <= status.phase <= Phase.FINISHED:
            self._ended = status

    def on_battery(self, report: BatteryReport, now: Now, stamp_s: float) -> None:
        self.battery.update(report, now.patient_s, on_ground=self.is_on_the_ground)
        self._battery_round = self.status.round
        if self.battery.charge is not None and self.outbound:
            self._meter.on_charge(self.battery.charge, now.world_s, stamp_s)

    def on_pose(
        self,
        at: Position,
        now: Now,
        stamp_s: float,
        stops: dict[str, Point],
        *,
        more_flights: bool = False,
    ) -> None:
        """`stops` are those of the tour in force. `more_flights` if the round has later ones."""
        at = above_ground(self._scenario, at)
        if self.status.phase in (Phase.FLYING, Phase.COLLECTING) and self._has_status:
            # A GPS height counts from the first fix, which a restart of ours takes in the air.
            at = at._replace(z_m=max(at.z_m, self._scenario.uav.altitude_m))
        if self._is_unheard(now) and self.status.phase != Phase.READY:
            self._meter, self._back_s = DrainMeter(self._scenario), now.patient_s
            self.was_away = True
            self._adopt_drain_ratio()
        self.position, self._posed = at, now
        below = [h for h, p in stops.items() if math.dist(at[:2], (p.x_m, p.y_m)) < OVERHEAD_M]
        if not self._has_status:
            self._guess_status(at, below, more_flights=more_flights)
        if self.outbound:
            over_head = self.status.phase == Phase.COLLECTING if self._has_status else bool(below)
            holding = over_head or self.status.paused
            self._meter.on_pose(at, now.world_s, stamp_s, holding=holding)
        if self.status.phase != Phase.READY:
            self._parked = None
        elif self._parked:
            self._parked.update(ground(at), now.patient_s)
        else:
            self._parked = Track(ground(at), now.patient_s, self._moved_m)

    def _adopt_drain_ratio(self) -> None:
        """Take the UAV's own figure for a flight of which our meter has seen only a part."""
        if self.was_away and self._logbook.round == self._flown_round:
            self.drain_ratio = self._logbook.drain_ratio

    def _is_unheard(self, now: Now) -> bool:
        last = self._posed or now
        silent_s = now.world_s - last.world_s, now.patient_s - last.patient_s
        return silent_s[0] > UNHEARD_S and silent_s[1] > UNHEARD_PATIENT_S

    def _guess_status(self, at: Position, below: list[str], *, more_flights: bool) -> None:
        """Tell take-offs and landings from the height, for a UAV that no node of ours flies."""
        round_ = self.status.round
        has_landed = self.outbound and at.z_m < self._airborne_m / 2
        if at.z_m > self._airborne_m:
            self._guessed_flights = self.flight
            self._enter(UavStatus(Phase.FLYING, round_))
        elif has_landed and more_flights:
            status = UavStatus(Phase.READY, round_, collected=tuple(sorted(self.passed)))
            self._enter(status, has_flown_in_round=True)
        elif has_landed:
            self._enter(UavStatus(Phase.READY, round_ + 1))
        if self.outbound:
            self.passed.update(below)

    def _enter(self, status: UavStatus, *, has_flown_in_round: bool = False) -> None:
        self._is_between_flights = status.phase == Phase.READY and has_flown_in_round
        was_out = self.outbound or self.status.phase == Phase.SUSPENDED
        if self._is_between_flights and self.status.phase != Phase.READY:
            self._battery_round = 0  # The next flight needs a fresh charge.
        was_round, self.status = self.status.round, status
        if status.round != was_round:
            self.passed = set()
            # Otherwise a drain ratio so high that the UAV never flies would stay for ever.
            if was_round != self._flown_round:
                self.drain_ratio = max(1.0, self.drain_ratio * FORGETTING)
        if self.outbound:
            self._flown_round = status.round
        if self.outbound and not was_out:
            self._meter, self.was_away = DrainMeter(self._scenario), False
