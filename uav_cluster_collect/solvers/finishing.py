"""From a solver's tour to a plan: the routes, the detours, the figures and the warnings."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from uav_cluster_collect.model.formulate import handover_costs
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.handover import nearest_stop, usable_stop
from uav_cluster_collect.model.itinerary import by_flight, drain, path_length_m, stops_of, waypoints
from uav_cluster_collect.model.plan import Flight, Plan, Stop
from uav_cluster_collect.model.problem import ROUNDING, Flags, Ints, Problem
from uav_cluster_collect.model.scenario import FUSION_CENTER, WIND_MARGIN_MPS, Scenario
from uav_cluster_collect.model.words import some
from uav_cluster_collect.solvers.backlog import backlog_holds_s
from uav_cluster_collect.solvers.base import Solution
from uav_cluster_collect.solvers.bounds import floor
from uav_cluster_collect.solvers.exact import MAX_EXACT_HEADS, ExactTables
from uav_cluster_collect.solvers.forwarding import NO_HOP, mspdfs
from uav_cluster_collect.solvers.never import never_served
from uav_cluster_collect.solvers.unforeseen import unforeseen

MAX_NAMED = 20


def to_plan(
    scenario: Scenario, problem: Problem, solution: Solution, solver: str, set_aside: float = 0.0
) -> Plan:
    """Return the plan for a solver's tour. It is yet to be checked.

    `set_aside` is what was kept out of the problem's budget, to hover for backlog.
    """
    stops, flights = _stops(scenario, solution), _in_order(scenario, problem, solution)
    tour = [head for heads, _ in flights for head in heads]
    if problem.ranges:
        problem = replace(
            problem, sink_cost=problem.ranges.prices * handover_costs(scenario, stops)
        )
    next_hop = mspdfs(problem, tour) if solution.next_hop is None else solution.next_hop
    ids = [*(head.id for head in scenario.heads), FUSION_CENTER]
    is_sink = np.isin(np.arange(problem.size), tour)
    routes, energy_j = _follow(problem, next_hop, is_sink, ids)
    lost = (next_hop == NO_HOP) & ~is_sink
    unserved = tuple(ids[i] for i in np.flatnonzero(lost) if not scenario.heads[i].collected)
    for head in unserved:
        del routes[head]

    bound, serves_most = solution.lower_bound, solution.serves_most
    if bound is None or problem.ranges:
        bound, serves_most = _plain_bound(problem, problem.worth[lost].sum())
    never = never_served(scenario, problem) if unserved else ()
    closed = energy_j <= bound * (1 + 10 * ROUNDING)

    named = [[ids[head] for head in heads] for heads, _ in flights]
    drafts, detours = _drafts(scenario, named, stops)
    plan = Plan(
        solver=solver,
        tour=tuple(ids[head] for head in tour),
        routes=routes,
        tour_length_m=0.0,
        head_energy_j=energy_j,
        lower_bound=energy_j if closed else bound,
        optimal=closed and serves_most,
        solve_time_s=0.0,
        warnings=(
            *solution.warnings,
            *_warnings(scenario, unserved, never),
            *_margin_warning(scenario),
        ),
        unserved=unserved,
        detours=detours,
        never_served=never,
        flights=drafts,
    )
    holds_s = _backlog_holds_s(scenario, problem, plan, [cost for _, cost in flights], set_aside)
    return _with_figures(scenario, replace(plan, backlog_hold_s=holds_s))


def _backlog_holds_s(
    scenario: Scenario, problem: Problem, plan: Plan, costs: list[float], set_aside: float
) -> dict[str, float]:
    """Spend what each flight leaves of its budget on hovering for backlog."""
    holds_s: dict[str, float] = {}
    for number, (state, flight) in enumerate(by_flight(scenario, plan)):
        budget = problem.later_budget if number else problem.budget
        spare = budget + set_aside - costs[number] - unforeseen(state, flight)
        if scenario.whole_holds:  # Backlog may round each hold up anew.
            spare -= len(flight.tour) * scenario.uav.hover_rate
        holds_s |= backlog_holds_s(state, flight, spare)
    return holds_s


def _in_order(
    scenario: Scenario, problem: Problem, solution: Solution
) -> list[tuple[list[int], float]]:
    """Return each flight's heads and cost, in the order in which to fly them.

    Heads that have waited come first, wherever that costs the heads nothing. With none of those, a
    fixed choice of direction makes plans comparable.
    """
    first, *later = problem.split(solution.tour)
    costs = problem.flight_costs(solution.tour) if solution.costs is None else solution.costs
    if solution.keeps_order:
        return list(zip([first, *later], costs.tolist(), strict=True))

    def either_way(heads: list[int]) -> list[int]:
        return min(heads, heads[::-1], key=lambda way: (lateness(scenario, way), way))

    if scenario.start == scenario.fusion_center:
        first = either_way(first)
    # The UAV stands on the ground, away from its pad. With radii, `stand_off` has chosen the
    # direction, since the stops depend on it.
    elif not (scenario.uav_height_m or problem.ranges):
        back = first[::-1] if problem.tour_cost(first[::-1]) <= problem.limit else first
        first = min(first, back, key=lambda way: lateness(scenario, way))
        costs = np.append(problem.tour_cost(first), costs[1:])  # The two ways differ in length.
    flights = list(zip([first, *map(either_way, later)], costs.tolist(), strict=True))
    fixed = 0 if problem.flights_are_alike else 1
    flights[fixed:] = sorted(flights[fixed:], key=lambda f: (-sum(_waiting(scenario, f[0])), f[0]))
    return flights


def _drafts(
    scenario: Scenario, flights: list[list[str]], stops: dict[str, Point]
) -> tuple[tuple[Flight, ...], dict[str, tuple[Point, ...]]]:
    """Return flights that have no figures yet, and a plan's `detours`."""
    drafts, detours, start = [], {}, scenario.start
    for names in flights:
        legs = pairwise([start, *(stops[name] for name in names), scenario.fusion_center])
        for name, leg in zip((*names, FUSION_CENTER), legs, strict=True):
            detours[name] = scenario.corners(*leg)
        each = tuple(Stop(stops[name], (name,)) for name in names)
        drafts.append(Flight(0.0, each, way_home=detours[FUSION_CENTER]))
        start = scenario.fusion_center
    return tuple(drafts), {name: corners for name, corners in detours.items() if corners}


def _stops(scenario: Scenario, solution: Solution) -> dict[str, Point]:
    """Return where on the map the UAV stops for each visited head."""
    center, count = scenario.fusion_center, len(scenario.heads)
    heads = [scenario.heads[head] for head in solution.tour if head < count]
    stops = {head.id: nearest_stop(scenario, head) for head in heads}
    if solution.stops is None:
        return stops
    for head, (x_m, y_m) in zip(heads, solution.stops.tolist(), strict=False):
        if stops[head.id].seen_from(center) != Point(x_m, y_m):
            wanted = Point(center.x_m + x_m, center.y_m + y_m)
            stops[head.id] = usable_stop(scenario, head, wanted)
    return stops


def lateness(scenario: Scenario, tour: list[int]) -> float:
    """Return how late the tour comes to the heads that have waited, weighted by their worth.

    A flight may be cut short, so it should serve those heads first.
    """
    return sum(place * worth for place, worth in enumerate(_waiting(scenario, tour)))


def _waiting(scenario: Scenario, tour: list[int]) -> list[float]:
    """Return the worth of each head that has waited, and 0 for the others.

    A silent head has waited too, though no backlog is planned for it.
    """
    heads = (scenario.heads[head] for head in tour)
    return [head.worth if head.backlog_bits or head.rounds_waited else 0.0 for head in heads]


def _with_figures(scenario: Scenario, plan: Plan) -> Plan:
    flights = tuple(_measured(*flight) for flight in by_flight(scenario, plan))
    length_m = math.fsum(flight.length_m for flight in flights)
    energy_j = math.fsum(flight.uav_energy_j or 0.0 for flight in flights)
    return replace(
        plan,
        tour_length_m=length_m,
        uav_energy_j=energy_j if scenario.uav.has_battery else None,
        flights=flights if plan.tour or length_m else (),
    )


def _measured(scenario: Scenario, plan: Plan) -> Flight:
    """Return a plan's one flight, with its length, holds and energy worked out."""
    way, start, height_m = waypoints(scenario, plan), scenario.start, scenario.uav_height_m
    path = (point.seen_from(scenario.fusion_center) for point in (start, *(w.at for w in way)))
    energy_j = None
    if scenario.uav.has_battery:
        energy_j = drain(scenario, start, height_m, way) if plan.tour or height_m else 0.0
    return Flight(path_length_m(path), stops_of(way), energy_j, plan.flights[0].way_home)


def _warnings(scenario: Scenario, unserved: tuple[str, ...], never: tuple[str, ...]) -> list[str]:
    if not unserved:
        return []
    bits = {head.id: head.bits_to_send for head in scenario.heads}
    share = sum(bits[head] for head in unserved) / (sum(bits.values()) or 1)
    for_good = (
        f"; no flight on a full battery can ever serve {some(never, MAX_NAMED)}" if never else ""
    )
    return [
        f"NOT SERVED: {some(unserved, MAX_NAMED)}. With no visit and no radio path, "
        f"{share:.1%} of the data stays in the field{for_good}"
    ]


def _margin_warning(scenario: Scenario) -> list[str]:
    by_default = scenario.uav.has_battery and scenario.wind.margin_mps is None
    if not by_default or scenario.wind_margin_mps == WIND_MARGIN_MPS:
        return []
    return [
        f"an airspeed of {scenario.uav.speed_mps:g} m/s leaves room for a wind margin of only "
        f"{scenario.wind_margin_mps:.2g} m/s, and not {WIND_MARGIN_MPS:g}; fly faster, or set "
        "wind.margin_mps"
    ]


def _plain_bound(problem: Problem, unserved: float) -> tuple[float, bool]:
    """For a solver that gives no bound: return one, and whether no tour leaves less unserved."""
    if problem.size > MAX_EXACT_HEADS or problem.ranges:
        least = floor(problem, unserved)
        return float(least.energy.sum()), least.serves_most
    tables = ExactTables(problem)
    fits, slack = tables.feasible(), 1 + 10 * ROUNDING
    bound = tables.energy[fits & (tables.unserved <= unserved * slack)].min()
    return float(bound), bool(unserved <= tables.unserved[fits].min() * slack)


def _follow(
    problem: Problem, next_hop: Ints, is_sink: Flags, ids: list[str]
) -> tuple[dict[str, tuple[str, ...]], float]:
    """Follow next hops to their sinks. Return each head's route, and the energy of them all."""
    hop_cost = problem.hop_cost(np.arange(problem.size), next_hop).tolist()
    after = [*next_hop.tolist(), NO_HOP]
    route: dict[int, tuple[str, ...]] = {i: () for i, hop in enumerate(after) if hop == NO_HOP}
    cost = [*np.where(is_sink, problem.end_costs[:-1], 0.0).tolist(), 0.0]
    for head in range(problem.size):
        chain = [head]
        while chain[-1] not in route:
            chain.append(after[chain[-1]])
        for sender in reversed(chain[:-1]):
            route[sender] = (ids[after[sender]], *route[after[sender]])
            cost[sender] = hop_cost[sender] + cost[after[sender]]
    routes = {ids[head]: route[head] for head in range(problem.size)}
    return routes, math.fsum(problem.weight * cost[:-1])
