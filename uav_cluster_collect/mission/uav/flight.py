"""What the UAV does: take off, fly the tour, collect, come home, unload and recharge."""

import logging
from collections.abc import Callable
from functools import partial

from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.link.control import Briefing, Logbook
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Phase, Position, Tour, UavStatus, ground
from uav_cluster_collect.mission.uav.collection import triage
from uav_cluster_collect.mission.uav.collection.collector import Collector
from uav_cluster_collect.mission.uav.collection.handover import Handover
from uav_cluster_collect.mission.uav.collection.visits import Visits
from uav_cluster_collect.mission.uav.direct import is_low
from uav_cluster_collect.mission.uav.ground_wait import GroundWait
from uav_cluster_collect.mission.uav.guard import Guard
from uav_cluster_collect.mission.uav.homing import Homing
from uav_cluster_collect.mission.uav.navigator import Navigator
from uav_cluster_collect.mission.uav.phases import AIRBORNE, OUTBOUND, TRANSITIONS, UNDER_WAY, Event
from uav_cluster_collect.mission.uav.preflight import Preflight
from uav_cluster_collect.mission.uav.rounds import Rounds
from uav_cluster_collect.mission.uav.settings import FlightSettings
from uav_cluster_collect.mission.uav.vehicle import Vehicle
from uav_cluster_collect.model.errors import RefusedError
from uav_cluster_collect.model.itinerary import Waypoint
from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)

LONGEST_STEP_S = 2.0  # A longer step is a jump of the clock, and must not run out the timers.
LIFTED_M = 1.0  # Above this, the UAV has left the ground.
LOOK_AHEAD_VISITS = 4  # The navigator sees so many, so that it can climb early for steep ground.
BLIND_S = 30.0  # With neither a pose nor a charge for so long, the UAV lands where it is.


class Flight:
    """Runs the table in phases.py. Call `step` after each message, and now and then.

    A caller that must not wait for the disk passes its own `write_notes`, in place of the store's.
    """

    def __init__(
        self,
        scenario: Scenario,
        vehicle: Vehicle,
        store: Store,
        settings: FlightSettings,
        write_notes: Callable[..., None] | None = None,
    ) -> None:
        self._scenario, self._settings, self._vehicle = scenario, settings, vehicle
        self._guard = Guard(scenario, settings)
        self._navigator = Navigator(scenario, vehicle, settings.arrival_radius_m)
        self.battery, self.collector = self._guard.battery, Collector(store)
        self.preflight = Preflight(scenario, vehicle, self._guard, settings)
        write_notes = write_notes or store.write_notes
        self._rounds = Rounds(store, write_notes, settings.rounds, scenario.uav.flights)
        self._phase = Phase.CHARGING if self._rounds.was_charging else Phase.READY
        self._resumed = self._rounds.was_flying  # The last process ended in mid-flight.
        self._automatic = settings.autostart
        self._reason = ""  # Why the flight has left its plan.
        self._reason_before = ""  # What `_reason` was before control was lost.
        self._has_lifted = True  # False from take-off until a pose shows the UAV in the air.
        self._handover = Handover(
            scenario, self.collector, self._guard, self._rounds, settings.collect_timeout_s
        )
        self._homing = Homing(scenario, vehicle, self._navigator)
        self._ground_wait = GroundWait(self.collector.cargo, self.battery, settings.ready_charge)
        self._now = Now.at(0.0)
        self._in_phase_s = 0.0

    @property
    def _round(self) -> int:
        return self._rounds.number

    @property
    def _visits(self) -> Visits:
        return self._rounds.visits

    @property
    def _briefing(self) -> Briefing:
        return self.collector.courier.briefing

    @property
    def knows_its_phase(self) -> bool:
        """False after a restart in mid-flight, until the aircraft is seen. Tell nobody `status`."""
        return not self._resumed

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
            hold_until_s=self._handover.until_s,
            newest_plan_id=self.preflight.tour.plan_id if self.preflight.tour else 0,
            paused=self._navigator.paused,
            reason=self._reason,
        )

    def logbook(self) -> Logbook:
        answered, radii_m = self._visits.answered, self._handover.radii_m
        return Logbook(
            round=self._round,
            visited=tuple(answered),
            unanswered=tuple(name for name in answered if not answered[name]),
            reports=self.collector.courier.reports,
            drain_ratio=self._guard.drain_ratio(),
            approached=tuple(radii_m),
            radii_m=tuple(radii_m.values()),
            flights=self._rounds.flights,
        )

    def why_not_ready(self) -> str:
        why = self.preflight.why_not(self._round, self._now)
        if why or self._has_next_tour():
            return why
        return f"it has no tour for flight {self._rounds.flights + 1} of round {self._round}"

    # What the UAV hears.

    def on_tour(self, tour: Tour) -> None:
        self.preflight.on_tour(tour)

    def on_briefing(self, briefing: Briefing) -> None:
        if briefing.plan_id > self._briefing.plan_id:
            self.collector.courier.briefing = briefing

    def on_battery(self, report: BatteryReport, now: Now, stamp_s: float = 0.0) -> None:
        self._guard.on_battery(report, now, stamp_s, airborne=self._is_aloft)

    def step(self, now: Now) -> None:
        if (passed_s := now.world_s - self._now.world_s) < 0:
            self._handover.on_clock_jump(passed_s)
        self._now, self._in_phase_s = now, self._in_phase_s + max(passed_s, 0.0)
        self._ground_wait.step(self._phase, now.patient_s)
        if (here := self._vehicle.position) is None:
            return
        if self._resumed:
            if self._vehicle.refusal and not self._vehicle.landed:
                return  # The state of the aircraft is not yet known.
            self._resume_after_restart(here)
        if self._phase in AIRBORNE and self._vehicle.lost:
            self._on(Event.CONTROL_LOST, here)
        self._take_newer_tour(here)
        if self._is_aloft:
            self._has_lifted |= here.z_m > min(LIFTED_M, self._scenario.uav.altitude_m / 2)
            self._watch(here, min(max(passed_s, 0.0), LONGEST_STEP_S))
        while event := self._progress(here):
            self._on(event, here)

    # What the operator says.

    def start(self) -> None:
        """Take off, or raise `RefusedError` with the reason.

        Without `autostart`, a start that is refused is forgotten. So the UAV never takes off later
        by surprise.
        """
        self._need(Phase.READY, Phase.CHARGING)
        here = self._vehicle.position
        if here and self._phase == Phase.CHARGING:
            self._on(Event.RECHARGED, here)
        if not self._settings.autostart and (why := self.why_not_ready()):
            raise RefusedError(why)
        self._automatic = self._settings.autostart
        if here and self._phase == Phase.READY and (event := self._clearance()):
            self._on(event, here)

    def pause(self) -> None:
        """Hover here. The guard can still turn the UAV home."""
        self._need(*OUTBOUND, Phase.RETURNING)
        if not self._navigator.paused and (here := self._vehicle.position):
            self._navigator.pause(here)

    def resume(self) -> None:
        if not self._navigator.paused:
            raise RefusedError("the UAV is not paused")
        self._navigator.resume()

    def return_home(self) -> None:
        """Give up the tour. The UAV does not take off again until `start`."""
        self._automatic = False
        if self._phase == Phase.SUSPENDED:
            if why := self._vehicle.refusal:
                raise RefusedError(why)
            self._vehicle.engage()
        elif self._phase not in OUTBOUND and not self._navigator.paused:
            return
        if here := self._vehicle.position:
            self._because("it was told to", Event.TURN_HOME, here)

    def _need(self, *phases: Phase) -> None:
        if self._phase not in phases:
            raise RefusedError(f"the UAV is {self._phase.in_words}")

    # Noticing events.

    @property
    def _is_aloft(self) -> bool:
        return self._phase in AIRBORNE or self._phase == Phase.SUSPENDED

    def _watch(self, here: Position, step_s: float) -> None:
        """Ask the guard whether to turn home or to land. Runs in every phase in the air."""
        guard, navigator, vehicle = self._guard, self._navigator, self._vehicle
        moving = self._phase in UNDER_WAY and not navigator.paused
        guard.on_pose(here, self._now, vehicle.stamp_s, holding=not moving)
        if moving:
            navigator.step(here, step_s)
        else:
            navigator.stop_measuring()
        if navigator.is_held_up:
            guard.on_braking()
        doubt = guard.battery_doubt(self._now)
        if self._phase == Phase.SUSPENDED:
            must_land = self._in_phase_s > BLIND_S if doubt else guard.is_at_reserve(here)
            if vehicle.may_retake and vehicle.refusal and must_land:
                self._because(f"it can wait no longer: {vehicle.refusal}", Event.LAND_NOW, here)
        elif self._phase in OUTBOUND or navigator.paused:
            if reason := doubt or self._why_turn_home(here, step_s):
                self._because(reason, Event.TURN_HOME, here)
        elif self._phase == Phase.RETURNING and self._homing.is_bound_for_home:
            if navigator.stuck:
                self._because("it gets no nearer home", Event.OUT_OF_REACH, here)
            elif not doubt and not self._homing.is_by_pad(here) and guard.must_land(here):
                self._because("home is out of reach", Event.OUT_OF_REACH, here)

    def _why_turn_home(self, here: Position, step_s: float) -> str:
        """Return the reason to turn home now, or nothing."""
        now_s, until_s = self._now.world_s, self._handover.until_s
        errand = None  # What the UAV would finish first.
        if self._visits.coming and not self._navigator.paused:
            if self._phase != Phase.COLLECTING:
                if self._navigator.stuck:
                    return "it gets no nearer its next stop"
                errand = self._visits.coming[0]
            elif now_s < until_s:
                errand = Waypoint(ground(here), hold_s=until_s - now_s)
            elif self._handover.is_complete:
                return ""  # The UAV is about to fly on.
        must = self._guard.must_turn_home(here, errand, step_s)
        return "the energy left is just enough" if must else ""

    def _progress(self, here: Position) -> Event | None:
        """Return the event that ends this phase or this leg, if it has come."""
        vehicle, navigator = self._vehicle, self._navigator
        if navigator.paused and self._phase != Phase.SUSPENDED:
            return None
        arrived = navigator.has_arrived(here)
        match self._phase:
            case Phase.READY if self._automatic and not self.preflight.is_still_charging(self._now):
                return self._clearance()
            case Phase.TAKING_OFF if arrived:
                return Event.AT_HEIGHT
            case Phase.FLYING | Phase.RETURNING if arrived and len(navigator.path) > 1:
                return Event.AT_CORNER
            case Phase.FLYING if arrived and self._handover.may_begin(here, self._now.world_s):
                return Event.OVER_HEAD
            case Phase.COLLECTING if self._handover.must_go_nearer(here, self._in_phase_s):
                return Event.NO_ANSWER
            case Phase.COLLECTING if self._handover.is_over(here, self._now.world_s):
                return Event.HOLD_OVER
            case Phase.RETURNING if arrived or self._is_near_enough_to_land(here):
                return Event.OVER_PAD
            case Phase.RETURNING if navigator.stuck:  # Even on the way out of a zone.
                return Event.LAND_NOW
            case Phase.LANDING if vehicle.landed:
                return Event.TOUCHED_DOWN
            case Phase.SUSPENDED if vehicle.landed:
                return Event.FOUND_LANDED if self._has_lifted else Event.NOT_FLOWN
            case Phase.SUSPENDED if vehicle.may_retake and not vehicle.refusal:
                return Event.CONTROL_BACK
            case Phase.UNLOADING if not self.collector.cargo:
                if self._rounds.goes_on(self.preflight.tour, self._briefing):
                    return Event.MID_ROUND
                return Event.LAST_UNLOADED if self._rounds.is_last else Event.UNLOADED
            case Phase.CHARGING if self._in_phase_s >= self._settings.rest_s:
                return Event.RECHARGED if self.preflight.is_full else None
        return None

    def _clearance(self) -> Event | None:
        """Take on the offered tour, if it may be flown."""
        if not (self._has_next_tour() and (tour := self.preflight.cleared(self._round, self._now))):
            return None
        self._rounds.on_cleared(tour)
        self._reason = ""
        self._homing.begin_flight()
        return Event.CLEARED if tour.head_ids else Event.EMPTY_TOUR

    def _has_next_tour(self) -> bool:
        tour = self.preflight.tour
        return tour is not None and self._rounds.is_next(tour, self._briefing)

    def _resume_after_restart(self, here: Position) -> None:
        self._resumed = False
        if self._vehicle.landed:
            if not self._rounds.goes_on(self.preflight.tour, self._briefing):
                self._rounds.leave_uncounted()
            self._on(Event.FOUND_LANDED, here)
            return
        self._vehicle.engage(resuming=True)
        # A height that is a little off must not send a landed UAV up again.
        low = is_low(self._scenario.uav, here.z_m) and not self._vehicle.lost
        event = Event.LAND_NOW if low else Event.TURN_HOME
        self._because("its node has restarted in flight", event, here)

    def _take_newer_tour(self, here: Position) -> None:
        tour = self.preflight.tour
        if not tour or self._phase not in OUTBOUND:
            return
        if tour.round != self._round or tour.plan_id == self._visits.plan_id:
            return
        is_collecting = self._phase == Phase.COLLECTING
        self._visits.change_to(tour, self.preflight.allows, finish_present=is_collecting)
        self.collector.emptied -= {(head, self._round) for head in tour.head_ids}
        if self._phase == Phase.FLYING:
            self._on(Event.NEW_TOUR, here)

    def _is_near_enough_to_land(self, here: Position) -> bool:
        """At the reserve, the UAV lands beside the pad rather than fly the last metres."""
        return (
            self._scenario.uav.has_battery
            and self._homing.is_by_pad(here)
            and self._guard.is_at_reserve(here)
        )

    # Acting on events.

    def _because(self, reason: str, event: Event, here: Position) -> None:
        doing = "turning home" if event == Event.TURN_HOME else "LANDING WHERE IT IS"
        log.warning(f"{doing}: {reason}")
        self._reason = reason
        self._on(event, here)

    def _on(self, event: Event, here: Position) -> None:
        """Change phase by the table, and do what the event calls for."""
        self._phase, self._in_phase_s = TRANSITIONS[self._phase, event], 0.0
        navigator, vehicle, now_s = self._navigator, self._vehicle, self._now.world_s
        match event:
            case Event.CLEARED:
                self._has_lifted = False
                self._handover.begin_flight()
                self._guard.begin_flight()
                vehicle.engage()
                navigator.take_off(here)
            case Event.NOT_FLOWN:
                self._rounds.on_not_flown()
                navigator.paused, self._has_lifted = False, True
            case Event.AT_HEIGHT | Event.NEW_TOUR:
                self._fly_on(here)
            case Event.AT_CORNER:
                navigator.follow(navigator.path[1:])
            case Event.OVER_HEAD:
                self._handover.begin(now_s)
            case Event.NO_ANSWER:
                self._handover.go_nearer()
                self._fly_on(here)
            case Event.HOLD_OVER:
                self._handover.finish()
                self._fly_on(here)
            case Event.NO_VISIT_LEFT | Event.TURN_HOME:
                self._handover.give_up()
                if event == Event.TURN_HOME:
                    navigator.paused = False
                self._homing.head_home(here, has_lifted=self._has_lifted)
            case Event.OUT_OF_REACH:
                self._homing.divert(here)
            case Event.CONTROL_LOST:
                log.warning(f"no longer commanding: {vehicle.lost}")
                self._reason_before, self._reason = self._reason, vehicle.lost
                navigator.paused &= vehicle.may_retake
            case Event.CONTROL_BACK:
                log.warning("commanding again")
                self._reason = self._reason_before
                vehicle.engage(resuming=True)
                self._fly_on(here)
            case Event.OVER_PAD:
                self._homing.land_on_pad()
            case Event.LAND_NOW:
                self._visits.coming, navigator.paused = [], False
                self._homing.land_now(here)
            case Event.FOUND_LANDED:
                self._visits.coming, navigator.paused = [], False
                vehicle.land(here)  # A reported height of 0 may still be a hover.
            case Event.TOUCHED_DOWN:
                navigator.paused = False
            case Event.UNLOADED | Event.MID_ROUND | Event.LAST_UNLOADED:
                goes_on, charging = event == Event.MID_ROUND, event != Event.LAST_UNLOADED
                self._rounds.on_unloaded(goes_on=goes_on, charging=charging)
            case Event.RECHARGED:
                self._rounds.on_recharged()

    def _fly_on(self, here: Position) -> None:
        """Fly to the next visit that is worth its energy, or home if there is none."""
        essential, fits = self._briefing.essential, partial(self._guard.fits, here)
        self._visits.coming = triage.without_the_lesser(self._visits.coming, essential, fits)
        if self._visits.coming:
            goal, *then = (visit.at for visit in self._visits.coming[:LOOK_AHEAD_VISITS])
            self._navigator.go_to(goal, here, then)
        else:
            self._on(Event.NO_VISIT_LEFT, here)
