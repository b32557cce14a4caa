"""A plan in words."""

from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.itinerary import by_flight
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario
from uav_cluster_collect.model.uav import J_PER_WH
from uav_cluster_collect.model.words import count, figure, labelled, some
from uav_cluster_collect.report.grounded import why_grounded

MAX_LISTED = 60  # Heads in a tour, or routes.


def quality(plan: Plan) -> str:
    if plan.optimal:
        return "proven optimal"
    return f"lower bound {figure(plan.lower_bound)} J, gap {plan.gap:.2%}"


def progress(energy_j: float, bound_j: float) -> str:
    return f"best {figure(energy_j)} J, lower bound {figure(bound_j)} J"


def headline(plan: Plan) -> str:
    drained = "" if plan.uav_energy_j is None else f" and {_wh(plan.uav_energy_j)}"
    unserved = f"; {len(plan.unserved):,} NOT SERVED" if plan.unserved else ""
    flights = f"{len(plan.flights)} flights, " if len(plan.flights) > 1 else ""
    return (
        f"{len(plan.tour):,} of {count(plan.head_count, 'head')} visited in {flights}"
        f"{figure(plan.tour_length_m)} m{drained}; head energy {figure(plan.head_energy_j)} J, "
        f"{quality(plan)}{unserved}"
    )


def timeline_entry(time_s: float, cause: str, plan: Plan | NoPlanError, why_empty: str) -> str:
    """Describe one planning in a replay: when and why it ran, and its plan or its failure."""
    lines = [str(plan)]
    if isinstance(plan, Plan):
        empty = f"empty: {why_empty}" if why_empty else "empty"
        flights = map(plan.only, range(len(plan.flights) or 1))
        tours = (" -> ".join(_shortened(_stops(flight), "stops")) or empty for flight in flights)
        lines = [headline(plan), *(f"tour: {tour}" for tour in tours), *plan.warnings]
    return labelled((f"{time_s:.2f} s", cause), *(("", line) for line in lines))


def score_note(scenario: Scenario) -> str:
    """Return a note if the head energy could be mistaken for real joules, or else nothing.

    The paper's radio with its default constant has no real unit. That misleads on a real field: one
    with a place on the Earth, or a UAV with a battery.
    """
    radio, is_real = scenario.radio, scenario.origin or scenario.uav.has_battery
    if not is_real or radio.model != "paper" or radio.c_ch != Radio.c_ch:
        return ""
    return "a score (bits x m^2), not real joules; --radio first_order gives joules"


def summary(scenario: Scenario, plan: Plan) -> str:
    flights = by_flight(scenario, plan)
    numbers = [f" {n}" for n in range(1, len(flights) + 1)] if len(flights) > 1 else [""]
    if plan.tour:
        tours = [_way(flight) for _, flight in flights]
    else:
        tours = [f"empty: {why_grounded(scenario, plan)}"]
    rows = [(f"Tour{number}", tour) for number, tour in zip(numbers, tours, strict=True)]
    rows.append(("Visited", f"{len(plan.tour):,} of {count(plan.head_count, 'head')}"))
    if off_m := _furthest_stop_m(scenario, plan):
        rows.append(("Stops", f"{len(_stops(plan)):,}, up to {figure(off_m)} m from their heads"))
    if plan.unserved:
        rows.append(("NOT SERVED", some(plan.unserved, MAX_LISTED)))
    rows += [(f"Flight{n}", _flight(*flight)) for n, flight in zip(numbers, flights, strict=True)]
    if (most := scenario.uav.flights) not in (1, len(plan.flights)):
        rows.append(("", f"it uses {len(plan.flights)} of the {most} flights"))
    rows.append(("Head energy", f"{figure(plan.head_energy_j)} J, {quality(plan)}"))
    if note := score_note(scenario):
        rows.append(("", f"this is {note}"))
    rows.append(("Solver", f"{plan.solver}, in {plan.solve_time_s:.3f} s"))
    routes = _shortened([" -> ".join([h, *plan.routes[h]]) for h in plan.skipped], "routes")
    rows += [("Routes" if index == 0 else "", route) for index, route in enumerate(routes)]
    return labelled(*rows)


def _way(plan: Plan) -> str:
    return " -> ".join([FUSION_CENTER, *_shortened(_stops(plan), "stops"), FUSION_CENTER])


def _stops(plan: Plan) -> list[str]:
    """Name each stop by the heads that hand over there."""
    shared = [" + ".join(stop.heads) for flight in plan.flights for stop in flight.stops]
    return shared or list(plan.tour)


def _furthest_stop_m(scenario: Scenario, plan: Plan) -> float:
    """Return the greatest distance from a visited head to the stop that collects it."""
    at = scenario.positions()
    return max((at[head].distance_m(stop) for head, stop in plan.places().items()), default=0)


def _flight(scenario: Scenario, plan: Plan) -> str:
    uav, length = scenario.uav, f"{figure(plan.tour_length_m)} m"
    if plan.uav_energy_j is None:
        air = " in still air" if scenario.wind.speed_mps else ""
        return f"{length} of {figure(scenario.available)} m{air}"
    left = scenario.charge - plan.uav_energy_j / (uav.capacity or 1)
    return (
        f"{length}, {_wh(plan.uav_energy_j)} of {_wh(uav.capacity)}; it lands with {left:.0%}, "
        f"and the reserve is {uav.reserve_share:.0%}"
    )


def _wh(joules: float) -> str:
    return f"{figure(joules / J_PER_WH)} Wh"


def _shortened(items: list[str], noun: str) -> list[str]:
    if len(items) <= MAX_LISTED:
        return items
    return [*items[:MAX_LISTED], f"({len(items) - MAX_LISTED:,} more {noun}; --json lists all)"]
