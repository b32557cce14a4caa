"""What to plan: the budget, the start and each head's data, from how things stand."""

import math
from dataclasses import replace

from uav_cluster_collect.mission.energy.outlook import Outlook
from uav_cluster_collect.mission.messages import ground
from uav_cluster_collect.mission.planner.request import Request, without_visits
from uav_cluster_collect.mission.planner.situation import InFlight, OnTheGround, Situation
from uav_cluster_collect.mission.planner.when import Cause
from uav_cluster_collect.model.scenario import FUSION_CENTER, MOST_WIND_SHARE, Head, Scenario

HEADROOM = 0.01  # Of a full battery. A plan in flight leaves this, or the next is due at once.
# Early in a flight the drain ratio is hardly known, and allowing for all of that would empty the
# tour. If the drain turns out worse, there is time to plan again.
MOST_RATIO_ERROR = 0.05
OTHER_WIND_SHARE = 0.03  # Of the airspeed. A wind that is nearer the forecast is taken for it.


def on_the_ground(now: OnTheGround, cause: Cause, tour: tuple[str, ...] | None) -> Request:
    """`tour` is the sequence that begins with this flight, if one has been planned."""
    heads = now.heads
    if now.flight > 1:
        heads = tuple(_in_mid_round(head, now, can_visit=True) for head in heads)
        tour = now.later if tour is None else tour
    scenario = replace(
        _field(now), heads=heads, uav_position=now.start, charge=now.charge, budget=now.budget
    )
    request = Request(scenario, now.round, cause.text, tour, now.absent)
    return replace(request, by_battery=cause.by_battery, flight=now.flight)


def in_flight(now: InFlight, cause: Cause) -> Request:
    can_visit = now.left is not None or now.flights_left > 1
    heads = tuple(_in_mid_round(head, now, can_visit=can_visit) for head in now.heads)
    scenario = replace(_field(now), heads=heads, charge=now.charge)
    if now.left and now.position:
        left = now.left._replace(ratio_error=min(now.left.ratio_error, MOST_RATIO_ERROR))
        budget = left.usable(scenario, caution=1.0) - HEADROOM * scenario.uav.capacity
        scenario = replace(
            scenario,
            uav_position=ground(now.position),
            uav_height_m=max(now.position.z_m, 0.01),  # At 0 the UAV would count as landed.
            budget=max(0.0, budget),
        )
        scenario = _as_learnt(scenario, now, left.outlook)
    else:
        scenario = without_visits(scenario)
    coming = tuple(visit.name for visit in now.visits)
    coming += (FUSION_CENTER, *now.later) if now.later else ()
    request = Request(scenario, now.round, cause.text, coming, now.absent, in_flight=True)
    return replace(request, by_battery=cause.by_battery, flight=now.flight)


def _field(now: Situation) -> Scenario:
    return replace(now.field, later_budget=now.later_budget).with_flights(now.flights_left)


def _in_mid_round(head: Head, now: Situation, *, can_visit: bool) -> Head:
    if head.id in now.passed:
        collected = head.id in now.collected
        return replace(head, held_bits=0.0, backlog_bits=0.0, required=False, collected=collected)
    held_bits = now.held_bits.get(head.id)
    backlog_bits = now.owed_bits.get(head.id, head.backlog_bits)
    return replace(
        head,
        held_bits=held_bits,
        backlog_bits=backlog_bits,
        required=head.required and can_visit,
        # A head that has passed all its data on needs no visit.
        collected=held_bits == backlog_bits == 0,
    )


def _as_learnt(scenario: Scenario, now: InFlight, outlook: Outlook) -> Scenario:
    """Plan for the wind that the flight has shown, with only the margin that is still in doubt."""
    airspeed, wind, budget = scenario.uav.speed_mps, scenario.wind, scenario.available
    if not (seen := outlook.likely_wind):
        budget *= outlook.pace or 1.0
    elif math.dist(seen.velocity_mps, wind.velocity_mps) > OTHER_WIND_SHARE * airspeed:
        most_mps = MOST_WIND_SHARE * airspeed
        speed_mps = min(seen.speed_mps, max(most_mps, wind.speed_mps))
        margin_mps = min(scenario.wind_margin_mps, max(0.0, most_mps - speed_mps))
        wind = replace(seen, speed_mps=speed_mps, margin_mps=margin_mps)
    doubt = 0.0
    if outlook.settled and now.visits:
        furthest = max((visit.at for visit in now.visits), key=scenario.fusion_center.distance_m)
        doubt = max(map(now.doubt_from, (furthest, now.visits[-1].at)))
        wind = replace(wind, margin_mps=0.0)
    return replace(scenario, wind=wind, budget=budget).with_less(doubt)
