"""What the UAV does: take off, fly the tour, collect, come home, unload and recharge."""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.link.control import Briefing, Logbook
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Phase, Position, Tour, UavStatus, ground
from uav_cluster_collect.mission.uav.collection import triage
from uav_cluster_collect.mission.uav.collection.approach import ANSWER_S, Approach
from uav_cluster_collect.mission.uav.collection.collector import Collector
from uav_cluster_collect.mission.uav.collection.visits import Hold, Visits
from uav_cluster_collect.mission.uav.direct import LOW_M
from uav_cluster_collect.mission.uav.guard import Guard
from uav_cluster_collect.mission.uav.navigator import NEAR_M, Navigator
from uav_cluster_collect.mission.uav.phases import AIRBORNE, OUTBOUND, TRANSITIONS, UNDER_WAY, Event
from uav_cluster_collect.mission.uav.preflight import Preflight
from uav_cluster_collect.mission.uav.rounds import Rounds
from uav_cluster_collect.mission.uav.settings import FlightSettings
from uav_cluster_collect.mission.uav.vehicle import Vehicle
from uav_cluster_collect.model.errors import RefusedError
from uav_cluster_collect.model.itinerary import Waypoint
from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)

OVER_PAD_M = 1.0  # Turned home this near to the pad, it lands from the height that it has.
LONGEST_STEP_S = 2.0  # A clock that jumps ahead does not run out the timers.
LIFTED_M = 1.0
LOOK_AHEAD = 4  # Visits, for steep ground.
BLIND_LEG_S = 12.0
BLIND_S = 30.0  # With neither a pose nor a charge for so long, it lands where it is.


class Flight:
    """Runs the table in phases.py. Call `step` after each message, and now and then.

    `write_notes` stands in for the store's, for a caller that must not wait for the disk.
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
        self._reason = self._reason_before = ""  # The second is for when a fault has passed.
        self._has_lifted = True  # In this flight, or it may have, unseen.
        self._hold, self._approach = Hold(), Approach(scenario, self.collector.courier)
        self._pad = scenario.fusion_center  # Or wherever else it has to land.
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
            newest_plan_id=self.preflight.tour.plan_id if self.preflight.tour else 0,
            paused=self._navigator.paused,
            reason=self._reason,
        )

    def logbook(self) -> Logbook:
        answered = self._visits.answered
        silent = tuple(name for name in answered if not answered[name])
        reports, radii_m = self.collector.courier.reports, self._approach.radii_m
        book = Logbook(self._round, tuple(answered), silent, reports, self._guard.drain_ratio())
        book = replace(book, flights=self._rounds.flights)
        return replace(book, approached=tuple(radii_m), radii_m=tuple(radii_m.values()))

    def why_not_ready(self) -> str:
        why = self.preflight.why_not(self._round, self._now)
        if why or self._has_next_tour():
            return why
        return f"it has no tour for flight {self._rounds.flights + 1} of round {self._round}"

    # What it hears.

    def on_tour(self, tour: Tour) -> None:
        self.preflight.on_tour(tour)

    def on_briefing(self, briefing: Briefing) -> None:
        if briefing.plan_id > self._briefing.plan_id:
            self.collector.courier.briefing = briefing

    def on_battery(self, report: BatteryReport, now: Now, stamp_s: float = 0.0) -> None:
        self._guard.on_battery(report, now, stamp_s, airborne=self._is_aloft)

    def step(self, now: Now) -> None:
        if (passed_s := now.world_s - self._now.world_s) < 0:
            self._hold.shift(passed_s)
        self._now, self._in_phase_s = now, self._in_phase_s + max(passed_s, 0.0)
        if (here := self._vehicle.position) is None:
            return
        if self._resumed:
            if self._vehicle.refusal and not self._vehicle.landed:
                return  # It has yet to hear how the aircraft stands.
            self._resume_after_restart(here)
        if self._phase in AIRBORNE and self._vehicle.lost:
            self._on(Event.CONTROL_LOST, here)
        self._take_offer(here)
        if self._is_aloft:
            self._has_lifted |= here.z_m > min(LIFTED_M, self._scenario.uav.altitude_m / 2)
            self._watch(here, min(max(passed_s, 0.0), LONGEST_STEP_S))
        while event := self._progress(here):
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
        if here and self._phase == Phase.READY and (event := self._clearance()):
            self._on(event, here)

    def pause(self) -> None:
        """Hover here. The guard still turns it home."""
        self._need(*OUTBOUND, Phase.RETURNING)
        if not self._navigator.paused and (here := self._vehicle.position):
            self._navigator.pause(here)

    def resume(self) -> None:
        if not self._navigator.paused:
            raise RefusedError("the UAV is not paused")
        self._navigator.resume()

    def return_home(self) -> None:
        """It does not take off again until `start`."""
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
            raise RefusedError(f"the UAV is {self._phase.name.lower().replace('_', ' ')}")

    # Noticing events.

    @property
    def _is_aloft(self) -> bool:
        return self._phase in AIRBORNE or self._phase == Phase.SUSPENDED

    def _watch(self, here: Position, step_s: float) -> None:
        """The guard's say, in every phase that is in the air."""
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
            blind = self._in_phase_s > BLIND_S if doubt else guard.is_at_reserve(here)
            if vehicle.may_retake and vehicle.refusal and blind:
                self._because(f"it can wait no longer: {vehicle.refusal}", Event.LAND_NOW, here)
        elif self._phase in OUTBOUND or navigator.paused:
            if reason := doubt or self._why_turn_home(here, step_s):
                self._because(reason, Event.TURN_HOME, here)
        elif self._phase == Phase.RETURNING and self._pad == self._scenario.fusion_center:
            if navigator.stuck:
                self._because("it gets no nearer home", Event.OUT_OF_REACH, here)
            elif not doubt and not self._is_by_pad(here) and guard.must_land(here):
                self._because("home is out of reach", Event.OUT_OF_REACH, here)

    def _why_turn_home(self, here: Position, step_s: float) -> str:
        now_s, errand = self._now.world_s, None
        if self._navigator.paused or not self._visits.coming:
            pass
        elif self._phase != Phase.COLLECTING:
            if self._navigator.stuck:
                return "it gets no nearer its next stop"
            errand = self._visits.coming[0]
        elif now_s < self._hold.until_s:
            errand = Waypoint(ground(here), hold_s=self._hold.until_s - now_s)
        elif self._has_handed_over():
            return ""  # It is about to fly on.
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
            case Phase.FLYING if arrived:
                visit, now_s = self._visits.coming[0], self._now.world_s
                if self._approach.has_settled(visit, ground(here), now_s):
                    return Event.OVER_HEAD
            case Phase.COLLECTING if self._must_go_nearer(here):
                return Event.NO_ANSWER
            case Phase.COLLECTING if self._is_hold_over(here):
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
        self._reason, self._pad = "", self._scenario.fusion_center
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
        low = here.z_m < min(LOW_M, self._scenario.uav.altitude_m / 2) and not self._vehicle.lost
        event = Event.LAND_NOW if low else Event.TURN_HOME
        self._because("its node has restarted in flight", event, here)

    def _take_offer(self, here: Position) -> None:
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

    def _is_hold_over(self, here: Position) -> bool:
        now_s, cargo = self._now.world_s, self.collector.cargo
        self._hold.count(len(cargo), cargo.bits, now_s)
        if now_s < self._hold.until_s - 1e-6:
            return False
        if (
            self._has_handed_over()
            or self._hold.overdue_s(now_s) >= self._settings.collect_timeout_s
        ):
            return True
        fits = partial(self._guard.fits, here)
        return triage.has_overrun(self._hold, self._visits.coming, self._scenario.uav, now_s, fits)

    def _must_go_nearer(self, here: Position) -> bool:
        hold, visit, collector = self._hold, self._visits.coming[0], self.collector
        if hold.is_nearest or visit.name in collector.heard or self._in_phase_s < ANSWER_S:
            return False
        hold.nearer = self._approach.nearer(visit, lambda v: self._guard.fits(here, [v]))
        hold.is_nearest = not hold.nearer
        return bool(hold.nearer)

    def _has_handed_over(self) -> bool:
        return (self._visits.coming[0].name, self._round) in self.collector.emptied

    def _is_by_pad(self, here: Position) -> bool:
        return ground(here).distance_m(self._pad) < NEAR_M

    def _may_still_make_the_pad(self, here: Position) -> bool:
        """A driver that flies to a position needs no pose of ours for the end of the last leg."""
        last_leg = [ground(at) for at in self._navigator.path] == [self._pad]
        near = ground(here).distance_m(self._pad) < BLIND_LEG_S * self._scenario.uav.speed_mps
        return self._is_by_pad(here) or (last_leg and near and bool(self._vehicle.refusal))

    def _is_near_enough_to_land(self, here: Position) -> bool:
        """At the reserve, it does not wait for the last metres."""
        return (
            self._scenario.uav.has_battery
            and self._is_by_pad(here)
            and self._guard.is_at_reserve(here)
        )

    # Acting on them.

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
                self._approach = Approach(self._scenario, self.collector.courier)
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
                hold_s, cargo = self._visits.coming[0].hold_s, self.collector.cargo
                self._hold = Hold(now_s + hold_s, now_s, len(cargo), cargo.bits)
            case Event.NO_ANSWER if self._hold.nearer:
                log.warning(f"{self._hold.nearer.name} does not answer from here; going nearer")
                self._visits.put_off(self._hold.nearer)
                self._fly_on(here)
            case Event.HOLD_OVER:
                answered = self._note_range()
                self._visits.leave(handed_over=self._has_handed_over(), answered=answered)
                self._hold.is_nearest = False
                self._fly_on(here)
            case Event.NO_VISIT_LEFT | Event.TURN_HOME:
                self._head_home(here, end_pause=event == Event.TURN_HOME)
            case Event.OUT_OF_REACH:
                navigator.go_to_clear_ground(here)
                self._pad = ground(navigator.path[-1])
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
                vehicle.land(navigator.aloft(self._pad))
            case Event.LAND_NOW | Event.FOUND_LANDED:  # A height of 0 may yet be a hover.
                self._visits.coming, navigator.paused = [], False
                on_pad = event == Event.LAND_NOW and self._may_still_make_the_pad(here)
                vehicle.land(navigator.aloft(self._pad) if on_pad else here)
            case Event.TOUCHED_DOWN:
                navigator.paused = False
            case Event.UNLOADED | Event.MID_ROUND | Event.LAST_UNLOADED:
                goes_on, charging = event == Event.MID_ROUND, event != Event.LAST_UNLOADED
                self._rounds.on_unloaded(goes_on=goes_on, charging=charging)
            case Event.RECHARGED:
                self._rounds.on_recharged()

    def _fly_on(self, here: Position) -> None:
        essential, fits = self._briefing.essential, partial(self._guard.fits, here)
        self._visits.coming = triage.without_the_lesser(self._visits.coming, essential, fits)
        if self._visits.coming:
            goal, *then = (visit.at for visit in self._visits.coming[:LOOK_AHEAD])
            self._navigator.go_to(goal, here, then)
        else:
            self._on(Event.NO_VISIT_LEFT, here)

    def _note_range(self) -> bool:
        """Return whether the present head has answered."""
        visit = self._visits.coming[0]
        answered = visit.name in self.collector.heard
        self._approach.on_leaving(visit, answered=answered)
        return answered

    def _head_home(self, here: Position, *, end_pause: bool) -> None:
        if self._hold.is_nearest and self._visits.coming:
            self._note_range()
        self._visits.give_up(self.collector.heard)
        self._hold, self._pad = Hold(), self._scenario.fusion_center
        if end_pause:
            self._navigator.paused = False
        if not self._has_lifted:
            self._pad = ground(here)
        is_low = here.z_m < self._scenario.uav.altitude_m / 2
        if ground(here).distance_m(self._pad) < (NEAR_M if is_low else OVER_PAD_M):
            self._navigator.follow([here])
        else:
            self._navigator.go_to(self._pad, here)
