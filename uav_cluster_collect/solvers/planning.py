"""Scenario in, checked plan out."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from uav_cluster_collect.model.check import check_plan
from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.itinerary import by_flight, waypoints
from uav_cluster_collect.model.options import DEFAULT_TIME_LIMIT_S, SolveOptions
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.problem import Problem
from uav_cluster_collect.model.profile import check_ground
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario
from uav_cluster_collect.model.spending import spending_j
from uav_cluster_collect.solvers import backlog, downloads, unforeseen
from uav_cluster_collect.solvers.auto import auto, prepare
from uav_cluster_collect.solvers.base import Effort, NoTourError, Solution
from uav_cluster_collect.solvers.finishing import lateness, to_plan
from uav_cluster_collect.solvers.forwarding import score, worthwhile
from uav_cluster_collect.solvers.no_tour import why_no_tour
from uav_cluster_collect.solvers.paper import baselines
from uav_cluster_collect.solvers.paper.gamedf import check_gamedf_size, gamedf

SOLVERS: dict[str, Callable[[Problem, Effort], Solution]] = {
    "auto": auto,
    "gamedf": gamedf,
    "direct": baselines.direct,
    "uav-oriented": baselines.uav_oriented,
    "wsn-oriented": baselines.wsn_oriented,
    "max-visit": baselines.max_visit,
    "overhead": auto,
}
SEARCHING = "auto", "overhead", "gamedf"  # These seek the least energy; the others follow a rule.
STANDING_OFF = "auto", "wsn-oriented"  # The others stop overhead, or as near as the zones allow.
ONE_FLIGHT = "gamedf", "uav-oriented"  # As in the paper.
OVERHEAD_SHARE = 0.2  # Of the time, for a plan overhead to compare the plan with stops to.
FINISHING_S_A_HEAD = 7e-5  # Kept from the time limit, for the routes and the check.


def check_solver_fits(scenario: Scenario, options: SolveOptions) -> None:
    """Raise `InputError` if the solver cannot take a field of this size."""
    if options.solver == "gamedf":
        check_gamedf_size(len(scenario.heads))


def prepare_solver(scenario: Scenario, options: SolveOptions) -> None:
    """Do now the loading and compiling that the first plan would otherwise wait for."""
    check_solver_fits(scenario, options)
    if options.solver in (*STANDING_OFF, "max-visit", "overhead"):
        prepare(len(scenario.heads), stands_off=_stands_off(scenario, options.solver))


def _stands_off(scenario: Scenario, solver: str) -> bool:
    return solver in STANDING_OFF and scenario.has_radii


def make_plan(
    scenario: Scenario,
    options: SolveOptions,
    *,
    cancel: threading.Event | None = None,
    warm_start: Sequence[str] = (),
    keep_within: float | None = None,
    report: Callable[[float, float], None] = Effort.report,
) -> Plan:
    """Return the best plan found in time, or by the moment that `cancel` is set.

    `warm_start` is an earlier plan's `sequence`. If that tour fits, `auto` returns nothing worse.
    With `keep_within`, the tour is kept unless another saves more than that share of the energy.
    `report` is called, from any thread, with the best energy and bound so far.

    Raises `InputError` if the request is wrong, and `NoPlanError` if no plan fits the battery.
    """
    prepare_solver(scenario, options)
    started_s = time.monotonic()
    index = scenario.numbers()
    # Each head counts once, and the fusion center for every landing.
    warm = [index.get(n) if n == FUSION_CENTER else index.pop(n, None) for n in warm_start]
    effort = replace(
        effort_for(scenario, options, cancel),
        warm_start=[stop for stop in warm if stop is not None],
        report=report,
    )
    hasty = unforeseen.in_time(scenario, effort.deadline_s - started_s)
    plan = priced_plan(hasty, effort, options.solver, keep_within)
    if any(head.price != 1 for head in scenario.heads):  # A bound at prices is no bound on joules.
        energy_j = math.fsum(spending_j(scenario, plan).values())
        plan = replace(plan, head_energy_j=energy_j, lower_bound=0.0, optimal=False)
    return replace(checked(scenario, plan), solve_time_s=time.monotonic() - started_s)


def effort_for(scenario: Scenario, options: SolveOptions, cancel: threading.Event | None) -> Effort:
    """Return the effort that the options allow, with its time counted from now."""
    limit_s = options.time_limit_s or (math.inf if options.iterations else DEFAULT_TIME_LIMIT_S)
    deadline_s = time.monotonic() + limit_s - FINISHING_S_A_HEAD * len(scenario.heads)
    return Effort(deadline_s, options.iterations, options.seed, cancel or threading.Event())


def priced_plan(
    scenario: Scenario, effort: Effort, solver: str = "auto", keep_within: float | None = None
) -> Plan:
    """Return a plan that is yet to be checked. Its energy and bound are at the heads' prices."""
    solve = partial(_plan, solver=solver, keep_within=keep_within)
    if not unforeseen.may_arise(scenario):
        return solve(scenario, effort)
    # A tour with stops may have to be cut down once its true costs are known. It can then be worse
    # than a plan overhead, which only a comparison of the finished plans shows.
    plans = []
    if solver == "auto" and scenario.has_radii and effort.wants_bound and keep_within != 1:
        with suppress(NoPlanError):
            overhead = priced_plan(scenario, effort.share(OVERHEAD_SHARE), "overhead", keep_within)
            plans.append(replace(overhead, solver=solver))
    try:
        plans.append(unforeseen.with_room_for_it(scenario, effort, solve))
    except NoPlanError:
        if not plans:
            raise
    return min(plans, key=lambda plan: (_unserved_worth(scenario, plan), plan.head_energy_j))


def checked(scenario: Scenario, plan: Plan) -> Plan:
    """Return the plan, once the ground under it is known and it has passed the checker."""
    for standing, flight in by_flight(scenario, plan):
        if flight.tour:
            stops = [(stop.name, stop.at) for stop in waypoints(standing, flight)]
            check_ground(standing, [("the start", standing.start), *stops])
    check_plan(scenario, plan)
    return plan


def _plan(scenario: Scenario, effort: Effort, *, solver: str, keep_within: float | None) -> Plan:
    """Return the best plan by the problem's costs, with room made for downloads and backlog."""
    problem = formulate(scenario)
    warm = problem.joined(problem.split(effort.warm_start)[: problem.flights])
    effort = replace(effort, warm_start=warm)

    def solved(set_aside: float, effort: Effort) -> Plan:
        rest = problem.with_less(set_aside)
        solution = _solve(scenario, rest, solver, effort, keep_within)
        if keep_within is not None and solver in SEARCHING and solution.stops is None:
            solution = _old_or_new(rest, effort.warm_start, solution, keep_within)
        return to_plan(scenario, rest, solution, solver, set_aside)

    # Backlog first gets what the tour leaves. If that is too little, it may cost visits.
    most = backlog.most_set_aside(scenario, problem)
    is_crowded = downloads.may_crowd_out(scenario, problem)
    plan = solved(0.0, effort.share(0.5) if most or is_crowded else effort)
    if is_crowded and set(plan.unserved) > set(plan.never_served):
        with suppress(NoPlanError):
            other = _paying_by_the_visit(scenario, solver, effort)
            plan = min(plan, other, key=lambda each: _unserved_worth(scenario, each))
    elif set_aside := backlog.set_aside_for(scenario, plan, most):
        with suppress(NoPlanError):
            shorter = solved(set_aside, effort)
            plan = shorter if set(shorter.unserved) <= set(plan.unserved) else plan
    return plan


def _paying_by_the_visit(scenario: Scenario, solver: str, effort: Effort) -> Plan:
    """Plan with each visit paying for its own downloads. downloads.py says when that helps."""
    free, drains = downloads.with_downloads_free(scenario), downloads.download_drains(scenario)
    solution = _solve(scenario, downloads.paid_by_the_visit(scenario, free), solver, effort)
    unproven = replace(solution, lower_bound=0.0, serves_most=False)
    return to_plan(scenario, free, unproven, solver, -float(drains.sum()))


def _unserved_worth(scenario: Scenario, plan: Plan) -> float:
    unserved = set(plan.unserved)
    return sum(head.worth for head in scenario.heads if head.id in unserved)


def _old_or_new(problem: Problem, old: Sequence[int], new: Solution, share: float) -> Solution:
    """Keep the old tour if it is still valid, unless the new one saves more than this share."""
    has_required = problem.required.sum() == problem.required[problem.heads_of(old)].sum()
    if has_required and score(problem, old).is_worth_keeping(score(problem, new.tour), share):
        return replace(new, tour=old)
    return new


def _solve(
    scenario: Scenario,
    problem: Problem,
    solver: str,
    effort: Effort,
    keep_within: float | None = None,
) -> Solution:
    """Run the named solver. Raises `NoPlanError`, with the reason in the user's units."""
    for head, cost in zip(scenario.heads, problem.visit_cost, strict=True):
        if head.required and math.isinf(cost):
            raise NoPlanError(f"head {head.id!r} is required, but the zones keep the UAV from it")
    try:
        if (home := problem.tour_cost([])) > problem.limit:
            raise NoTourError("flying straight to the fusion center", home)
        if _stands_off(scenario, solver):
            return _with_stops(scenario, problem, solver, effort, keep_within)
        if solver in ONE_FLIGHT and problem.flights > 1:
            alone = _solve(scenario.with_flights(1), problem.one_flight(0), solver, effort)
            return replace(alone, warnings=(*alone.warnings, f"{solver} plans only one flight"))
        solution = SOLVERS[solver](replace(problem, ranges=None), effort)
        if problem.sink_cost is not None and solver in SEARCHING:
            return replace(solution, tour=worthwhile(problem, solution.tour))
        return solution
    except NoTourError as error:
        raise NoPlanError(
            f"{solver} has no plan: {why_no_tour(scenario, problem, error)}"
        ) from None


def _with_stops(
    scenario: Scenario, problem: Problem, solver: str, effort: Effort, keep_within: float | None
) -> Solution:
    from uav_cluster_collect.solvers.standoff.flights import stand_off_in_flights
    from uav_cluster_collect.solvers.standoff.search import hearing_all, stand_off

    if problem.flights > 1 and solver == "auto":
        return stand_off_in_flights(problem, effort, keep_within)
    if problem.flights > 1:
        with baselines.visiting_all(problem) as all_required:
            return stand_off_in_flights(all_required, effort, None)
    if solver != "auto":
        return hearing_all(problem, effort)
    # A UAV that stands away from its pad needs other stops to fly a tour the other way round. So
    # the direction is chosen with the stops, and not afterward in `to_plan`.
    is_beside = scenario.start != scenario.fusion_center and not scenario.uav_height_m
    late = partial(lateness, scenario) if is_beside else None
    return stand_off(problem, effort, keep_within, late)
