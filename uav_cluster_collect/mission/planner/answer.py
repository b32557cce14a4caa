"""Solving a request, in the time that it allows."""

import math
import threading
from dataclasses import replace

from uav_cluster_collect.mission.planner.request import Request, without_visits
from uav_cluster_collect.model.errors import InputError, NoPlanError
from uav_cluster_collect.model.options import DEFAULT_TIME_LIMIT_S, SolveOptions, iterations_for
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.solvers.exact import MAX_EXACT_HEADS
from uav_cluster_collect.solvers.lifetime.next_round import plan_for_lifetime, sparing_the_weak
from uav_cluster_collect.solvers.planning import make_plan

IN_FLIGHT_S = 0.5  # At most, for a solve while the UAV is in the air.
TRIFLE = 0.02  # The tour in force stays unless another saves more than this share of head energy.


def allowed_s(request: Request, options: SolveOptions) -> float:
    """Return how long the solve may take."""
    limit_s = options.time_limit_s or (math.inf if options.iterations else DEFAULT_TIME_LIMIT_S)
    return min(limit_s, IN_FLIGHT_S) if request.in_flight else limit_s


def options_for(request: Request, options: SolveOptions) -> SolveOptions:
    """Return the options for this solve.

    A search by iterations gets no time limit, which would change its result. The caller has to
    cancel one that runs late.
    """
    if not options.iterations:
        return replace(options, time_limit_s=allowed_s(request, options))
    most = iterations_for(IN_FLIGHT_S) if request.in_flight else options.iterations
    return replace(options, time_limit_s=None, iterations=min(options.iterations, most))


def is_repeatable(request: Request, options: SolveOptions, plan: Plan) -> bool:
    """Whether a solve that nobody ended gives the same plan again."""
    exact = len(request.scenario.heads) <= MAX_EXACT_HEADS
    return bool(options.iterations) or (
        exact and plan.solve_time_s < allowed_s(request, options) / 2
    )


def is_for_lifetime(request: Request, options: SolveOptions) -> bool:
    """Only the solver `auto` plans for lifetime. The others follow rules of their own."""
    return request.for_lifetime and options.solver == "auto"


def attempts(request: Request, options: SolveOptions) -> list[tuple[Scenario, SolveOptions, str]]:
    """Return the scenarios to try in turn, each with its options and the warning if it is used.

    In mid-round there must always be a plan: if need be with no head required, or with no visit.
    """
    if not request.mid_round:
        return [(request.scenario, options, "")]
    scenario = request.scenario
    if is_for_lifetime(request, options):
        scenario = sparing_the_weak(scenario)
    optional = tuple(replace(head, required=False) for head in scenario.heads)
    free, auto = replace(scenario, heads=optional), replace(options, solver="auto")
    return [
        (scenario, options, ""),
        (free, auto, "the visits that were called for no longer fit the battery"),
        (without_visits(free), auto, "the battery may not reach home above its reserve"),
    ]


def answer(request: Request, options: SolveOptions, cancel: threading.Event | None = None) -> Plan:
    """Return the plan, or raise `NoPlanError`. `options` are as `options_for` makes them."""
    for scenario, how, warning in attempts(request, options):
        try:
            keep, warm = None if request.warm_start is None else TRIFLE, request.warm_start or ()
            if is_for_lifetime(request, how) and not request.mid_round:
                plan = plan_for_lifetime(scenario, how, request.round, cancel)
            else:
                plan = make_plan(scenario, how, cancel=cancel, warm_start=warm, keep_within=keep)
        except NoPlanError as error:
            failure = error
            continue
        except InputError as error:  # A head may have moved off the terrain.
            failure = NoPlanError(str(error))
            continue
        warnings = [*plan.warnings, warning] if warning else [*plan.warnings]
        if request.absent:
            warnings.append(f"NOT SERVED, since they are silent: {', '.join(request.absent[:20])}")
        return replace(plan, unserved=(*plan.unserved, *request.absent), warnings=tuple(warnings))
    raise failure
