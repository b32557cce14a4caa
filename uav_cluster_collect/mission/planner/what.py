"""What to plan: the budget, the start and each head's data, from how things stand."""

from dataclasses import replace

from uav_cluster_collect.mission.messages import ground
from uav_cluster_collect.mission.planner.request import Request, without_visits
from uav_cluster_collect.mission.planner.situation import InFlight, OnTheGround
from uav_cluster_collect.mission.planner.when import Cause

HEADROOM = 0.01  # Of a full battery: left by a plan in flight, so that the next is not due at once.
# Early in a flight the drain ratio is hardly known, and allowing for all of that would empty the
# tour. If the drain turns out worse, there is time to plan again.
MOST_RATIO_ERROR = 0.05


def on_the_ground(now: OnTheGround, cause: Cause, tour: tuple[str, ...] | None) -> Request:
    """`tour` is this round's, if it has one already."""
    scenario = replace(
        now.field, heads=now.heads, uav_position=now.start, charge=now.charge, budget=now.budget
    )
    return Request(scenario, now.round, cause.text, tour, now.absent, by_battery=cause.by_battery)


def in_flight(now: InFlight, cause: Cause) -> Request:
    heads = tuple(
        replace(
            head,
            held_bits=0.0 if head.id in now.passed else now.held_bits.get(head.id),
            required=head.required and now.left is not None and head.id not in now.passed,
        )
        for head in now.heads
    )
    scenario = replace(now.field, heads=heads, charge=now.charge)
    if now.left and now.position:
        left = now.left._replace(ratio_error=min(now.left.ratio_error, MOST_RATIO_ERROR))
        budget = left.usable(scenario, caution=1.0) - HEADROOM * scenario.uav.capacity
        scenario = replace(
            scenario,
            uav_position=ground(now.position),
            uav_height_m=max(now.position.z_m, 0.01),  # At 0 it would be free to stay down.
            budget=max(0.0, budget),
        )
    else:
        scenario = without_visits(scenario)
    coming = tuple(visit.name for visit in now.visits)
    return Request(scenario, now.round, cause.text, coming, now.absent, True, cause.by_battery)
