"""From a scenario to the problem that solvers see."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from uav_cluster_collect.model.allowance import allowances
from uav_cluster_collect.model.ground.geometry import air_metres
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.handover import cost_a_bit, level_radius_m, nearest_stop
from uav_cluster_collect.model.itinerary import Waypoint, level_drain
from uav_cluster_collect.model.links import HopCost, links_and_costs
from uav_cluster_collect.model.problem import Floats, Links, Problem, Ranges
from uav_cluster_collect.model.scenario import Scenario


class _Budget(NamedTuple):
    """What one flight may spend, in the units of `Uav`."""

    amount: float  # For its legs and visits.
    overhead: float  # What has been taken off for all else.
    # Above 0 only if no visit fits. It is then added to each, so that only the empty tour fits.
    visit_surcharge: float


def formulate(scenario: Scenario) -> Problem:
    """Return the scenario as numbers.

    Costs of flight are in the units of `Uav`, and those of links in priced joules a bit.
    """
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
    first = _budget(scenario, problem, way_out, ground, drifts)
    one_flight = replace(
        problem,
        visit_cost=visit_cost + first.visit_surcharge,
        budget=first.amount,
        overhead=first.overhead,
    )
    if uav.flights == 1:
        return one_flight
    # A later flight starts at the fusion center, which has no drift and needs no way out.
    drifts_later = np.append(drifts[:-1], 0.0)
    later = _budget(scenario.later_flight(), problem.one_flight(1), (), ground, drifts_later)
    if later.visit_surcharge:  # No visit fits a full battery.
        return one_flight
    budgets = first.amount, later.amount
    if math.isclose(*budgets, rel_tol=1e-9):  # Make them equal, so that flights may change places.
        budgets = min(budgets), min(budgets)
    return replace(one_flight, budget=budgets[0], flights=uav.flights, later_budget=budgets[1])


def _budget(
    scenario: Scenario, problem: Problem, way_out: Iterable[Point], ground: Floats, drifts: Floats
) -> _Budget:
    """Take from what is available all that does not depend on the tour.

    `way_out` leads the UAV out of a zone's margin. `ground` has each stop in metres, and `drifts`
    what the wind adds on any way from the fusion center to that stop.
    """
    uav, size = scenario.uav, problem.size
    # What every tour pays alike. No flight downloads more of the round's data than all of it.
    corners = [Waypoint(corner) for corner in way_out]
    overhead = level_drain(scenario, scenario.start, scenario.uav_height_m, corners)
    overhead -= float(drifts[-1])
    download = uav.download_s(sum(head.round_bits for head in scenario.heads)) * uav.hover_rate
    home_drains = problem.flight_cost(np.arange(size), problem.end) - drifts[:size]
    owed = allowances(scenario, ground[:size], home_drains)
    set_aside = download + _for_any_tour(problem, owed, scenario.available - overhead - download)

    home, amount = problem.tour_cost([]), scenario.available - overhead - set_aside
    # With no visit, a UAV that has a battery and is on the ground stays there, and pays nothing.
    must_pay = overhead if scenario.uav_height_m or not uav.has_battery else -home
    if amount < home <= scenario.available - must_pay:  # No visit fits, but the empty tour does.
        return _Budget(home, overhead + set_aside, (home - amount) * 1e-6 + home * 1e-9)
    return _Budget(amount, overhead + set_aside, 0.0)


def from_the_center(scenario: Scenario, places: Iterable[Point]) -> Floats:
    """Return a row for each place, in metres east and north of the fusion center."""
    local = (place.seen_from(scenario.fusion_center) for place in places)
    return np.array([(point.x_m, point.y_m) for point in local], dtype=float)


def handover_costs(scenario: Scenario, stops: Mapping[str, Point] | None = None) -> Floats:
    """Return the joules a bit that each head pays to hand over, at these stops or its nearest."""
    radio, heads, stops = scenario.radio, scenario.heads, stops or {}
    overhead = float(radio.handover_cost(radio.handover_m2(0.0, scenario.uav.altitude_m)))
    costs = np.array([overhead if head.pays_to_hand_over else 0.0 for head in heads])
    for number, head in enumerate(heads):
        if not head.collect_radius_m:
            continue
        stop = stops.get(head.id) or nearest_stop(scenario, head)
        if stop != head.position:
            costs[number] = cost_a_bit(scenario, head, stop)
    return costs


def _ranges(scenario: Scenario, spots: Floats, heads: Floats, metric: Floats) -> Ranges | None:
    """Return where the UAV may stop for each head, or None if it always stops overhead."""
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
        prices=np.array([h.price if h.pays_to_hand_over else 0.0 for h in scenario.heads], float),
        hop_cost=scenario.radio.handover_cost,
        least_cost=lambda level_m2: scenario.radio.send_cost(level_m2 + least_m2),
        axes=axes,
        per_metre=np.diag(axes.T @ metric @ axes).copy(),
    )


def radio_costs(
    scenario: Scenario, points: Floats, prices: Floats
) -> tuple[Links, HopCost, Floats | None]:
    """Return a problem's `links`, `hop_cost` and `sink_cost`. The last point is the center."""
    required = np.array([head.required for head in scenario.heads], dtype=bool)
    handover = prices * handover_costs(scenario)
    # A head that has to be visited hands over, even where forwarding would be cheaper.
    has_radius = np.array([bool(head.collect_radius_m) for head in scenario.heads], dtype=bool)
    keeping = required & ((handover > 0) | has_radius)
    sink_cost = handover if handover.any() or has_radius.any() else None
    links, hop_cost = links_and_costs(scenario.radio, points, scenario.cuts(), prices, keeping)
    return links, hop_cost, sink_cost


def _for_any_tour(problem: Problem, owed: Floats, budget: float) -> float:
    """Return one allowance that is enough for every head which the rest of the budget can reach.

    `owed` is each head's own allowance. A head that is far out of reach must not take the whole
    budget. So a head counts for at most the share of the budget that its allowance has in a trip to
    that head alone.
    """
    lone = problem.lone_visit_cost()
    possible = np.isfinite(lone) & (owed > 0)
    owed, lone = owed[possible], lone[possible]
    return float(np.minimum(owed, max(budget, 0.0) * owed / (owed + lone)).max(initial=0.0))
