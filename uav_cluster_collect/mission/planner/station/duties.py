"""What a plan asks of each head, as the orders that carry it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from uav_cluster_collect.mission.link.control import LEAST_TRIES, MOST_TRIES, Briefing, Order
from uav_cluster_collect.mission.planner.orders import weightiest_first
from uav_cluster_collect.mission.planner.station.tree import as_points, near_links, uplinks
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.links import hop_costs
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV, Scenario

SPARES = 3
FALSE_ALARM = 1e-4  # The chance that all questions to a live neighbour, or its answers, are lost.


def duties_of(scenario: Scenario, plan: Plan, plan_id: int, round_: int) -> dict[str, Order]:
    """Return each head's order, with nothing yet about the way that it travels."""
    spares, sources, at = _spares(scenario, plan), plan.sources(), scenario.positions()
    off_m = {head: at[head].distance_m(stop) for head, stop in plan.places().items()}
    return {
        head: Order(
            head,
            plan_id=plan_id,
            round=round_,
            next_hop=next(iter(plan.routes.get(head, ())), ""),
            spares=spares.get(head, ()),
            sources=tuple(sources.get(head, ())),
            handover_m=off_m.get(head, 0.0),
        )
        for head in (*plan.routes, *plan.unserved)
    }


def briefing_of(
    scenario: Scenario, plan: Plan, duties: Mapping[str, Order], plan_id: int, timeout_s: float
) -> Briefing:
    """Return what the UAV needs beside its tour.

    The orders that the UAV brings spread from the head below it, against the flow of the data.
    """
    sources, places = plan.sources(), scenario.positions()
    orders = (
        replace(duties[name], uplink=duties[name].next_hop or UAV, timeout_s=timeout_s)
        for stop in plan.tour
        for name in (stop, *sources.get(stop, ()))
    )
    cuts = [(head.id, other) for head in scenario.heads for other in head.cut_from]
    by_radio = uplinks(scenario.radio, places, places, cuts)
    essential = (stop for stop in weightiest_first(scenario, plan) if stop not in by_radio)
    patient = tuple(with_tries(order, scenario.radio, places) for order in orders)
    afar = tuple(head for head, stop in plan.places().items() if stop != places[head])
    places_m = tuple(part for head in afar for part in (places[head].x_m, places[head].y_m))
    return Briefing(plan_id, patient, tuple(essential), afar, places_m)


def with_tries(order: Order, radio: Radio, places: Mapping[str, Point]) -> Order:
    """Return the order with enough tries that even its worst link is not given up falsely."""
    if not radio.delivery or order.head_id not in places:
        return order
    ends: Iterable[str] = (order.next_hop, order.uplink, *order.spares, *order.children)
    away_m = np.array([places[order.head_id].distance_m(places[e]) for e in ends if e in places])
    both_ways = float(radio.arriving_share(away_m**2).min(initial=1.0)) ** 2
    tries = math.log(FALSE_ALARM) / math.log1p(-min(max(both_ways, 1e-6), 0.5))
    return replace(order, tries=min(max(math.ceil(tries), LEAST_TRIES), MOST_TRIES))


def _spares(scenario: Scenario, plan: Plan) -> dict[str, tuple[str, ...]]:
    """Return for each head that forwards the other neighbours that are nearer a sink than it is."""
    if not plan.skipped:
        return {}
    places = scenario.positions()
    names, points = list(places), as_points(places)
    index = {name: number for number, name in enumerate(names)}
    hop_cost = hop_costs(scenario.radio, points, scenario.cuts())
    routes = {**plan.routes, FUSION_CENTER: ()}
    # What is left of a route: its cost, and its hops, which break a tie on hops of no length.
    left: dict[str, tuple[float, int]] = {}
    for name in sorted(routes, key=lambda name: len(routes[name])):
        left[name] = 0.0, 0
        if hops := routes[name]:
            first = float(hop_cost(np.array(index[name]), np.array(index[hops[0]])))
            left[name] = left[hops[0]][0] + first, len(hops)

    pairs = near_links(points, np.array([index[name] for name in routes]))
    choices = defaultdict(list)
    for (a, b), cost in zip(pairs.tolist(), hop_cost(*pairs.T).tolist(), strict=True):
        head, other = names[a], names[b]
        hops = routes.get(head, ())
        if hops and other != hops[0] and math.isfinite(cost) and left[other] < left[head]:
            choices[head].append((hops[0] in routes[other], cost + left[other][0], other))
    return {head: tuple(c[-1] for c in sorted(each)[:SPARES]) for head, each in choices.items()}
