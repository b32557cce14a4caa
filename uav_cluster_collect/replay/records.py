"""A plan with all that it was made from, as the planner publishes it on `plan`."""

import json
from dataclasses import asdict, dataclass, replace
from typing import Any

from uav_cluster_collect.formats.exports.plan_json import plan_from_dict, plan_to_dict
from uav_cluster_collect.mission.energy.battery import BatterySettings
from uav_cluster_collect.mission.planner.request import Request
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Head, Scenario
from uav_cluster_collect.model.uav import MANOEUVRES
from uav_cluster_collect.model.wind import Wind

UNREADABLE = LookupError, TypeError, ValueError  # What reading a malformed message raises.
_INPUTS = {"round", "cause", "in_flight", "positions", "absent"}  # `request_from` checks the rest.
# A record that names no defaults was made with no manoeuvres and no wind margin.
_FIRST_DEFAULTS = dict.fromkeys((*MANOEUVRES, "wind_margin_mps"), 0.0)


def read_document(text: str, version: int) -> dict[str, Any]:
    """Return a plan or a page of the journal from its JSON, unless it is newer than `version`."""
    if (values := json.loads(text))["version"] > version:
        raise ValueError(f"version {values['version']} is from a newer release")
    return values


def why_unreadable(error: Exception) -> str:
    """Word one of `UNREADABLE` for the user."""
    return f"it has no {error}" if isinstance(error, KeyError) else str(error)


@dataclass(frozen=True)
class PlanRecord:
    plan_id: int
    plan: Plan
    inputs: dict[str, Any]  # As `inputs_of` makes them.
    options: SolveOptions
    settings: PlannerSettings
    repeatable: bool  # No clock had a say in it.

    def to_dict(self) -> dict[str, Any]:
        return plan_to_dict(self.plan) | {
            "plan_id": self.plan_id,
            **{label: self.inputs[label] for label in ("round", "cause", "in_flight")},
            "inputs": self.inputs,
            "seed": self.options.seed,
            "iterations": self.options.iterations,
            "requested_solver": self.options.solver,
            "settings": asdict(self.settings),
            "repeatable": self.repeatable,
        }

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "PlanRecord":
        if missing := sorted(_INPUTS - set(values["inputs"])):
            raise KeyError(missing[0])
        return cls(
            values["plan_id"],
            plan_from_dict(values),
            values["inputs"],
            SolveOptions(values["requested_solver"], None, values["iterations"], values["seed"]),
            settings_from(values["settings"]),
            values["repeatable"],
        )


def settings_from(values: dict[str, Any]) -> PlannerSettings:
    return replace(PlannerSettings(**values), battery=BatterySettings(**values["battery"]))


def inputs_of(request: Request, field: Scenario) -> dict[str, Any]:
    """Return what the planner has learnt beyond `field`, the scenario that it was started with."""
    scenario, usual, start = request.scenario, _by_id(field), request.scenario.uav_position
    heads = scenario.heads
    return {
        "round": request.round,
        "cause": request.cause,
        "in_flight": request.in_flight,
        "by_battery": request.by_battery,
        "charge": _counted_charge(scenario),
        "uav_position": [start.x_m, start.y_m] if start else None,
        "uav_height_m": scenario.uav_height_m,
        "positions": {h.id: [h.position.x_m, h.position.y_m] for h in heads if h.position},
        "data_bits": {h.id: h.round_bits for h in heads if h.round_bits != h.data_bits},
        "backlog_bits": {h.id: h.backlog_bits for h in heads if h.backlog_bits},
        "rounds_waited": {h.id: h.rounds_waited for h in heads if h.rounds_waited},
        "cut_from": {h.id: list(h.cut_from) for h in heads if h.cut_from},
        "energy_j": {h.id: h.energy_j for h in heads if h.energy_j is not None},
        "drain_ratio": {h.id: h.drain_ratio for h in heads if h.drain_ratio != 1},
        "collect_radius_m": {
            h.id: h.collect_radius_m
            for h in heads
            if h.collect_radius_m != usual[h.id].collect_radius_m
        },
        "for_lifetime": request.for_lifetime,
        "flight": request.flight,
        "flights_left": scenario.uav.flights,
        "later_budget": scenario.later_budget,
        "collected": [h.id for h in heads if h.collected],
        "required": {h.id: h.required for h in heads if h.required != usual[h.id].required},
        "absent": list(request.absent),
        "warm_start": None if request.warm_start is None else list(request.warm_start),
        "wind": None if scenario.wind == field.wind else asdict(scenario.wind),
        "defaults": {name: field.uav.manoeuvre(name) for name in MANOEUVRES}
        | {"wind_margin_mps": field.wind_margin_mps},
    }


def with_defaults_of(inputs: dict[str, Any], field: Scenario) -> Scenario:
    """Return the scenario with what it leaves unsaid as it was when these inputs were planned."""
    defaults, wind = inputs.get("defaults", _FIRST_DEFAULTS), field.wind
    if not field.uav.has_battery:
        return field
    unsaid = {name: defaults[name] for name in MANOEUVRES if getattr(field.uav, name) is None}
    if wind.margin_mps is None and defaults["wind_margin_mps"] < field.wind_margin_mps:
        wind = replace(wind, margin_mps=defaults["wind_margin_mps"])
    return replace(field, uav=replace(field.uav, **unsaid), wind=wind)


def request_from(inputs: dict[str, Any], field: Scenario) -> Request:
    """The inverse of `inputs_of`. `field` must have every head that the inputs name."""
    usual, start, warm_start = _by_id(field), inputs["uav_position"], inputs["warm_start"]
    heads = tuple(
        replace(
            usual[name],
            position=Point(*at),
            held_bits=inputs["data_bits"].get(name),
            required=inputs["required"].get(name, usual[name].required),
            backlog_bits=inputs.get("backlog_bits", {}).get(name, 0.0),
            rounds_waited=inputs.get("rounds_waited", {}).get(name, 0),
            cut_from=tuple(inputs.get("cut_from", {}).get(name, ())),
            energy_j=inputs.get("energy_j", {}).get(name),
            drain_ratio=inputs.get("drain_ratio", {}).get(name, 1.0),
            collect_radius_m=inputs.get("collect_radius_m", {}).get(
                name, usual[name].collect_radius_m
            ),
            collected=name in inputs.get("collected", ()),
        )
        for name, at in inputs["positions"].items()
    )
    scenario = replace(
        field.with_flights(inputs.get("flights_left", 1)),
        later_budget=inputs.get("later_budget"),
        heads=heads,
        charge=inputs["charge"],
        uav_position=Point(*start) if start else None,
        uav_height_m=inputs["uav_height_m"],
        wind=Wind(**inputs["wind"]) if inputs.get("wind") else field.wind,
    )
    return Request(
        scenario,
        inputs["round"],
        inputs["cause"],
        None if warm_start is None else tuple(warm_start),
        tuple(inputs["absent"]),
        inputs["in_flight"],
        inputs["by_battery"],
        inputs.get("for_lifetime", False),
        inputs.get("flight", 1),
    )


def _by_id(field: Scenario) -> dict[str, Head]:
    return {head.id: head for head in field.heads}


def _counted_charge(scenario: Scenario) -> float:
    """A record gives the budget as the charge that would allow just as much."""
    if scenario.budget is None:
        return scenario.charge
    uav = scenario.uav
    return uav.reserve_share + scenario.budget / uav.capacity if scenario.budget else 0.0
