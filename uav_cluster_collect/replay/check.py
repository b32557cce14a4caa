"""Hold today's planner to a recorded flight: the same decisions, and the same plans."""

import logging
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from uav_cluster_collect.mission.planner.answer import attempts
from uav_cluster_collect.mission.planner.request import Request
from uav_cluster_collect.model.check import PlanCheckError, check_plan
from uav_cluster_collect.model.errors import InputError, NoPlanError
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.words import count, some
from uav_cluster_collect.replay.journal import Follower, spelt
from uav_cluster_collect.replay.recording import PLAN, Recording
from uav_cluster_collect.replay.records import PlanRecord, request_from, with_defaults_of
from uav_cluster_collect.replay.rerun import Replayed, solved

log = logging.getLogger(__name__)


class Checked(NamedTuple):
    replayed: list[Replayed]
    differences: list[str]


def check(recording: Recording, override: Callable[[SolveOptions], SolveOptions]) -> Checked:
    """`override` may change the options that each plan was recorded with."""
    if not (records := recording.plans()):
        raise recording.lacks(recording.ours[PLAN], ", so there is nothing to check against")
    ours, inputs = {head.id for head in recording.scenario.heads}, records[0][1].inputs
    if odd := sorted(ours ^ {*inputs["positions"], *inputs["absent"]}):
        return Checked([], [f"the scenario and the bag differ in the heads {some(odd)}"])

    field = with_defaults_of(inputs, recording.scenario)
    follower = Follower(field)
    differences = [f"by {t:.2f} s, {text}" for t, text in recording.journal(follower.read) if text]
    if not differences:
        _warn_of_losses(follower, {record.plan_id for _, record in records})
    differences += _unheard(recording, follower.inputs)

    replayed = []
    for time_s, record in records:
        try:
            request = request_from(record.inputs, field)
        except (LookupError, InputError) as error:
            differences.append(f"at {time_s:.2f} s, the inputs do not fit the scenario: {error}")
            continue
        if record.repeatable:
            plan = solved(request, override(record.options))
            difference = _plan_difference(plan, record.plan)
        else:
            log.warning(
                f"the clock ended the search for the plan at {time_s:.2f} s, so it is only checked "
                "to fit; record with the planner's parameter repeatable"
            )
            plan, difference = record.plan, _misfit(request, record)
        replayed.append(Replayed.of(time_s, record.inputs, record.plan.solver, plan))
        if difference:
            differences.append(f"at {time_s:.2f} s, {difference}")
    return Checked(replayed, differences)


def _warn_of_losses(follower: Follower, recorded: set[int]) -> None:
    if follower.is_older:
        log.warning(
            "the journal is of an earlier release's planner, so only what was planned is checked, "
            "and not when"
        )
    elif unconfirmed := recorded - follower.confirmed:
        log.warning(
            f"the planner's journal is missing for {count(len(unconfirmed), 'plan')}, so only what "
            "was planned is checked, and not when"
        )
    elif follower.has_gap:
        log.warning("a page of the planner's journal is missing, so the rest is not checked")
    if lost := follower.confirmed - recorded:
        log.warning(f"the journal tells of {count(len(lost), 'plan')} that the bag lacks")


def _unheard(recording: Recording, taken: dict[str, set[tuple[Any, ...]]]) -> Iterator[str]:
    """Hold the journal to the bag's own poses and battery, of which a recorder may miss some."""
    heard = defaultdict(set)
    for _, source, value, _ in recording.inputs():
        if isinstance(value, tuple):
            heard[source].add(_rounded(spelt(value)))
    if missing := [recording.ours.get(s, s) for s in taken if s not in recording.theirs]:
        log.warning(f"no {some(missing)} in the bag, so there the journal is taken at its word")
    for source, values in taken.items():
        if source in recording.theirs:
            ours = {_rounded(value) for value in values}
            if len(ours & heard[source]) < min(len(ours), len(heard[source]) or 1) / 2:
                yield f"{recording.theirs[source]} does not give what the planner took from it"


def _rounded(values: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(round(value, 5) if isinstance(value, float) else value for value in values)


def _plan_difference(ours: Plan | NoPlanError, recorded: Plan) -> str:
    """The bound is left out, since it depends on whether SCIP is installed."""
    if isinstance(ours, NoPlanError):
        return str(ours)
    for name, part in (("tour", "sequence"), ("unserved", "unserved")):
        now, was = getattr(ours, part), getattr(recorded, part)
        if now != was:
            return f"{name} is now [{some(now, 20)}] and was [{some(was, 20)}]"
    for head, hops in recorded.routes.items():
        if ours.routes[head] != hops:
            return f"the route of {head} is now [{some(ours.routes[head])}] and was [{some(hops)}]"
    for name in ("head_energy_j", "tour_length_m", "uav_energy_j"):
        now, was = getattr(ours, name), getattr(recorded, name)
        if not math.isclose(now or 0, was or 0):
            return f"{name} is now {now} and was {was}"
    return ""


def _misfit(request: Request, record: PlanRecord) -> str:
    served = tuple(head for head in record.plan.unserved if head not in request.absent)
    faults = []
    for scenario, _, _ in attempts(request, record.options):
        try:
            check_plan(scenario, replace(record.plan, unserved=served))
        except PlanCheckError as error:
            faults.append(str(error))
        else:
            return ""
    return faults[0]
