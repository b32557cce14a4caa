"""From a scenario to the problem that solvers see."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from uav_cluster_collect.model.allowance import allowances
from uav_cluster_collect.model.ground.geometry import air_metres
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.handover import cost_a_bit, level_radius_m, nearest_stop
from uav_cluster_collect.model.itinerary import Waypoint, level_drain
from uav_cluster_collect.model.links import (
    HopCost,
    hop_costs,
    links_in_range,
    priced_hop_costs,
    priced_links,
    useful_links,
)
from uav_cluster_collect.model.problem import Floats, Links, Problem, Ranges
from uav_cluster_collect.model.scenario import MAX_DENSE_HEADS, Scenario


def formulate(scenario: Scenario) -> Problem:
    """Costs of flight are in the units of `Uav`, and those of links in priced joules a bit."""
    uav, size, center = scenario.uav, len(scenario.heads), scenario.fusion_center
    way_out = scenario.airspace.way_out(scenario.start) if scenario.zones else ()
    start = way_out[-1] if way_out else scenario.start
    robots = from_the_center(scenario, scenario.positions().values())
    stops = [*(nearest_stop(scenario, head) for head in scenario.heads), center, start]
    ground = np.vstack([robots, from_the_center(scenario, [start])])
    if scenario.zones and scenario.has_radii:
        ground = from_the_center(scenario, stops)
    weight = np.array([head.bits_to_send for head in scenario.heads], dtype=float)
    worth_a_bit = np.array([head.worth_a_bit for head in scenario.heads])
    prices = np.array([head.price for head in scenario.heads], dtype=float)
    links, hop_cost, sink_cost = radio_costs(scenario, robots, prices)

    stretch, drift = air_metres(scenario.wind, uav.speed_mps)
    per_metre = uav.cruise_rate / uav.speed_mps
    points = ground @ stretch * per_metre
    visit_cost, matrix = np.full(size, uav.hover_s * uav.hover_rate, dtype=float), None
    if scenario.zones:
        allowed = np.array([scenario.allows(stop) for stop in stops])
        visit_cost[~allowed[:size]] = np.inf
        places = [stop if fine else center for stop, fine in zip(stops, allowed, strict=True)]
        matrix = None if scenario.straight_legs else scenario.airspace.lengths(places) * per_metre

    problem = Problem(
        points=points,
        visit_cost=visit_cost,
        budget=0.0,
        links=links,
        hop_cost=hop_cost,
        weight=weight,
        worth=weight * (worth_a_bit / worth_a_bit.min(initial=np.inf)),
        required=np.array([head.required for head in scenario.heads], dtype=bool),
        flight_matrix=matrix,
        stopping=uav.stopping.scaled(uav.cruise_rate),
        sink_cost=sink_cost,
        ranges=_ranges(scenario, ground, robots[:size], stretch * per_metre),
    )
    drifts = ground @ drift * per_metre
    first = _with_budget(scenario, problem, ground, drifts)
    if uav.flights == 1:
        return first
    later = scenario.later_flight()
    from_the_pad = problem.one_flight(1), ground, np.append(drifts[:-1], 0.0)
    later_problem = _with_budget(later, *from_the_pad)
    if later_problem.visit_cost is not problem.visit_cost:  # No visit fits a full battery.
        return first
    budgets = first.budget, later_problem.budget
    if math.isclose(*budgets, rel_tol=1e-9):  # Then the flights may change places.
        budgets = min(budgets), min(budgets)
    return replace(first, budget=budgets[0], flights=uav.flights, later_budget=budgets[1])


def _with_budget(scenario: Scenario, problem: Problem, ground: Floats, drifts: Floats) -> Problem:
    """`drifts` has what the wind adds on any way from the fusion center to each stop."""
    uav, size = scenario.uav, problem.size
    way_out = scenario.airspace.way_out(scenario.start) if scenario.zones else ()
    # What every tour pays alike. No flight downloads more of the round's data than all of it.
    overhead = level_drain(
        scenario, scenario.start, scenario.uav_height_m, [*map(Waypoint, way_out)]
    )
    overhead -= float(drifts[-1])
    download = uav.download_s(sum(head.round_bits for head in scenario.heads)) * uav.hover_rate
    home_drains = problem.flight_cost(np.arange(size), problem.end) - drifts[:size]
    owed = allowances(scenario, ground[:size], home_drains)
    set_aside = download + _for_any_tour(problem, owed, scenario.available - overhead - download)

    home, visit_cost = problem.tour_cost([]), problem.visit_cost
    budget = scenario.available - overhead - set_aside
    must_pay = overhead if scenario.uav_height_m or not uav.has_battery else -home
    if budget < home <= scenario.available - must_pay:  # No visit fits, but staying away does.
        visit_cost = visit_cost + ((home - budget) * 1e-6 + home * 1e-9)
        budget = home
    return replace(problem, visit_cost=visit_cost, budget=budget, overhead=overhead + set_aside)


def from_the_center(scenario: Scenario, places: Iterable[Point]) -> Floats:
    local = (place.seen_from(scenario.fusion_center) for place in places)
    return np.array([(point.x_m, point.y_m) for point in local], dtype=float)


def handover_costs(scenario: Scenario, stops: Mapping[str, Point] | None = None) -> Floats:
    """Return the joules a bit that each head pays to hand over, at these stops or its nearest."""
    radio, heads, stops = scenario.radio, scenario.heads, stops or {}
    overhead = float(radio.handover_cost(radio.handover_m2(0.0, scenario.uav.altitude_m)))
    costs = np.array([overhead * head.pays_to_hand_over for head in heads], dtype=float)
    for number, head in enumerate(heads):
        if not head.collect_radius_m:
            continue
        stop = stops.get(head.id) or nearest_stop(scenario, head)
        if stop != head.position:
            costs[number] = cost_a_bit(scenario, head, stop)
    return costs


def _ranges(scenario: Scenario, spots: Floats, heads: Floats, metric: Floats) -> Ranges | None:
    if not scenario.has_radii:
        return None
    extent_m = float(np.ptp(spots, axis=0).sum())  # No stop is of any use beyond the field.
    radii = np.minimum([level_radius_m(scenario, head) for head in scenario.heads], extent_m)
    off_m2 = np.square(spots[: len(heads)] - heads).sum(axis=1)
    east, north = scenario.wind.toward if scenario.wind.speed_mps else (1.0, 0.0)
    axes = np.array([[east, -north], [north, east]])
    # Over terrain, a stop below a head may be level with it.
    least_m2 = scenario.radio.handover_m2(0.0, 0.0 if scenario.terrain else scenario.uav.altitude_m)
    return Ranges(
        spots=spots,
        radii=np.where(off_m2 > 0, 0.0, radii),
        heads=heads,
        true_radii=np.array([head.collect_radius_m or 0.0 for head in scenario.heads]),
        beyond_m2=off_m2 + scenario.radio.handover_m2(0.0, scenario.uav.altitude_m),
        prices=np.array([head.price * head.pays_to_hand_over for head in scenario.heads], float),
        hop_cost=scenario.radio.handover_cost,
        least_cost=lambda level_m2: scenario.radio.send_cost(level_m2 + least_m2),
        axes=axes,
        per_metre=np.diag(axes.T @ metric @ axes).copy(),
    )


def radio_costs(
    scenario: Scenario, points: Floats, prices: Floats
) -> tuple[Links, HopCost, Floats | None]:
    """Return a problem's `links`, `hop_cost` and `sink_cost`. The last point is the center."""
    radio, cuts = scenario.radio, scenario.cuts()
    required = np.array([head.required for head in scenario.heads], dtype=bool)
    handover = prices * handover_costs(scenario)
    # A head that has to be visited hands over, even where forwarding would be cheaper.
    has_radius = np.array([bool(head.collect_radius_m) for head in scenario.heads], dtype=bool)
    keeping = required & ((handover > 0) | has_radius)
    sink_cost = handover if handover.any() or has_radius.any() else None
    if (prices == 1).all() and not keeping.any():
        return useful_links(radio, points, cuts), hop_costs(radio, points, cuts), sink_cost
    hop_cost = priced_hop_costs(radio, points, cuts, prices, keeping)
    if len(prices) > MAX_DENSE_HEADS and not radio.is_square_law:
        return links_in_range(hop_cost, points, radio.range_m), hop_cost, sink_cost
    return priced_links(hop_cost, len(prices)), hop_cost, sink_cost


def _for_any_tour(problem: Problem, owed: Floats, budget: float) -> float:
    """Return an allowance that covers that of every head which the rest of the budget reaches.

    A head that is far out of reach must not take it all. So it is at most the share of the budget
    that any head's allowance is of a trip to that head alone.
    """
    lone = problem.lone_visit_cost()
    possible = np.isfinite(lone) & (owed > 0)
    owed, lone = owed[possible], lone[possible]
    return float(np.minimum(owed, max(budget, 0.0) * owed / (owed + lone)).max(initial=0.0))
