"""When to plan: the causes for a new plan, and how long each must last to count."""

import math
from typing import NamedTuple

from uav_cluster_collect.mission.energy.way_home import WayHome
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.mission.planner.request import Request
from uav_cluster_collect.mission.planner.situation import InFlight, OnTheGround, Situation
from uav_cluster_collect.model.plan import Plan

SETTLE_S = 0.2  # Lets a burst of changes arrive whole.
SAG_S = 1.0  # On the ground, a change of charge has to last this long.
CONFIRMING_POSES = 3  # In flight, a shortfall may only be that a pose is late.
SUSPENDED_S = 20.0  # A suspended UAV may come back under our command, and fly on.
REST_S = 2.0  # Between two plans in flight.
OTHER_BACKLOG = 0.25  # A change by this share of what a head has to send calls for a new plan.
OTHER_ENERGY = 0.25  # So does a change by this share of the energy that a head has left.
RECHARGED = 0.02  # Of a full battery. A greater rise calls for a new plan.
SHORT = 0.005  # Of a full battery. By so much the rest of a tour must fail to fit.


class Cause(NamedTuple):
    text: str
    by_battery: bool = False  # The cause is the charge, which may recover.
    lasts_s: float = SETTLE_S  # The cause counts once it has lasted so long.


def change_of_heads(now: Situation, last: Request, moved_m: float) -> Cause | None:
    was_at = last.scenario.positions()
    for head in now.heads:
        if head.id not in was_at:
            return Cause(f"{head.id} has appeared")
        if head.position and head.position.distance_m(was_at[head.id]) > moved_m:
            return Cause(f"{head.id} has moved")
    gone = set(now.absent) - set(last.absent)
    return Cause(f"{min(gone)} has fallen silent") if gone else None


def broken_link(now: Situation, last: Request, plan: Plan) -> Cause | None:
    """Only a link that the plan uses is a cause. Any other can wait for the next plan."""
    known = {head.id: head.cut_from for head in last.scenario.heads}
    for head in now.heads:
        for other in head.cut_from:
            hops = ((head.id, other), (other, head.id))
            is_used = any(plan.routes.get(a, ())[:1] == (b,) for a, b in hops)
            if is_used and other not in known.get(head.id, ()):
                return Cause(f"{head.id} does not hear {other}")
    return None


def change_of_backlog(now: OnTheGround, last: Request) -> Cause | None:
    planned = {head.id: head.bits_to_send for head in last.scenario.heads}
    for head in now.heads:
        bits = planned.get(head.id, head.bits_to_send)
        if abs(head.bits_to_send - bits) > OTHER_BACKLOG * bits:
            return Cause(f"the backlog of {head.id} has changed")
    return None


def change_of_energy(now: OnTheGround, last: Request) -> Cause | None:
    planned = {head.id: head.left_j for head in last.scenario.heads if last.for_lifetime}
    for head in now.heads:
        before_j, left_j = planned.get(head.id), head.left_j
        if before_j is None or left_j is None:
            continue
        if abs(left_j - before_j) > OTHER_ENERGY * max(left_j, before_j):
            return Cause(f"the battery of {head.id} has changed")
    return None


def change_on_the_ground(now: OnTheGround, last: Request, moved_m: float) -> Cause | None:
    before, uav = last.scenario, now.field.uav
    if (now.start or before.fusion_center).distance_m(before.start) > moved_m:
        return Cause("the UAV has moved")
    if now.budget is None:
        available, rise = uav.usable(now.charge), now.charge - before.charge
    else:
        available, rise = now.budget, (now.budget - before.available) / uav.capacity
    if rise > RECHARGED:
        return Cause("the battery has risen", by_battery=True, lasts_s=SAG_S)
    if rise < 0 and now.visits:
        start = Position(before.start.x_m, before.start.y_m)
        needed = WayHome(now.field, start, now.visits).planned
        if needed > available * (1 + 1e-7):
            return Cause("the tour no longer fits the battery", by_battery=True, lasts_s=SAG_S)
    return None


def shortfall_in_flight(now: InFlight) -> Cause | None:
    """Only what the meter's errors cannot explain is a reason to change the tour."""
    if not (now.visits and now.position and now.left and now.left.settled):
        return None
    most = now.left.usable(now.field, caution=-1.0) + SHORT * now.field.uav.capacity
    rest = WayHome(now.field, now.position, now.visits)
    likely = rest.likely(now.left.outlook)
    if likely <= most - now.doubt_from(now.visits[-1].at):
        return None
    ratio = max(1, now.left.ratio) * likely / (rest.planned or 1.0)
    text = f"the tour no longer fits, at {ratio:.0%} of the planned drain"
    return Cause(text, by_battery=True)


class Pacing:
    """Holds a cause back until it has lasted. Times are on the patient clock."""

    def __init__(self) -> None:
        self._cause_since_s = math.inf
        self._poses_since = 0
        self._replanned_s = -math.inf

    def on_uav_pose(self) -> None:
        self._poses_since += 1

    def on_answer(self, request: Request, now_s: float) -> None:
        self._replanned_s = now_s if request.in_flight else -math.inf

    def is_resting(self, now_s: float) -> bool:
        return 0 <= now_s - self._replanned_s < REST_S

    def is_due(self, cause: Cause | None, now_s: float, *, in_flight: bool) -> bool:
        if not cause:
            self._cause_since_s, self._poses_since = math.inf, 0
            return False
        self._cause_since_s = min(self._cause_since_s, now_s)
        if now_s - self._cause_since_s < cause.lasts_s:
            return False
        if cause.by_battery and in_flight and self._poses_since < CONFIRMING_POSES:
            return False
        self._cause_since_s = math.inf
        return True
