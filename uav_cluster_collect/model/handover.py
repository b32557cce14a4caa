"""From where a head can hand over to the UAV, and what that costs it."""

import math

from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.radio import ROUNDING_M
from uav_cluster_collect.model.scenario import Head, Scenario

INSIDE = 0.999  # The share of the radio's range that is used. At its very end nothing may arrive.
HALVINGS = 12  # The steps of the bisection in `usable_stop`.


def hop_m2(scenario: Scenario, head_at: Point, stop: Point) -> float:
    """Return the square of the hop to a UAV at `altitude_m` above the ground at the stop."""
    height_m = scenario.uav.altitude_m
    if stop != head_at:
        height_m += scenario.ground_m(stop) - scenario.ground_m(head_at)
    return scenario.radio.handover_m2(head_at.distance_m(stop), height_m)


def cost_a_bit(scenario: Scenario, head: Head, stop: Point) -> float:
    """Return the joules a bit that the head pays to hand over to a UAV at this stop."""
    if not (head.pays_to_hand_over and head.position):
        return 0.0
    return float(scenario.radio.handover_cost(hop_m2(scenario, head.position, stop)))


def is_heard(scenario: Scenario, head: Head, stop: Point) -> bool:
    if not head.position or (away_m := head.position.distance_m(stop)) <= ROUNDING_M:
        return True
    in_range = scenario.radio.reaches(math.sqrt(hop_m2(scenario, head.position, stop)))
    return in_range and away_m <= (head.collect_radius_m or 0.0) + ROUNDING_M


def level_radius_m(scenario: Scenario, head: Head) -> float:
    """Return how far off a stop may be on level ground, by the head's radius and by the radio."""
    overhead_m2 = scenario.radio.handover_m2(0.0, scenario.uav.altitude_m)
    by_radio_m = math.sqrt(max((INSIDE * scenario.radio.range_m) ** 2 - overhead_m2, 0.0))
    return min(head.collect_radius_m or 0.0, by_radio_m)


def nearest_stop(scenario: Scenario, head: Head) -> Point:
    """Return the allowed stop that is nearest to the head.

    That is overhead, unless the zones forbid it and the head is heard from outside them.
    """
    assert head.position
    if not head.collect_radius_m or scenario.allows(head.position):
        return head.position
    outside = scenario.airspace.nearest(head.position)
    return outside if is_heard(scenario, head, outside) else head.position


def usable_stop(scenario: Scenario, head: Head, wanted: Point) -> Point:
    """Return `wanted`, or move it towards the nearest stop until zones and hop allow it."""

    def will_do(stop: Point) -> bool:
        return is_heard(scenario, head, stop) and scenario.allows(stop)

    if will_do(wanted):
        return wanted
    good = nearest_stop(scenario, head)
    for _ in range(HALVINGS):
        middle = Point((good.x_m + wanted.x_m) / 2, (good.y_m + wanted.y_m) / 2)
        good, wanted = (middle, wanted) if will_do(middle) else (good, middle)
    return good
