"""Feed a bag's poses and battery through the planner, and print each plan."""

from __future__ import annotations

import argparse
import logging
from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from uav_cluster_collect.cli.common import bag_options, planning
from uav_cluster_collect.cli.common.field_options import add_field_options, amount
from uav_cluster_collect.cli.common.progress import progress_line
from uav_cluster_collect.model.errors import InputError, NoPlanError, RunError, check_number
from uav_cluster_collect.model.options import DEFAULT_TIME_LIMIT_S, SolveOptions, iterations_for

if TYPE_CHECKING:
    from uav_cluster_collect.mission.planner.settings import PlannerSettings
    from uav_cluster_collect.replay.recording import Recording
    from uav_cluster_collect.replay.rerun import Replayed

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("bag", type=Path, metavar="BAG", help=bag_options.ABOUT_BAG)
    add("--scenario", dest="file", metavar="FILE", help="(default: the one recorded with the bag)")
    add("--json", action="store_true", help="print the plans as JSON")
    mode = parser.add_mutually_exclusive_group().add_argument
    mode("--check", action="store_true", help="fail unless all is planned as it was recorded")
    mode("--live", action="store_true", help="publish the bag to a running planner")
    add("--speedup", type=amount, metavar="X", help="of --live (default: 1)")

    add = parser.add_argument_group("other people's bags").add_argument
    bag_options.add_topic_option(add)
    add("--namespace", metavar="NAME", help="of the bag's topics (default: the bag's own)")
    add("--charge", type=amount, metavar="SHARE", help="from 0 to 1, in place of a battery topic")
    add(
        "--param",
        type=bag_options.assignment,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter of the planner, such as moved_m=2; may be repeated",
    )
    add_field_options(parser)
    planning.add_solver_options(parser, repeatable=True)


def run(arguments: argparse.Namespace) -> None:
    _check_options(arguments)
    differences: list[str] = []
    with bag_options.opened(arguments) as recording:
        if arguments.check:
            replayed, differences = _checked(arguments, recording)
        else:
            recording.check_inputs(needs_battery=arguments.charge is None)
            with bag_options.progress_through(recording) as report:
                replayed = (_live if arguments.live else _offline)(arguments, recording, report)

    planning.note_if_a_score(recording.scenario)
    _print(replayed, as_json=arguments.json)
    if differences:
        raise RunError("\n  ".join(["the planner differs from the bag:", *differences]))
    if arguments.check:
        log.info("every plan is as recorded")
    elif not replayed:
        raise RunError("the planner has published no plan")
    elif all(isinstance(entry.plan, NoPlanError) for entry in replayed):
        raise NoPlanError(str(replayed[0].plan))


def _check_options(arguments: argparse.Namespace) -> None:
    if arguments.speedup is not None:
        check_number("--speedup", arguments.speedup, 0.01, 1e3)
        if not arguments.live:
            raise InputError("--speedup is for --live; without that, a replay is as fast as it can")
    check_number("--charge", arguments.charge or 0, 0, 1)
    moot = {
        "check": ("charge", "param"),
        "live": ("param", "solver", "time_limit", "iterations", "seed"),
    }
    why = {"check": "the bag says what the planner had", "live": "the running planner has its own"}
    for mode, names in moot.items():
        for name in names if vars(arguments)[mode] else ():
            if vars(arguments)[name] not in (None, []):
                raise InputError(f"--{mode} takes no --{name.replace('_', '-')}: {why[mode]}")


def _checked(
    arguments: argparse.Namespace, recording: Recording
) -> tuple[list[Replayed], list[str]]:
    from uav_cluster_collect.replay.check import check

    with progress_line() as show:
        show("checking")
        return check(recording, partial(_overridden, arguments))


def _offline(
    arguments: argparse.Namespace, recording: Recording, report: Callable[[float], None]
) -> list[Replayed]:
    from uav_cluster_collect.mission.planner.settings import PlannerSettings
    from uav_cluster_collect.replay.records import with_defaults_of
    from uav_cluster_collect.replay.rerun import Rerun
    from uav_cluster_collect.solvers.planning import prepare_solver

    options, settings = SolveOptions(), PlannerSettings()
    try:
        if records := recording.plans():
            options, settings = records[0][1].options, records[0][1].settings
            recording.scenario = with_defaults_of(records[0][1].inputs, recording.scenario)
    except InputError as error:  # It may be somebody else's topic.
        log.warning(f"{error}; using the planner's defaults")
    options = _overridden(arguments, options)
    options = replace(
        options, iterations=options.iterations or iterations_for(DEFAULT_TIME_LIMIT_S)
    )
    prepare_solver(recording.scenario, options)
    settings = _with_parameters(settings, dict(arguments.param))
    return Rerun(recording, options, settings, arguments.charge).run(report)


def _live(
    arguments: argparse.Namespace, recording: Recording, report: Callable[[float], None]
) -> list[Replayed]:
    from uav_cluster_collect.cli.common.ros import need_ros
    from uav_cluster_collect.replay.rerun import Replayed

    recording.check_playable()
    need_ros("--live")
    from uav_cluster_collect.ros.clients.own_node import own_node
    from uav_cluster_collect.ros.clients.player import Player

    with own_node("player", recording.namespace) as (node, executor):
        heard = Player(node, executor, recording, arguments.charge).play(
            arguments.speedup or 1.0, report
        )
    return [Replayed.of(time_s, r.inputs, r.plan.solver, r.plan) for time_s, r in heard]


def _overridden(arguments: argparse.Namespace, options: SolveOptions) -> SolveOptions:
    by_time = arguments.time_limit and iterations_for(arguments.time_limit)
    given = {"solver": arguments.solver, "iterations": by_time, "seed": arguments.seed}
    if arguments.iterations is not None:
        given["iterations"] = arguments.iterations
    return replace(options, **{name: value for name, value in given.items() if value is not None})


def _with_parameters(settings: PlannerSettings, given: dict[str, str]) -> PlannerSettings:
    from uav_cluster_collect.formats.numbers import parse_flag, parse_number

    own = {name: value for name, value in vars(settings).items() if name != "battery"}
    values = own | {f"battery_{name}": value for name, value in vars(settings.battery).items()}
    for name, text in given.items():
        if name not in values:
            raise InputError(f"--param takes {', '.join(values)}; not {name!r}")
        is_flag = isinstance(values[name], bool)
        if isinstance(values[name], str):
            values[name] = text
        elif (value := parse_flag(text) if is_flag else parse_number(text)) is None:
            raise InputError(f"{name} must be {'true or false' if is_flag else 'a number'}")
        else:
            check_number(name, value, 0)
            values[name] = value
    gauge = {part.name: values.pop(f"battery_{part.name}") for part in fields(settings.battery)}
    return replace(settings, **values, battery=replace(settings.battery, **gauge))


def _print(replayed: list[Replayed], *, as_json: bool) -> None:
    from uav_cluster_collect.formats.exports.plan_json import to_json
    from uav_cluster_collect.report.summary import timeline_entry

    if as_json:
        print(to_json([entry.to_dict() for entry in replayed]))
    else:
        for entry in replayed:
            print(timeline_entry(entry.time_s, entry.cause, entry.plan, entry.why_empty))
