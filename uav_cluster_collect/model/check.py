"""The one checker. It recomputes a plan from the scenario, and shares no code with the solvers."""

import math
from collections.abc import Iterable
from itertools import pairwise

from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import FUSION_CENTER, Point, Scenario


class PlanCheckError(RuntimeError):
    """A solver returned a wrong plan. This is a bug in the package, never the user's fault."""


def path_length_m(points: Iterable[Point]) -> float:
    return math.fsum(a.distance_m(b) for a, b in pairwise(points))


def check_plan(scenario: Scenario, plan: Plan) -> None:
    """Raise `PlanCheckError` unless the plan is feasible and its figures are true."""
    center = scenario.fusion_center
    at = {name: point.seen_from(center) for name, point in scenario.positions().items()}
    heads = {head.id for head in scenario.heads}
    visited = set(plan.tour)

    _require(len(visited) == len(plan.tour), "a head is visited twice")
    _require(visited <= heads, "the tour holds an unknown head")
    _require(set(plan.routes) == heads, "the routes do not match the heads")
    _require(
        all(h.id in visited for h in scenario.heads if h.required), "a required head is missed"
    )

    stops = [scenario.start.seen_from(center), *(at[h] for h in plan.tour), at[FUSION_CENTER]]
    length_m = path_length_m(stops)
    _require(length_m <= scenario.uav.range_m * (1 + 1e-12), "the tour is over the budget")
    _require(math.isclose(length_m, plan.tour_length_m), "the tour's length is wrong")

    # Relays send along their own routes, so each route must continue as its next hop's does.
    j_per_bit = dict.fromkeys([*visited, FUSION_CENTER], 0.0)
    for head, hops in sorted(plan.routes.items(), key=lambda route: len(route[1])):
        _require((not hops) == (head in visited), f"{head!r} must either be visited or forward")
        if hops:
            relay = hops[0]
            onward = plan.routes.get(relay, ())
            _require(relay in j_per_bit and hops[1:] == onward, f"the route of {head!r} is broken")
            east_m, north_m = at[head].x_m - at[relay].x_m, at[head].y_m - at[relay].y_m
            j_per_bit[head] = scenario.radio.hop_j_per_bit(east_m, north_m) + j_per_bit[relay]

    energy_j = math.fsum(head.data_bits * j_per_bit[head.id] for head in scenario.heads)
    _require(math.isclose(energy_j, plan.head_energy_j), "the head energy is wrong")
    _require(0 <= plan.lower_bound <= plan.head_energy_j, "the lower bound is not below the plan")
    _require(not plan.optimal or plan.gap == 0, "it is called optimal, but has a gap")


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise PlanCheckError(f"the plan failed its check: {fault}")
