"""The planner's logic as a whole: it listens, asks for plans, and says which to publish."""

from dataclasses import replace

from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.link.control import HeadStatus, Logbook
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Phase, Position, UavStatus
from uav_cluster_collect.mission.planner import what, when
from uav_cluster_collect.mission.planner.head_watch import HeadWatch
from uav_cluster_collect.mission.planner.last_orders import LastOrders, later_of, visits_of
from uav_cluster_collect.mission.planner.ledger import Ledger, Standing, with_energy
from uav_cluster_collect.mission.planner.request import Request
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.mission.planner.situation import InFlight, OnTheGround, Situation
from uav_cluster_collect.mission.planner.uav_watch import UavWatch
from uav_cluster_collect.mission.planner.when import Cause
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.itinerary import Waypoint
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import MAX_DENSE_HEADS, Head, Scenario

TICK_S = 0.05  # Between two calls of `request`.
FULL = 0.95  # A charge. No better plan is coming for a UAV that has this much.
ASKED = "it was asked to"


class PlannerPolicy:
    """Plans each round before take-off, and again whenever the plan in force stops being right."""

    def __init__(self, scenario: Scenario, store: Store, settings: PlannerSettings) -> None:
        self._scenario, self._settings = scenario, settings
        self._orders = LastOrders(store)
        self._ledger = Ledger(scenario, store, self._orders)
        self._standings: dict[str, Standing] = {}  # As of the last request on the ground.
        self._heads = HeadWatch(scenario, settings)
        self._uav = UavWatch(scenario, settings, self._orders.round or 1)
        self._pacing = when.Pacing()
        self.battery, self.own_frames = self._uav.battery, self._heads.own_frames
        # Whether the last pose, and the last charge, were latched before we listened. Such a
        # message may be of any age.
        self._pose_is_kept = self._battery_is_kept = False
        self._last: Request | None = None  # The last request that was answered.
        self._plan: Plan | None = None  # The answer to that.
        self._asked = self._retrying = False
        self._full_charge = 1.0  # The last full charge seen. Later flights are planned with it.
        self._passed_at_request: set[str] = set()

    @property
    def plan_id(self) -> int:
        return self._orders.plan_id

    def on_head_pose(self, head_id: str, at: Position, now: Now) -> None:
        self._heads.on_pose(head_id, at, now.patient_s)

    def on_head_holds(self, head_id: str, holds: bool) -> None:
        """Take whether this head's last pose holds when no more come."""
        self._heads.on_holds(head_id, holds)

    def on_head_status(self, status: HeadStatus, now: Now) -> None:
        self._heads.on_status(status, now.patient_s)

    def on_logbook(self, logbook: Logbook) -> None:
        self._uav.on_logbook(logbook)
        self._ledger.on_logbook(logbook)

    def on_uav_pose(self, at: Position, now: Now, stamp_s: float = 0.0) -> None:
        self._pose_is_kept = False
        self._pacing.on_uav_pose()
        self._uav.on_pose(
            at,
            now,
            stamp_s,
            {visit.name: visit.at for visit in self._orders.visits},
            more_flights=bool(self._orders.later),
        )

    def on_kept_uav_pose(self, at: Position, now: Now) -> None:
        """Take a latched pose of any age, which can tell only where the UAV is parked."""
        if self._uav.is_on_the_ground and not self._uav.is_airborne_at(at):
            self._pose_is_kept = True
            self._uav.on_pose(at, now, 0.0, {})

    def on_battery(self, report: BatteryReport, now: Now, stamp_s: float = 0.0) -> None:
        self._battery_is_kept = False
        self._uav.on_battery(report, now, stamp_s)
        if self.battery.charge is not None:
            self._heads.start_waiting(now.patient_s)

    def on_kept_battery(self, report: BatteryReport, now: Now) -> None:
        if self._uav.is_on_the_ground:
            self._battery_is_kept = True
            self._uav.on_battery(report, now, 0.0)

    def on_uav_status(self, status: UavStatus) -> None:
        if self._uav.goes_back(status):  # A bag has looped, and all that we know is void.
            self._uav.forget(status.round)
            self._last = self._plan = None
        self._uav.on_status(status)

    def ask_again(self) -> None:
        self._asked = True

    def unheard_heads(self) -> list[str]:
        return self._heads.unheard()

    def places(self) -> dict[str, Point]:
        return self._heads.places()

    def missing_poses(self, now: Now) -> list[str]:
        """Return the heads whose poses it is still waiting for."""
        return self._heads.awaited(now.patient_s)

    def request(self, now: Now) -> Request | None:
        """Return what to plan now, if anything. Report the result to `accept`."""
        if self.battery.charge is not None:
            self._heads.start_waiting(now.patient_s)  # The clock may have gone back.
        situation = self._situation(now)
        cause = self._cause(situation) if situation else None
        due = self._pacing.is_due(cause, now.patient_s, in_flight=isinstance(situation, InFlight))
        if not (due and situation and cause):
            return None
        self._asked, self._passed_at_request = False, set(self._uav.passed)
        if isinstance(situation, InFlight):
            return self._with_objective(what.in_flight(situation, cause))
        self._standings = self._standings_now()
        planned = self._plan if self._has_planned(situation) else None
        request = what.on_the_ground(situation, cause, planned.sequence if planned else None)
        return self._with_objective(request)

    def accept(self, request: Request, plan: Plan | None, now: Now, least_id: int = 0) -> bool:
        """Take the answer to a request, and return whether to publish the plan.

        If so, the plan's id is `plan_id`, which is then at least `least_id`.
        """
        status = self._uav.status
        is_due = (status.round, self._uav.flight) == (request.round, request.flight)
        if not is_due or request.in_flight == (status.phase == Phase.READY):
            return False  # The UAV has left, or come back, meanwhile.
        # Rather than send the UAV back to a head that it has just left, plan once more.
        just_left = set(status.collected) - self._passed_at_request
        self._retrying = bool(plan and just_left & set(plan.tour)) and not self._retrying
        if self._retrying:
            self._asked |= request.cause == ASKED
            return False
        is_news = plan is not None and self._is_news(request, plan)
        self._last, self._plan = request, plan
        self._pacing.on_answer(request, now.patient_s)
        if plan and is_news:
            if not request.mid_round:
                self._ledger.enter(self._standings)
            self._orders.enter(request, plan, max(status.newest_plan_id + 1, least_id))
        return is_news

    def is_in_force(self, *, uav_node_runs: bool) -> bool:
        """Whether the heads should have the routes of the last plan that was accepted.

        Data that a head has sent cannot be taken back. So a plan made on the ground comes into
        force only once the UAV has started on it: until then a move or more charge may replace the
        plan. A plan made in flight comes into force once the UAV has heard it, since the UAV may
        have flown out of range meanwhile.
        """
        status = self._uav.status
        if uav_node_runs and self._uav_lacks_the_plan:
            return False
        if not uav_node_runs or status.phase != Phase.READY or status.round > self._orders.round:
            return True
        if self._uav.flight > 1:  # Most of the round's data has moved by then.
            return True
        return (
            not self._orders.visits
            and self._last is not None
            and self._last.scenario.charge >= FULL
        )

    @property
    def _uav_lacks_the_plan(self) -> bool:
        return self._uav.outbound and 0 < self._uav.status.newest_plan_id < self.plan_id

    @property
    def _is_ahead_of_the_uav(self) -> bool:
        """Whether the last plan is for a later flight, as when only the UAV's poses were heard."""
        last, uav = self._last, self._uav
        return last is not None and last.round == uav.status.round and last.flight > uav.flight

    def _has_planned(self, now: Situation) -> bool:
        last = self._last
        return last is not None and (last.round, last.flight) == (now.round, now.flight)

    def _with_objective(self, request: Request) -> Request:
        heads = request.scenario.heads
        can_plan = len(heads) <= MAX_DENSE_HEADS and any(h.battery_j is not None for h in heads)
        return replace(request, for_lifetime=can_plan and self._settings.objective == "lifetime")

    def _standings_now(self) -> dict[str, Standing]:
        flown = self._uav.flown(self._orders.round, {visit.name for visit in self._orders.visits})
        return self._ledger.standings(self._uav.status.round, flown, self._heads.statuses)

    def _live_heads(self, now_s: float, standings: dict[str, Standing]) -> tuple[Head, ...]:
        heads = []
        for head in self._heads.live(now_s, self._uav.status.round):
            if standing := standings.get(head.id):
                # A silent head's visit may well be in vain, so it gets no long one.
                bits = 0.0 if self._heads.is_silent(head.id, now_s) else standing.backlog_bits
                head = replace(head, backlog_bits=bits, rounds_waited=standing.rounds_waited)
            head = self._ledger.with_radius(head)
            heads.append(with_energy(head, self._heads.statuses.get(head.id)))
        return tuple(heads)

    def _situation(self, now: Now) -> OnTheGround | InFlight | None:
        """Return None if there is too little to go by, or if this is no time to plan."""
        heads, now_s = self._heads, now.patient_s
        if not self._last and (heads.awaited(now_s) or heads.reports_are_coming(now_s)):
            return None
        if self._uav.status.phase == Phase.READY:
            return self._on_the_ground(now_s)
        if self._uav.outbound and not self._uav.is_in_touch(now):
            return None
        if self._is_ahead_of_the_uav:
            return None
        if self._settings.replan_in_flight and not self._pacing.is_resting(now_s):
            return self._in_flight(now_s)
        return None

    def _on_the_ground(self, now_s: float) -> OnTheGround | None:
        uav = self._uav
        if uav.fresh_charge is None:
            return None
        if uav.fresh_charge >= FULL:
            self._full_charge = uav.fresh_charge
        standings = self._ledger.entered if uav.flight > 1 else self._standings_now()
        visits = self._orders.visits if self._plan else []
        shared = self._shared(self._live_heads(now_s, standings), uav.fresh_charge, visits)
        return OnTheGround(**vars(shared), start=uav.parked_at(now_s), drain_ratio=uav.drain_ratio)

    def _in_flight(self, now_s: float) -> InFlight | None:
        uav, charge = self._uav, self.battery.charge
        heads = self._live_heads(now_s, self._ledger.entered)
        position = left = None
        if uav.outbound:
            is_old = self._pose_is_kept or self._battery_is_kept
            if is_old or uav.position is None or charge is None:
                return None
            position, left = uav.position, uav.measure(charge)
        ordered = self._orders.round == uav.status.round
        visits = [v for v in self._orders.visits if ordered and v.name not in uav.passed]
        shared = self._shared(heads, charge or 0.0, visits)
        return InFlight(**vars(shared), position=position, left=left)

    def _shared(self, heads: tuple[Head, ...], charge: float, visits: list[Waypoint]) -> Situation:
        """Return the part of a situation that the ground and the flight have in common."""
        uav, orders = self._uav, self._orders
        ordered = orders.round == uav.status.round
        return Situation(
            field=self._scenario,
            round=uav.status.round,
            heads=heads,
            absent=self._heads.absent(heads),
            charge=charge,
            visits=visits,
            flight=uav.flight,
            later=orders.later if ordered else (),
            later_budget=self._scenario.uav.usable(self._full_charge) / max(1.0, uav.drain_ratio),
            passed=frozenset(uav.passed),
            collected=frozenset(uav.status.collected),
            held_bits=orders.holding if ordered else {},
            owed_bits=orders.owing if ordered else {},
        )

    def _cause(self, now: OnTheGround | InFlight) -> Cause | None:
        """Return the weightiest cause to plan, if there is one."""
        last, moved_m = self._last, self._settings.moved_m
        if isinstance(now, OnTheGround):
            if not (last and self._has_planned(now)):
                flight = f", flight {now.flight}" if now.flight > 1 else ""
                return Cause(f"round {now.round}{flight}")
            change = self._news(now, last)
            if now.flight == 1:
                change = change or when.change_of_backlog(now, last)
                change = change or when.change_of_energy(now, last)
            return change or when.change_on_the_ground(now, last, moved_m)
        if now.visits and not now.left:
            suspended = self._uav.status.phase == Phase.SUSPENDED
            lasts_s = when.SUSPENDED_S if suspended else when.SETTLE_S
            return Cause("the UAV has turned home", lasts_s=lasts_s)
        if not last:
            return Cause("the planner has started")
        if self._uav.was_away and self._uav_lacks_the_plan:
            return Cause("the UAV is heard again")
        return self._news(now, last) or when.shortfall_in_flight(now)

    def _news(self, now: Situation, last: Request) -> Cause | None:
        """Return a cause to plan again that holds both on the ground and in flight."""
        if self._asked:
            return Cause(ASKED)
        if self._uav.status.newest_plan_id > self.plan_id:
            return Cause("the UAV has a newer plan than ours")
        change = when.change_of_heads(now, last, self._settings.moved_m)
        return change or (when.broken_link(now, last, self._plan) if self._plan else None)

    def _is_news(self, request: Request, plan: Plan) -> bool:
        """Whether the robots need to hear this plan, given the last."""
        before, old = self._last, self._plan
        if not (before and old) or (before.round, before.flight) != (request.round, request.flight):
            return True
        if request.cause == ASKED or self._uav.status.newest_plan_id > self.plan_id:
            return True
        return (
            (plan.routes, plan.unserved) != (old.routes, old.unserved)
            or later_of(plan) != self._orders.later
            or before.scenario.start != request.scenario.start
            or visits_of(request, plan) != self._orders.visits
        )
