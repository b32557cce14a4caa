"""When the planner plans, and from what."""

import math
from dataclasses import replace

from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.energy.battery import BatteryGauge, BatteryReport
from uav_cluster_collect.mission.energy.way_home import drain_via
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Phase, Position, UavStatus, ground
from uav_cluster_collect.mission.planner.answer import grounded
from uav_cluster_collect.mission.planner.last_orders import LastOrders, visits_of
from uav_cluster_collect.mission.planner.request import Request
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.mission.planner.uav_watch import UavWatch
from uav_cluster_collect.mission.poses import Track
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Head, Scenario

TICK_S = 0.05  # Between two calls of `request`.
ASKED = "it was asked to"
GRACE_S = 2.0  # How long after the battery a live pose may take, before the file's is used.
SETTLE_S = 0.2  # Lets a burst of changes arrive whole.
SAG_S = 1.0  # On the ground, a change of charge has to last this long.
REST_S = 2.0  # Between two plans in flight.
# In shares of a full battery.
RECHARGED = 0.02
SHORT = 0.005  # By so much the rest of a tour must fail to fit.
HEADROOM = 0.01  # What a plan made in flight leaves, so that the next is not due at once.


class PlannerPolicy:
    """Plans each round before take-off, and again whenever the plan in force stops being right."""

    def __init__(self, scenario: Scenario, store: Store, settings: PlannerSettings) -> None:
        self.battery = BatteryGauge(settings.battery)
        self._scenario, self._settings = scenario, settings
        self._tracks: dict[str, Track] = {}
        self._uav_track: Track | None = None
        self._battery_round = 0  # The round in which the battery last reported.
        self._first_charge_s = self._changed_s = math.inf
        self._planned_s = -math.inf
        self._poses_since_change = 0
        self._asked = self._retrying = False
        self._passed_at_request: set[str] = set()
        self._learnt_ratio = 1.0
        self._last: Request | None = None
        self._plan: Plan | None = None
        self._orders = LastOrders(store)
        self._uav = UavWatch(scenario, self._orders.round or 1)

    @property
    def plan_id(self) -> int:
        return self._orders.plan_id

    def on_head_pose(self, head_id: str, at: Position, now: Now) -> None:
        if head_id in self._tracks:
            self._tracks[head_id].update(ground(at), now.patient_s)
        else:
            self._tracks[head_id] = Track(ground(at), now.patient_s, self._settings.moved_m)

    def on_uav_pose(self, at: Position, now: Now) -> None:
        stops = {visit.name: visit.at for visit in self._orders.visits}
        self._poses_since_change += 1
        self._uav.on_pose(at, now.world_s, stops)
        if self._uav.status.phase != Phase.READY:
            self._uav_track = None
        elif self._uav_track:
            self._uav_track.update(ground(at), now.patient_s)
        else:
            self._uav_track = Track(ground(at), now.patient_s, self._settings.moved_m)

    def on_battery(self, report: BatteryReport, now: Now) -> None:
        self.battery.update(report, now.patient_s)
        self._battery_round = self._uav.status.round
        if self.battery.charge is not None:
            self._first_charge_s = min(self._first_charge_s, now.patient_s)
            if self._uav.outbound:
                self._uav.meter.on_charge(self.battery.charge, now.world_s)

    def on_uav_status(self, status: UavStatus) -> None:
        if self._uav.goes_back(status):  # A bag has looped, and all that we know is void.
            self._uav, self._learnt_ratio = UavWatch(self._scenario, status.round), 1.0
            self._last = self._plan = None
            self._battery_round = 0
        self._uav.on_status(status)

    def ask_again(self) -> None:
        self._asked = True

    def unheard_heads(self) -> list[str]:
        return [head.id for head in self._scenario.heads if head.id not in self._tracks]

    def missing_poses(self, now: Now) -> list[str]:
        """Return the heads whose poses it is still waiting for."""
        waited_s, unheard = now.patient_s - self._first_charge_s, set(self.unheard_heads())
        known = any(head.position or head.id in self._tracks for head in self._scenario.heads)
        given_up = known and 0 < self._settings.pose_wait_s <= waited_s
        heads = (head for head in self._scenario.heads if head.id in unheard)
        return [h.id for h in heads if waited_s < GRACE_S or not (h.position or given_up)]

    def request(self, now: Now) -> Request | None:
        """Return what to plan now, if anything. Report the result to `accept`."""
        now_s, status = now.patient_s, self._uav.status
        if self._first_charge_s < math.inf:  # The clock may have gone back.
            self._first_charge_s = min(self._first_charge_s, now_s)
        request = None
        if self._last or not self.missing_poses(now):
            if status.phase == Phase.READY:
                request = self._on_the_ground(now_s)
            elif self._settings.replan_in_flight and not 0 <= now_s - self._planned_s < REST_S:
                request = self._in_flight(now_s)
        if not request:
            self._changed_s, self._poses_since_change = math.inf, 0
            return None
        self._changed_s = min(self._changed_s, now_s)
        sagging = request.by_battery and not request.in_flight
        if now_s - self._changed_s < (SAG_S if sagging else SETTLE_S):
            return None
        if request.in_flight and request.by_battery and self._poses_since_change < 3:
            return None  # It may only be that a pose is late.
        self._changed_s, self._asked = math.inf, False
        self._passed_at_request = set(self._uav.passed)
        return request

    def accept(self, request: Request, plan: Plan | None, now: Now, least_id: int = 0) -> bool:
        """Return whether to publish the plan, as `plan_id`, which is then at least `least_id`."""
        status, before, old = self._uav.status, self._last, self._plan
        if status.round != request.round or request.in_flight == (status.phase == Phase.READY):
            return False  # The UAV has left, or come back, meanwhile.
        # Rather than send the UAV back to a head that it has just left, plan once more.
        just_left = set(status.collected) - self._passed_at_request
        self._retrying = bool(plan and just_left & set(plan.tour)) and not self._retrying
        if self._retrying:
            self._asked |= request.cause == ASKED
            return False
        self._last, self._plan = request, plan
        self._planned_s = now.patient_s if request.in_flight else -math.inf
        if not plan:
            return False
        wanted = request.cause == ASKED or status.newest_plan_id > self.plan_id
        if before and old and not wanted and before.round == request.round:
            same_routes = (plan.routes, plan.unserved) == (old.routes, old.unserved)
            same_start = before.scenario.start == request.scenario.start
            if same_routes and same_start and visits_of(request, plan) == self._orders.visits:
                return False
        self._orders.enter(request, plan, max(status.newest_plan_id + 1, least_id))
        return True

    def _on_the_ground(self, now_s: float) -> Request | None:
        charge, round_, uav = self.battery.charge, self._uav.status.round, self._scenario.uav
        if charge is None or self._battery_round != round_:
            return None
        if self._learnt_ratio > 1:
            charge = uav.reserve_share + max(0.0, charge - uav.reserve_share) / self._learnt_ratio
        heads = self._live_heads(now_s)
        start = self._uav_track.position(now_s) if self._uav_track else None
        last = self._last if self._last and self._last.round == round_ else None
        cause, by_battery = self._change(heads, last) if last else f"round {round_}", False
        if last and not cause:
            moved_m = (start or last.scenario.fusion_center).distance_m(last.scenario.start)
            by_battery = moved_m <= self._settings.moved_m
            cause = self._charge_change(charge, last) if by_battery else "the UAV has moved"
        if not cause:
            return None
        scenario = replace(self._scenario, heads=heads, charge=charge, uav_position=start)
        warm_start = self._plan.tour if last and self._plan else None
        return Request(
            scenario, round_, cause, warm_start, self._absent(heads), by_battery=by_battery
        )

    def _charge_change(self, charge: float, last: Request) -> str:
        if charge - last.scenario.charge > RECHARGED:
            return "the battery has risen"
        if not (self._plan and self._orders.visits and charge < last.scenario.charge):
            return ""
        here = Position(last.scenario.start.x_m, last.scenario.start.y_m)
        needed = drain_via(self._scenario, here, self._orders.visits)
        fits = needed <= self._scenario.uav.usable(charge) * (1 + 1e-7)
        return "" if fits else "the tour no longer fits the battery"

    def _in_flight(self, now_s: float) -> Request | None:
        watch, uav, charge = self._uav, self._scenario.uav, self.battery.charge
        round_, here, heads = watch.status.round, watch.position, self._live_heads(now_s)
        known = self._orders.round == round_
        coming = [visit for visit in self._orders.visits if visit.name not in watch.passed] * known
        cause = self._change(heads, self._last) if self._last else "the planner has started"
        left, by_battery = None, False
        if not watch.outbound:
            cause = "the UAV has turned home" if coming else cause
        elif here and charge is not None:
            left = watch.meter.estimate(charge)
            if settled := left.ratio_error < 0.1:
                self._learnt_ratio = left.ratio if left.ratio - left.ratio_error > 1.03 else 1.0
            # Only what the errors cannot explain is a reason to change the tour.
            most = left.usable(self._scenario, caution=-1.0) + SHORT * uav.capacity
            if not cause and coming and settled and drain_via(self._scenario, here, coming) > most:
                cause = f"the tour no longer fits, at {max(1, left.ratio):.0%} of the planned drain"
                by_battery = True
        else:
            return None
        if not cause:
            return None

        holding = (self._orders.holding if known else {}) | dict.fromkeys(watch.passed, 0.0)
        scenario = replace(
            self._scenario,
            heads=tuple(
                replace(
                    head,
                    data_bits=holding.get(head.id, head.data_bits),
                    required=head.required and head.id not in watch.passed and bool(left),
                )
                for head in heads
            ),
        )
        if left and here:
            left = left._replace(ratio_error=min(left.ratio_error, 0.05))  # It is wide at first.
            usable = left.usable(scenario, caution=1.0)
            charge = uav.reserve_share + usable / (uav.capacity or 1) - HEADROOM
            scenario = replace(
                scenario, uav_position=ground(here), uav_height_m=max(here.z_m, 0.01), charge=charge
            )
        else:
            scenario = grounded(scenario)
        warm_start = tuple(visit.name for visit in coming)
        return Request(scenario, round_, cause, warm_start, self._absent(heads), True, by_battery)

    def _live_heads(self, now_s: float) -> tuple[Head, ...]:
        timeout_s, heads = self._settings.head_timeout_s or math.inf, []
        for head in self._scenario.heads:
            if not (track := self._tracks.get(head.id)):
                heads += [head] * bool(head.position)
            elif track.age_s(now_s) <= timeout_s:
                at = track.position(now_s)
                heads.append(head if at == head.position else replace(head, position=at))
        return tuple(heads)

    def _absent(self, heads: tuple[Head, ...]) -> tuple[str, ...]:
        live = {head.id for head in heads}
        return tuple(head.id for head in self._scenario.heads if head.id not in live)

    def _change(self, heads: tuple[Head, ...], last: Request) -> str:
        if self._asked:
            return ASKED
        if self._uav.status.newest_plan_id > self.plan_id:
            return "the UAV has a newer plan than ours"
        was_at = last.scenario.positions()
        for head in heads:
            if head.id not in was_at:
                return f"{head.id} has appeared"
            if head.position and head.position.distance_m(was_at[head.id]) > self._settings.moved_m:
                return f"{head.id} has moved"
        gone = set(self._absent(heads)) - set(last.absent)
        return f"{min(gone)} has fallen silent" if gone else ""
