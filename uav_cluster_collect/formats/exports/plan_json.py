"""Plans, schedules of them, and the outcome of flying them, as JSON."""

import json
from typing import Any

from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.plan import Flight, Plan, Stop
from uav_cluster_collect.model.results.lifetime import Lifetime
from uav_cluster_collect.model.results.outcome import Outcome

VERSION = 1


def plan_to_dict(plan: Plan) -> dict[str, Any]:
    values = {
        "version": VERSION,
        "solver": plan.solver,
        "tour": list(plan.tour),
        "tour_length_m": plan.tour_length_m,
        "head_energy_j": plan.head_energy_j,
        "routes": {head: list(hops) for head, hops in plan.routes.items()},
        "lower_bound": plan.lower_bound,
        "optimal": plan.optimal,
        "solve_time_s": round(plan.solve_time_s, 6),
        "unserved": list(plan.unserved),
        "warnings": list(plan.warnings),
        "flights": [*map(_flight_to_dict, plan.flights)],
    }
    if plan.uav_energy_j is not None:
        values["uav_energy_j"] = plan.uav_energy_j
    if plan.detours:
        values["detours"] = {
            stop: [[p.x_m, p.y_m] for p in way] for stop, way in plan.detours.items()
        }
    if plan.backlog_hold_s:
        values["backlog_hold_s"] = dict(plan.backlog_hold_s)
    if plan.never_served:
        values["never_served"] = list(plan.never_served)
    return values


def _flight_to_dict(flight: Flight) -> dict[str, Any]:
    values = {"length_m": flight.length_m, "stops": [*map(_stop_to_dict, flight.stops)]}
    if flight.uav_energy_j is not None:
        values["uav_energy_j"] = flight.uav_energy_j
    if flight.way_home:
        values["way_home"] = [[p.x_m, p.y_m] for p in flight.way_home]
    return values


def _flight_from_dict(values: dict[str, Any]) -> Flight:
    stops = tuple(map(_stop_from_dict, values["stops"]))
    way_home = tuple(Point(*p) for p in values.get("way_home", ()))
    return Flight(values["length_m"], stops, values.get("uav_energy_j"), way_home)


def _stop_to_dict(stop: Stop) -> dict[str, Any]:
    return {"x": stop.at.x_m, "y": stop.at.y_m, "heads": list(stop.heads), "hold_s": stop.hold_s}


def _stop_from_dict(values: dict[str, Any]) -> Stop:
    return Stop(Point(values["x"], values["y"]), tuple(values["heads"]), values["hold_s"])


def plan_from_dict(values: dict[str, Any]) -> Plan:
    """The inverse of `plan_to_dict`, for plans that this package wrote."""
    return Plan(
        solver=values["solver"],
        tour=tuple(values["tour"]),
        routes={head: tuple(hops) for head, hops in values["routes"].items()},
        tour_length_m=values["tour_length_m"],
        head_energy_j=values["head_energy_j"],
        lower_bound=values["lower_bound"],
        optimal=values["optimal"],
        solve_time_s=values["solve_time_s"],
        warnings=tuple(values["warnings"]),
        unserved=tuple(values["unserved"]),
        uav_energy_j=values.get("uav_energy_j"),
        detours={
            stop: tuple(Point(*p) for p in way) for stop, way in values.get("detours", {}).items()
        },
        backlog_hold_s=values.get("backlog_hold_s", {}),
        never_served=tuple(values.get("never_served", ())),
        flights=tuple(map(_flight_from_dict, values.get("flights", ()))),
    )


def no_plan_to_dict(solver: str, reason: str) -> dict[str, Any]:
    """Say why there is no plan. It has a plan's keys too, so that both fit in one table."""
    empty = (
        "tour",
        "tour_length_m",
        "head_energy_j",
        "routes",
        "unserved",
        "lower_bound",
        "solve_time_s",
        "flights",
    )
    return {
        "version": VERSION,
        "solver": solver,
        **dict.fromkeys(empty),
        "optimal": False,
        "reason": reason,
    }


def lifetime_to_dict(life: Lifetime) -> dict[str, Any]:
    plans = {id(plan): plan_to_dict(plan) for plan in life.plans}
    return {
        "version": VERSION,
        "rounds": life.rounds,
        "upper_bound": life.upper_bound,
        "repeated_rounds": life.repeated_rounds,
        "limiting": list(life.limiting),
        "solve_time_s": round(life.solve_time_s, 6),
        "warnings": list(life.warnings),
        "schedule": [{"rounds": rounds, "plan": plans[id(plan)]} for rounds, plan in life.schedule],
    }


def outcome_to_dict(outcome: Outcome) -> dict[str, Any]:
    return {"version": VERSION, **vars(outcome), "plan": plan_to_dict(outcome.plan)}


def to_json(value: object) -> str:
    return json.dumps(value, allow_nan=False)
