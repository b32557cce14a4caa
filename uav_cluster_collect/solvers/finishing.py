"""From a solver's tour to a plan: the routes, the detours, the figures and the warnings."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from uav_cluster_collect.model.formulate import handover_costs
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.handover import nearest_stop, usable_stop
from uav_cluster_collect.model.itinerary import drain, path_length_m, stops_of, waypoints
from uav_cluster_collect.model.plan import Flight, Plan, Stop
from uav_cluster_collect.model.problem import ROUNDING, Flags, Ints, Problem
from uav_cluster_collect.model.scenario import FUSION_CENTER, WIND_MARGIN_MPS, Scenario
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
    """`set_aside` has been kept out of the problem's budget, to hover for backlog."""
    tour, stops = list(solution.tour), _stops(scenario, solution)
    cost = problem.tour_cost(tour) if solution.costs is None else float(solution.costs[0])
    if problem.ranges:
        problem = replace(
            problem, sink_cost=problem.ranges.prices * handover_costs(scenario, stops)
        )
    if scenario.start == scenario.fusion_center:
        tour = min(tour, tour[::-1], key=lambda way: (lateness(scenario, way), way))
    elif (
        not (scenario.uav_height_m or problem.ranges)
        and problem.tour_cost(tour[::-1]) <= problem.limit
    ):
        tour = min(tour, tour[::-1], key=lambda way: lateness(scenario, way))  # It is off its pad.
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

    at, names = scenario.positions() | stops, [*(ids[head] for head in tour), FUSION_CENTER]
    legs = pairwise([scenario.start, *(at[name] for name in names)])
    detours = {name: scenario.corners(*leg) for name, leg in zip(names, legs, strict=True)}
    plan = Plan(
        solver=solver,
        tour=tuple(names[:-1]),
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
        detours={name: corners for name, corners in detours.items() if corners},
        never_served=never,
        flights=(Flight(0.0, tuple(Stop(at, (name,)) for name, at in stops.items())),),
    )
    spare = problem.budget + set_aside - cost - unforeseen(scenario, plan)
    if scenario.whole_holds:  # Backlog may round each hold up anew.
        spare -= len(tour) * scenario.uav.hover_rate
    plan = replace(plan, backlog_hold_s=backlog_holds_s(scenario, plan, spare))
    return _with_flight(scenario, plan)


def _stops(scenario: Scenario, solution: Solution) -> dict[str, Point]:
    heads, center = [scenario.heads[head] for head in solution.tour], scenario.fusion_center
    stops = {head.id: nearest_stop(scenario, head) for head in heads}
    for head, (x_m, y_m) in zip(
        heads, [] if solution.stops is None else solution.stops.tolist(), strict=False
    ):
        if stops[head.id].seen_from(center) != Point(x_m, y_m):
            wanted = Point(center.x_m + x_m, center.y_m + y_m)
            stops[head.id] = usable_stop(scenario, head, wanted)
    return stops


def lateness(scenario: Scenario, tour: list[int]) -> float:
    """Either way round costs the same. A flight that is cut short should have served first those
    that have waited, and with none of those, always choosing one way makes plans comparable.
    """
    heads = (scenario.heads[head] for head in tour)
    # A silent head has waited, though no backlog is planned for it.
    return sum(
        place * head.bits_to_send * head.worth_a_bit
        for place, head in enumerate(heads)
        if head.backlog_bits or head.rounds_waited
    )


def _with_flight(scenario: Scenario, plan: Plan) -> Plan:
    way, start, height_m = waypoints(scenario, plan), scenario.start, scenario.uav_height_m
    path = (point.seen_from(scenario.fusion_center) for point in (start, *(w.at for w in way)))
    energy_j = None
    if scenario.uav.has_battery:
        energy_j = drain(scenario, start, height_m, way) if plan.tour or height_m else 0.0
    length_m = path_length_m(path)
    flights = (Flight(length_m, stops_of(way)),) if plan.tour or length_m else ()
    return replace(plan, tour_length_m=length_m, uav_energy_j=energy_j, flights=flights)


def _warnings(scenario: Scenario, unserved: tuple[str, ...], never: tuple[str, ...]) -> list[str]:
    if not unserved:
        return []
    bits = {head.id: head.bits_to_send for head in scenario.heads}
    share = sum(bits[head] for head in unserved) / (sum(bits.values()) or 1)
    for_good = f"; no flight on a full battery can ever serve {_named(never)}" if never else ""
    return [
        f"NOT SERVED: {_named(unserved)}. With no visit and no radio path, "
        f"{share:.1%} of the data stays in the field{for_good}"
    ]


def _named(heads: tuple[str, ...]) -> str:
    more = f" and {len(heads) - MAX_NAMED:,} more" if len(heads) > MAX_NAMED else ""
    return ", ".join(heads[:MAX_NAMED]) + more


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
    """For the solvers that have none: a bound, and whether no tour leaves less unserved."""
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
