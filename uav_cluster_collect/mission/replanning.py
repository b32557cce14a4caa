"""A request for a plan, and its answer."""

import threading
from dataclasses import dataclass, replace

from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.solvers.planning import make_plan

IN_FLIGHT_S = 0.5  # At most, for a solve while the UAV is in the air.
TRIFLE = 0.02  # A share of the head energy that is not worth another tour.


@dataclass(frozen=True)
class Request:
    scenario: Scenario  # As things stand. In flight, each head has the data that it now holds.
    round: int
    cause: str
    warm_start: tuple[str, ...] | None = None  # What is left of the tour in force.
    absent: tuple[str, ...] = ()  # Heads that are silent, and left out of `scenario`.
    in_flight: bool = False
    by_battery: bool = False  # The cause is the charge, which may pass.


def answer(request: Request, options: SolveOptions, cancel: threading.Event | None = None) -> Plan:
    """In flight there is always a plan: if need be without the required heads, or with no visit."""
    attempts = [(request.scenario, options, "")]
    if request.in_flight:
        if not options.iterations or options.time_limit_s:
            options = replace(
                options, time_limit_s=min(options.time_limit_s or IN_FLIGHT_S, IN_FLIGHT_S)
            )
        optional = tuple(replace(head, required=False) for head in request.scenario.heads)
        free, auto = replace(request.scenario, heads=optional), replace(options, solver="auto")
        attempts = [
            (request.scenario, options, ""),
            (free, auto, "the visits that were called for no longer fit the battery"),
            (grounded(free), auto, "the battery may not reach home above its reserve"),
        ]
    for scenario, how, warning in attempts:
        try:
            keep = None if request.warm_start is None else TRIFLE
            plan = make_plan(
                scenario, how, cancel=cancel, warm_start=request.warm_start or (), keep_within=keep
            )
        except NoPlanError as error:
            failure = error
            continue
        silent = f"NOT SERVED, since they are silent: {', '.join(request.absent[:20])}"
        warnings = (*plan.warnings, *filter(None, (warning, silent * bool(request.absent))))
        return replace(plan, unserved=(*plan.unserved, *request.absent), warnings=warnings)
    raise failure


def grounded(scenario: Scenario) -> Scenario:
    """Return the scenario of a UAV that makes no more visits."""
    return replace(scenario, uav_position=None, uav_height_m=0.0, charge=0.0)
