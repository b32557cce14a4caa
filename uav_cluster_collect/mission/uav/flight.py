"""What the UAV does: take off, fly the tour, collect, come home, unload and recharge."""

import logging
import math

from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.energy.battery import BatteryGauge, BatteryReport
from uav_cluster_collect.mission.energy.drain_meter import DrainMeter
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Phase, Position, Tour, UavStatus, ground
from uav_cluster_collect.mission.uav import preflight
from uav_cluster_collect.mission.uav.collector import Collector
from uav_cluster_collect.mission.uav.guard import must_turn_home
from uav_cluster_collect.mission.uav.phases import AIRBORNE, OUTBOUND, TRANSITIONS, Event
from uav_cluster_collect.mission.uav.settings import FlightSettings
from uav_cluster_collect.mission.uav.vehicle import Vehicle
from uav_cluster_collect.mission.uav.visits import Hold, Visits, visits_in
from uav_cluster_collect.model.errors import RefusedError
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.itinerary import Waypoint
from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)

OVER_PAD_M = 1.0  # Turned home this near to the pad, it lands from the height that it has.


class Flight:
    """Runs the table in phases.py. Call `step` after each message, and now and then."""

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
        self._offered: Tour | None = None  # The newest that it has heard.
        self._refused_id = 0
        self._visits, self._hold = Visits(), Hold()
        self._path: list[Position] = []  # Of this leg, the present target first.
        self._meter = DrainMeter(scenario)
        self._now = Now.at(0.0)
        self._resting_since_s = 0.0

    @property
    def status(self) -> UavStatus:
        visiting = self._phase in (Phase.FLYING, Phase.COLLECTING)
        return UavStatus(
            phase=self._phase,
            round=self._round,
            plan_id=self._visits.plan_id,
            head_id=self._visits.coming[0].name if visiting else "",
            collected=tuple(self._visits.collected),
            readings_aboard=len(self.collector.cargo),
            hold_until_s=self._hold.until_s,
            newest_plan_id=self._offered.plan_id if self._offered else 0,
            paused=self._paused,
            reason=self._reason,
        )

    def why_not_ready(self) -> str:
        tour, here = self._offered, self._vehicle.position
        if not here:
            return self._vehicle.refusal or "its position is unknown"
        if doubt := self._battery_doubt():
            return doubt
        if not tour or tour.round < self._round:
            return f"it has no tour for round {self._round}"
        fault = preflight.fault_of(tour, self._scenario, here, self.battery.charge or 0.0)
        return fault or self._vehicle.refusal

    # What it hears.

    def on_tour(self, tour: Tour) -> None:
        if not self._offered or tour.plan_id > self._offered.plan_id:
            self._offered = tour

    def on_battery(self, report: BatteryReport, now: Now, stamp_s: float = 0.0) -> None:
        self.battery.update(report, now.patient_s)
        here, charge = self._vehicle.position, self.battery.charge
        if here and charge is not None and self._guarded:
            self._meter.on_pose(here, now.world_s, self._vehicle.stamp_s, holding=self._holding)
            self._meter.on_charge(charge, now.world_s, stamp_s)

    def step(self, now: Now) -> None:
        if (jump_s := now.world_s - self._now.world_s) < 0:
            self._hold.shift(jump_s)
            self._resting_since_s += jump_s
        self._now = now
        if (here := self._vehicle.position) is None:
            return
        if self._resumed:
            if self._vehicle.refusal and not self._vehicle.landed:
                return  # It has yet to hear how the aircraft stands.
            self._resume_after_restart(here)
        if self._phase in AIRBORNE and self._vehicle.lost:
            self._on(Event.CONTROL_LOST, here)
        self._take_offer(here)
        if self._guarded and (reason := self._why_turn_home(here)):
            self._turn_home(here, reason)
        while not self._paused and (event := self._progress(here)):
            self._on(event, here)

    # What the operator says.

    def start(self) -> None:
        """Without `autostart` it takes off now or not at all, and never later by surprise."""
        self._need(Phase.READY, Phase.CHARGING)
        here = self._vehicle.position
        if here and self._phase == Phase.CHARGING:
            self._on(Event.RECHARGED, here)
        if not self._settings.autostart and (why := self.why_not_ready()):
            raise RefusedError(why)
        self._automatic = self._settings.autostart
        if here and (event := self._clearance()):
            self._on(event, here)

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
        elif not self._guarded:
            return
        if here := self._vehicle.position:
            self._turn_home(here, "it was told to")

    def _need(self, *phases: Phase) -> None:
        if self._phase not in phases:
            raise RefusedError(f"the UAV is {self._phase.name.lower().replace('_', ' ')}")

    # Noticing events.

    def _progress(self, here: Position) -> Event | None:
        """Return the event that ends this phase or this leg, if it has come."""
        arrived = self._path and math.dist(here, self._path[0]) <= self._settings.arrival_radius_m
        match self._phase:
            case Phase.READY if self._automatic:
                return self._clearance()
            case Phase.TAKING_OFF if arrived:
                return Event.AT_HEIGHT
            case Phase.FLYING | Phase.RETURNING if arrived and len(self._path) > 1:
                return Event.AT_CORNER
            case Phase.FLYING if arrived:
                return Event.OVER_HEAD
            case Phase.COLLECTING if self._is_hold_over():
                return Event.HOLD_OVER
            case Phase.RETURNING if arrived:
                return Event.OVER_PAD
            case Phase.LANDING | Phase.SUSPENDED if self._vehicle.landed:
                return Event.TOUCHED_DOWN
            case Phase.UNLOADING if not self.collector.cargo:
                return Event.LAST_UNLOADED if self._round >= self._last_round else Event.UNLOADED
            case Phase.CHARGING if self._is_recharged():
                return Event.RECHARGED
        return None

    def _clearance(self) -> Event | None:
        """Take on the offered tour, if it may be flown."""
        tour = self._offered
        if not tour or tour.round < self._round:
            return None
        if why := self.why_not_ready():
            if tour.plan_id != self._refused_id:
                self._refused_id = tour.plan_id
                log.warning(f"not taking off: {why}")
            return None
        self._round, self._visits = tour.round, Visits(tour.plan_id, visits_in(tour))
        self._reason, self._meter = "", DrainMeter(self._scenario)
        return Event.CLEARED if tour.head_ids else Event.EMPTY_TOUR

    def _resume_after_restart(self, here: Position) -> None:
        self._resumed = False
        if self._vehicle.landed:
            self._on(Event.FOUND_LANDED, here)
        else:
            self._vehicle.engage(resuming=True)
            self._turn_home(here, "its node has restarted in flight")

    def _take_offer(self, here: Position) -> None:
        tour = self._offered
        if not tour or self._phase not in OUTBOUND:
            return
        if tour.round != self._round or tour.plan_id == self._visits.plan_id:
            return
        self._visits.change_to(tour, self._scenario, finish_present=self._phase == Phase.COLLECTING)
        self.collector.emptied -= {(head, self._round) for head in tour.head_ids}
        if self._phase == Phase.FLYING:
            self._on(Event.NEW_TOUR, here)

    def _why_turn_home(self, here: Position) -> str:
        if doubt := self._battery_doubt():
            return doubt
        now_s = self._now.world_s
        self._meter.on_pose(here, now_s, self._vehicle.stamp_s, holding=self._holding)
        if self._paused or not self._visits.coming:
            errand = None
        elif self._phase != Phase.COLLECTING:
            errand = self._visits.coming[0]
        elif now_s < self._hold.until_s:
            errand = Waypoint(ground(here), hold_s=self._hold.until_s - now_s)
        elif self._has_handed_over():
            return ""  # It is about to fly on.
        else:
            errand = None
        left = self._meter.estimate(self.battery.charge or 0.0)
        if must_turn_home(self._scenario, here, left, errand):
            return "the energy left is just enough"
        return ""

    def _battery_doubt(self) -> str:
        if self.battery.charge is None:
            return f"its charge is unknown: {self.battery.how}"
        if self.battery.age_s(self._now.patient_s) > self._settings.battery_timeout_s:
            return "its battery has gone silent"
        return ""

    def _is_hold_over(self) -> bool:
        now_s = self._now.world_s
        self._hold.count(len(self.collector.cargo), now_s)
        if now_s < self._hold.until_s - 1e-6:
            return False
        waited_enough = self._hold.overdue_s(now_s) >= self._settings.collect_timeout_s
        return self._has_handed_over() or waited_enough

    def _has_handed_over(self) -> bool:
        return (self._visits.coming[0].name, self._round) in self.collector.emptied

    def _is_recharged(self) -> bool:
        rested = self._now.world_s - self._resting_since_s >= self._settings.rest_s
        return rested and (self.battery.charge or 0.0) >= self._settings.ready_charge

    @property
    def _guarded(self) -> bool:
        return self._phase in OUTBOUND or self._paused

    @property
    def _holding(self) -> bool:
        return self._paused or self._phase == Phase.COLLECTING

    # Acting on them.

    def _turn_home(self, here: Position, reason: str) -> None:
        log.warning(f"turning home: {reason}")
        self._reason = reason
        self._on(Event.TURN_HOME, here)

    def _on(self, event: Event, here: Position) -> None:
        """Change phase by the table, and do what the event calls for."""
        self._phase = TRANSITIONS[self._phase, event]
        home, now_s = self._scenario.fusion_center, self._now.world_s
        match event:
            case Event.CLEARED:
                self._store.write_notes(flying=True, round=self._round)
                self._vehicle.engage()
                self._follow([self._aloft(ground(here))])
            case Event.AT_HEIGHT | Event.NEW_TOUR:
                self._fly_on(here)
            case Event.AT_CORNER:
                self._follow(self._path[1:])
            case Event.OVER_HEAD:
                hold_s = self._visits.coming[0].hold_s
                self._hold = Hold(now_s + hold_s, now_s, len(self.collector.cargo))
            case Event.HOLD_OVER:
                self._leave_head()
                self._fly_on(here)
            case Event.NO_VISIT_LEFT:
                self._follow(self._way(here, home))
            case Event.TURN_HOME:
                self._visits.coming, self._hold, self._paused = [], Hold(), False
                over_pad = ground(here).distance_m(home) < OVER_PAD_M
                self._follow([here] if over_pad else self._way(here, home))
            case Event.CONTROL_LOST:
                log.warning(f"no longer commanding: {self._vehicle.lost}")
                self._reason, self._paused = self._vehicle.lost, False
            case Event.OVER_PAD:
                self._vehicle.land(self._aloft(home))
            case Event.UNLOADED | Event.LAST_UNLOADED:
                self._store.write_notes(flying=False, round=self._round + 1)
                self._resting_since_s = now_s
            case Event.RECHARGED:
                self._round, self._visits = self._round + 1, Visits()

    def _leave_head(self) -> None:
        head_id = self._visits.coming[0].name
        if self._has_handed_over():
            self._visits.collected.append(head_id)
        else:
            log.warning(f"leaving {head_id} before it is done; it keeps what it holds")
        del self._visits.coming[0]

    def _fly_on(self, here: Position) -> None:
        if self._visits.coming:
            self._follow(self._way(here, self._visits.coming[0].at))
        else:
            self._on(Event.NO_VISIT_LEFT, here)

    def _way(self, here: Position, goal: Point) -> list[Position]:
        """The way around the zones is worked out here, from where the UAV really is."""
        return [self._aloft(at) for at in (*self._scenario.corners(ground(here), goal), goal)]

    def _follow(self, path: list[Position]) -> None:
        self._path = path
        if not self._paused:
            self._vehicle.fly_to(path[0])

    def _aloft(self, at: Point) -> Position:
        return Position(at.x_m, at.y_m, self._scenario.uav.altitude_m)
