"""A plan in words."""

from uav_cluster_collect.model.check import path_length_m
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario
from uav_cluster_collect.report.words import count, figure, labelled, some

MAX_LISTED = 60  # Heads in a tour, or routes.


def quality(plan: Plan) -> str:
    if plan.optimal:
        return "proven optimal"
    return f"lower bound {figure(plan.lower_bound)} J, gap {plan.gap:.2%}"


def progress(energy_j: float, bound_j: float) -> str:
    return f"best {figure(energy_j)} J, lower bound {figure(bound_j)} J"


def headline(plan: Plan) -> str:
    return (
        f"{len(plan.tour):,} of {count(len(plan.routes), 'head')} visited in "
        f"{figure(plan.tour_length_m)} m; head energy {figure(plan.head_energy_j)} J, "
        f"{quality(plan)}"
    )


def why_grounded(scenario: Scenario, plan: Plan) -> str:
    """Say why a tour is empty."""
    if not scenario.heads:
        return "there are no heads"
    at = scenario.positions()
    trip_m, nearest = min(
        (path_length_m([scenario.start, at[head], scenario.fusion_center]), head)
        for head in plan.routes
    )
    facts = (
        f"the nearest round trip, to {nearest}, is {figure(trip_m)} m, "
        f"and the range is {figure(scenario.uav.range_m)} m"
    )
    if plan.solver == "direct":
        return f"direct never flies ({facts})"
    return facts if trip_m > scenario.uav.range_m else f"no visit in reach saves energy ({facts})"


def summary(scenario: Scenario, plan: Plan) -> str:
    stops = [FUSION_CENTER, *_shortened(list(plan.tour), "heads"), FUSION_CENTER]
    routes = _shortened([" -> ".join([h, *plan.routes[h]]) for h in plan.skipped], "routes")
    return labelled(
        ("Tour", " -> ".join(stops) if plan.tour else f"empty: {why_grounded(scenario, plan)}"),
        ("Visited", f"{len(plan.tour):,} of {count(len(plan.routes), 'head')}"),
        ("Flight", f"{figure(plan.tour_length_m)} m of {figure(scenario.uav.range_m)} m"),
        ("Head energy", f"{figure(plan.head_energy_j)} J, {quality(plan)}"),
        ("Solver", f"{plan.solver}, in {plan.solve_time_s:.3f} s"),
        *(("" if index else "Routes", route) for index, route in enumerate(routes)),
    )


def _shortened(items: list[str], noun: str) -> list[str]:
    if len(items) <= MAX_LISTED:
        return items
    return [*items[:MAX_LISTED], f"({len(items) - MAX_LISTED:,} more {noun}; --json lists all)"]


def skipped_heads(plan: Plan) -> str:
    return some(plan.skipped, 10) or "none"
