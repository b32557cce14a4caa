"""The one checker. It recomputes a plan from the scenario, and shares no code with the solvers."""

import math
from itertools import pairwise

import numpy as np

from uav_cluster_collect.model.allowance import least_allowance
from uav_cluster_collect.model.ground.terrain import Terrain
from uav_cluster_collect.model.handover import is_heard
from uav_cluster_collect.model.itinerary import (
    by_flight,
    drain,
    flight_line,
    path_length_m,
    stops_of,
    waypoints,
)
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.profile import ground_under, most_sag_m
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario
from uav_cluster_collect.model.spending import spending_j


class PlanCheckError(RuntimeError):
    """A solver returned a wrong plan. This is a bug in the package, never the user's fault."""


def check_plan(scenario: Scenario, plan: Plan) -> None:
    """Raise `PlanCheckError` unless the plan is feasible and its figures are true."""
    heads, visited = sorted(head.id for head in scenario.heads), set(plan.tour)
    _require(len(visited) == len(plan.tour), "a head is visited twice")
    _require(sorted([*plan.routes, *plan.unserved]) == heads, "the routes do not match the heads")
    _require(visited <= set(plan.routes), "the tour holds an unknown head")
    required = {head.id for head in scenario.heads if head.required}
    _require(required <= visited, "a required head is missed")
    flights = by_flight(scenario, plan)
    for flight in flights:
        _check_flight(*flight)
    _check_routes(scenario, plan)
    if plan.flights:
        _check_totals(scenario, plan)
        for flight in flights:
            _check_stops(*flight)
    _require(0 <= plan.lower_bound <= plan.head_energy_j, "the lower bound is not below the plan")
    _require(not plan.optimal or plan.gap == 0, "it is called optimal, but has a gap")


def _check_routes(scenario: Scenario, plan: Plan) -> None:
    at, visited = scenario.positions(), set(plan.tour)
    collected = {head.id for head in scenario.heads if head.collected}
    cut = {frozenset((head.id, other)) for head in scenario.heads for other in head.cut_from}
    for head, hops in plan.routes.items():
        holds = head in visited or (head in collected and not hops)
        _require((not hops) == holds, f"{head!r} must either be visited or forward")
        if hops:
            # Relays send along their own routes, so each must continue as its next hop's does.
            onward = () if hops[0] == FUSION_CENTER else plan.routes.get(hops[0])
            _require(hops[1:] == onward, f"the route of {head!r} is broken")
            reaches = scenario.radio.reaches(at[head].distance_m(at[hops[0]]))
            _require(reaches, f"{head!r} sends beyond its range")
            _require({head, hops[0]} not in cut, f"{head!r} sends over a link that is cut")
    energy_j = math.fsum(spending_j(scenario, plan).values())
    _require(math.isclose(energy_j, plan.head_energy_j), "the head energy is wrong")


def _check_totals(scenario: Scenario, plan: Plan) -> None:
    flights = plan.flights
    _require(len(flights) <= scenario.uav.flights, "there are too many flights")
    _require(all(flight.stops for flight in flights[1:]), "a flight has no stop")
    names = tuple(head for flight in flights for head in flight.heads)
    _require(names == plan.tour, "the stops do not match the tour")
    length_m = math.fsum(flight.length_m for flight in flights)
    _require(length_m == plan.tour_length_m, "the flights' lengths do not add up")
    if len(flights) > 1:
        energy_j = math.fsum(flight.uav_energy_j or 0 for flight in flights)
        _require(energy_j == (plan.uav_energy_j or 0), "the flights' energies do not add up")


def _check_stops(scenario: Scenario, plan: Plan) -> None:
    (flight,), heads = plan.flights, {head.id: head for head in scenario.heads}
    for stop, due in zip(flight.stops, stops_of(waypoints(scenario, plan)), strict=False):
        _require(math.isclose(stop.hold_s, due.hold_s), "a stop's hold is wrong")
        for head in stop.heads:
            _require(is_heard(scenario, heads[head], stop.at), f"{head!r} is too far from its stop")


def _check_flight(scenario: Scenario, plan: Plan) -> None:
    way, zones = waypoints(scenario, plan), scenario.zones
    path = [scenario.start, *(stop.at for stop in way)]
    length_m = path_length_m(point.seen_from(scenario.fusion_center) for point in path)
    flies = plan.tour or scenario.uav_height_m
    used = drain(scenario, scenario.start, scenario.uav_height_m, way) if flies else 0.0
    _require(used <= scenario.available * (1 + 1e-12), "the tour is over the budget")
    if plan.tour:
        spare = (scenario.available - used) + scenario.available * 1e-9
        _require(least_allowance(scenario, way) <= spare, "the tour leaves nothing for the wind")
    _require(math.isclose(length_m, plan.tour_length_m, abs_tol=1e-6), "the tour's length is wrong")
    if scenario.uav.has_battery:
        _require(math.isclose(used, plan.uav_energy_j or 0), "the UAV's energy is wrong")
    if scenario.terrain and plan.tour:
        _check_heights(scenario, plan, scenario.terrain)
    if zones:
        # A UAV that has strayed into a margin leaves it first.
        outside = path[len(scenario.airspace.way_out(path[0])) :]
        _require(zones.clearance_m(*outside) > zones.margin_m, "the tour enters a zone")


def _check_heights(scenario: Scenario, plan: Plan, terrain: Terrain) -> None:
    least_m = scenario.uav.altitude_m - most_sag_m(scenario.uav.altitude_m)
    for a, b in pairwise(flight_line(scenario, plan)):
        along_m, ground_m = ground_under(terrain, a.stop.at, b.stop.at)
        above_m = np.linspace(a.z_m, b.z_m, len(along_m)) - ground_m
        _require(not (above_m < least_m).any(), "the flight comes too near the ground")


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise PlanCheckError(f"the plan failed its check: {fault}")
