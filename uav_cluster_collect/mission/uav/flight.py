"""What the UAV does: take off, fly the tour, collect, come home, unload and recharge."""

import logging
import math
from dataclasses import dataclass, field

from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.energy.battery import BatteryGauge, BatteryReport, BatterySettings
from uav_cluster_collect.mission.energy.drain_meter import DrainMeter
from uav_cluster_collect.mission.energy.way_home import drain_via
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Phase, Position, Tour, UavStatus, ground
from uav_cluster_collect.mission.uav.collector import Collector
from uav_cluster_collect.mission.uav.guard import ROUNDING, must_turn_home
from uav_cluster_collect.mission.uav.vehicle import Vehicle
from uav_cluster_collect.model.errors import RefusedError
from uav_cluster_collect.model.itinerary import Waypoint
from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)

OUTBOUND = (Phase.TAKING_OFF, Phase.FLYING, Phase.COLLECTING)
AIRBORNE = (*OUTBOUND, Phase.RETURNING, Phase.LANDING)


@dataclass(frozen=True)
class FlightSettings:
    rounds: int = 0  # 0 flies on without end.
    autostart: bool = False  # Or else each take-off waits for `start`.
    arrival_radius_m: float = 0.3
    collect_timeout_s: float = 30.0  # With nothing new from the head below.
    battery_timeout_s: float = 3.0
    ready_charge: float = 0.95
    rest_s: float = 5.0
    battery: BatterySettings = field(default_factory=BatterySettings)


class Flight:
    """A state machine over `Phase`. Call `step` after each event, and now and then."""

    def __init__(
        self, scenario: Scenario, vehicle: Vehicle, store: Store, settings: FlightSettings
    ) -> None:
        self.battery = BatteryGauge(settings.battery)
        self.collector = Collector(store)
        self._scenario, self._settings = scenario, settings
        self._vehicle, self._store = vehicle, store
        self._round: int = store.note("round") or 1
        self._last_round = self._round + settings.rounds - 1 if settings.rounds else math.inf
        self._phase = Phase.READY
        self._resumed = bool(store.note("flying"))  # The last process ended in mid-flight.
        self._automatic, self._paused = settings.autostart, False
        self._reason = ""
        self._offered: Tour | None = None
        self._plan_id = self._refused_id = 0
        self._visits: list[Waypoint] = []  # Still to come, the present one first.
        self._collected: list[str] = []
        self._path: list[Position] = []  # Of this leg, the present target first.
        self._meter = DrainMeter(scenario)
        self._now = Now.at(0.0)
        self._since_s = self._hold_until_s = 0.0
        self._aboard = 0

    @property
    def status(self) -> UavStatus:
        visiting = self._phase in (Phase.FLYING, Phase.COLLECTING)
        return UavStatus(
            phase=self._phase,
            round=self._round,
            plan_id=self._plan_id,
            head_id=self._visits[0].name if visiting else "",
            collected=tuple(self._collected),
            readings_aboard=len(self.collector.cargo),
            hold_until_s=self._hold_until_s,
            newest_plan_id=self._offered.plan_id if self._offered else 0,
            paused=self._paused,
            reason=self._reason,
        )

    def on_tour(self, tour: Tour) -> None:
        if not self._offered or tour.plan_id > self._offered.plan_id:
            self._offered = tour

    def on_battery(self, report: BatteryReport, now: Now) -> None:
        self.battery.update(report, now.patient_s)
        here, charge = self._vehicle.position, self.battery.charge
        if here and charge is not None and (self._phase in OUTBOUND or self._paused):
            self._meter.on_pose(here, now.world_s, holding=self._holding)
            self._meter.on_charge(charge, now.world_s)

    def start(self) -> None:
        """Without `autostart` it takes off now or not at all, and never later by surprise."""
        self._need(Phase.READY, Phase.CHARGING)
        if self._phase == Phase.CHARGING:
            self._enter(self._next_round())
        if not self._settings.autostart and (why := self.why_not_ready()):
            raise RefusedError(why)
        self._automatic = self._settings.autostart
        if (here := self._vehicle.position) and (phase := self._take_off(here)) is not None:
            self._enter(phase)

    def pause(self) -> None:
        """Hover here. The guard still turns it home."""
        self._need(*OUTBOUND, Phase.RETURNING)
        if not self._paused and (here := self._vehicle.position):
            self._paused = True
            self._vehicle.fly_to(here)

    def resume(self) -> None:
        if not self._paused:
            raise RefusedError("the UAV is not paused")
        self._paused = False
        self._vehicle.fly_to(self._path[0])

    def return_home(self) -> None:
        """It does not take off again until `start`."""
        self._automatic = False
        if self._phase == Phase.SUSPENDED:
            if why := self._vehicle.refusal:
                raise RefusedError(why)
            self._vehicle.engage()
        elif self._phase not in OUTBOUND and not self._paused:
            return
        if here := self._vehicle.position:
            self._turn_home(here, "it was told to")

    def step(self, now: Now) -> None:
        if (jump_s := now.world_s - self._now.world_s) < 0:
            self._since_s, self._hold_until_s = self._since_s + jump_s, self._hold_until_s + jump_s
        self._now = now
        if (here := self._vehicle.position) is None:
            return
        if self._resumed:
            if self._vehicle.refusal and not self._vehicle.landed:
                return  # It has yet to hear how the aircraft stands.
            self._resumed = False
            if self._vehicle.landed:
                self._enter(Phase.UNLOADING)
            else:
                self._vehicle.engage(resuming=True)
                self._turn_home(here, "its node has restarted in flight")
        if self._phase in AIRBORNE and self._vehicle.lost:
            log.warning(f"no longer commanding: {self._vehicle.lost}")
            self._reason, self._paused = self._vehicle.lost, False
            self._enter(Phase.SUSPENDED)
        self._take_offer(here)
        self._guard(here)
        while not self._paused and (phase := self._next(here)) is not None:
            self._enter(phase)

    @property
    def _holding(self) -> bool:
        return self._paused or self._phase == Phase.COLLECTING

    def _need(self, *phases: Phase) -> None:
        if self._phase not in phases:
            raise RefusedError(f"the UAV is {self._phase.name.lower().replace('_', ' ')}")

    def _enter(self, phase: Phase) -> None:
        self._phase, self._since_s = phase, self._now.world_s

    def why_not_ready(self) -> str:
        tour, here, charge = self._offered, self._vehicle.position, self.battery.charge
        if not here:
            return self._vehicle.refusal or "its position is unknown"
        if doubt := self._battery_doubt():
            return doubt
        if not tour or tour.round < self._round:
            return f"it has no tour for round {self._round}"
        uav = self._scenario.uav
        if not all(self._scenario.allows(ground(at)) for at in tour.waypoints):
            return "the tour enters a zone of this node's scenario"
        needed, usable = drain_via(self._scenario, here, _visits(tour)), uav.usable(charge or 0.0)
        if tour.head_ids and needed > usable + ROUNDING * (uav.capacity + 1):
            return (
                f"the tour takes {uav.in_words(needed)}, and it has {uav.in_words(usable)} to give"
            )
        return self._vehicle.refusal

    def _battery_doubt(self) -> str:
        if self.battery.charge is None:
            return f"its charge is unknown: {self.battery.how}"
        silent = self.battery.age_s(self._now.patient_s) > self._settings.battery_timeout_s
        return "its battery has gone silent" * silent

    def _take_offer(self, here: Position) -> None:
        """In flight, a newer tour replaces the visits that are still to come."""
        tour = self._offered
        news = tour and tour.round == self._round and tour.plan_id != self._plan_id
        if not (tour and news and self._phase in OUTBOUND):
            return
        present = self._visits[:1] if self._phase == Phase.COLLECTING else []
        # New routes may end at a head that has handed over already, which then has to again.
        self._collected = [head for head in self._collected if head not in tour.head_ids]
        self.collector.emptied -= {(head, self._round) for head in tour.head_ids}
        coming = [visit for visit in _visits(tour) if self._scenario.allows(visit.at)]
        if present and coming and coming[0].name == present[0].name:
            del coming[0]
        self._plan_id, self._visits = tour.plan_id, present + coming
        if self._phase == Phase.FLYING:
            self._enter(self._fly_on(here))

    def _guard(self, here: Position) -> None:
        if self._phase not in OUTBOUND and not self._paused:
            return
        if doubt := self._battery_doubt():
            self._turn_home(here, doubt)
            return
        charge, now_s = self.battery.charge or 0.0, self._now.world_s
        self._meter.on_pose(here, now_s, holding=self._holding)
        errand = None if self._paused else next(iter(self._visits), None)
        if self._phase == Phase.COLLECTING and errand:
            hold_s = self._hold_until_s - now_s
            errand = Waypoint(ground(here), hold_s=hold_s) if hold_s > 0 else None
        if (
            self._phase == Phase.COLLECTING
            and not (errand or self._paused)
            and self._has_handed_over()
        ):
            return  # It is about to fly on.
        if must_turn_home(self._scenario, here, self._meter.estimate(charge), errand):
            self._turn_home(here, "the energy left is just enough")

    def _turn_home(self, here: Position, reason: str) -> None:
        log.warning(f"turning home: {reason}")
        self._visits, self._paused, self._reason, self._hold_until_s = [], False, reason, 0.0
        if math.dist(here[:2], self._aloft(Waypoint(self._scenario.fusion_center))[:2]) < 1:
            self._path = [here]
            self._vehicle.fly_to(here)
            self._enter(Phase.RETURNING)
        else:
            self._enter(self._fly_on(here))

    def _next(self, here: Position) -> Phase | None:
        """Return the phase to enter now, if any, with its command given to the vehicle."""
        arrived = self._path and math.dist(here, self._path[0]) <= self._settings.arrival_radius_m
        match self._phase:
            case Phase.READY if self._automatic:
                return self._take_off(here)
            case Phase.TAKING_OFF if arrived:
                return self._fly_on(here)
            case Phase.FLYING | Phase.RETURNING if arrived and len(self._path) > 1:
                del self._path[0]
                self._vehicle.fly_to(self._path[0])
                return self._phase
            case Phase.FLYING if arrived:
                self._hold_until_s = self._now.world_s + self._visits[0].hold_s
                return Phase.COLLECTING
            case Phase.COLLECTING if self._has_collected():
                visit = self._visits.pop(0)
                self._collected += [visit.name] * self._has_handed_over(visit.name)
                return self._fly_on(here)
            case Phase.RETURNING if arrived:
                self._vehicle.land(self._aloft(Waypoint(self._scenario.fusion_center)))
                return Phase.LANDING
            case Phase.LANDING | Phase.SUSPENDED if self._vehicle.landed:
                return Phase.UNLOADING
            case Phase.UNLOADING if not self.collector.cargo:
                self._store.write_notes(flying=False, round=self._round + 1)
                return Phase.FINISHED if self._round >= self._last_round else Phase.CHARGING
            case Phase.CHARGING if self._is_recharged():
                return self._next_round()
        return None

    def _next_round(self) -> Phase:
        self._round, self._plan_id, self._collected = self._round + 1, 0, []
        return Phase.READY

    def _take_off(self, here: Position) -> Phase | None:
        if not (tour := self._offered) or tour.round < self._round:
            return None
        if why := self.why_not_ready():
            if tour.plan_id != self._refused_id:
                self._refused_id = tour.plan_id
                log.warning(f"not taking off: {why}")
            return None
        self._round, self._plan_id, self._visits = tour.round, tour.plan_id, _visits(tour)
        self._reason, self._meter = "", DrainMeter(self._scenario)
        if not self._visits:
            return Phase.UNLOADING
        self._store.write_notes(flying=True, round=self._round)
        self._vehicle.engage()
        self._path = [here._replace(z_m=self._scenario.uav.altitude_m)]
        self._vehicle.fly_to(self._path[0])
        return Phase.TAKING_OFF

    def _fly_on(self, here: Position) -> Phase:
        """The way around the zones is worked out here, from where the UAV really is."""
        goal = self._visits[0] if self._visits else Waypoint(self._scenario.fusion_center)
        corners = map(Waypoint, self._scenario.corners(ground(here), goal.at))
        self._path = [self._aloft(stop) for stop in (*corners, goal)]
        if not self._paused:
            self._vehicle.fly_to(self._path[0])
        return Phase.FLYING if self._visits else Phase.RETURNING

    def _aloft(self, stop: Waypoint) -> Position:
        return Position(stop.at.x_m, stop.at.y_m, self._scenario.uav.altitude_m)

    def _has_handed_over(self, head_id: str = "") -> bool:
        return (head_id or self._visits[0].name, self._round) in self.collector.emptied

    def _has_collected(self) -> bool:
        now_s = self._now.world_s
        if len(self.collector.cargo) != self._aboard:
            self._aboard, self._since_s = len(self.collector.cargo), now_s
        if now_s < self._hold_until_s - 1e-6:
            return False
        if self._has_handed_over():
            return True
        if now_s - max(self._since_s, self._hold_until_s) < self._settings.collect_timeout_s:
            return False
        log.warning(f"leaving {self._visits[0].name} before it is done; it keeps what it holds")
        return True

    def _is_recharged(self) -> bool:
        rested = self._now.world_s - self._since_s >= self._settings.rest_s
        full = (self.battery.charge or 0.0) >= self._settings.ready_charge
        return rested and full


def _visits(tour: Tour) -> list[Waypoint]:
    return [*map(Waypoint, map(ground, tour.waypoints), tour.head_ids, tour.hold_s)]
