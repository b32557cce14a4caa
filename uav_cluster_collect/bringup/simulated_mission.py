"""Fly a scenario on the whole ROS graph, from start to end."""

import logging
import os
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.bringup.gazebo import write_gazebo_run
from uav_cluster_collect.bringup.processes import (
    STOP_S,
    NodeProcess,
    Process,
    abandoned_ports,
    private_domain,
    running,
)
from uav_cluster_collect.gazebo.programs import Gazebo
from uav_cluster_collect.model.errors import RunError
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.results.outcome import Outcome
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.ros.clients.observer import Observer
from uav_cluster_collect.ros.clients.own_node import own_node
from uav_cluster_collect.ros.clients.watcher import Watcher
from uav_cluster_collect.view.server import Feed

log = logging.getLogger(__name__)

# What a round should take in real time, unless a speed-up is given.
FLIGHT_S, WATCHED_FLIGHT_S = 6.0, 25.0
STALL_S, STALL_S_A_HEAD = 60.0, 0.4  # With no progress for so long, the mission is given up.
# A node of hundreds of heads is slow to close, and killing it then may leave `abandoned_ports`.
LARGE_STOP_S = 60.0


@dataclass(frozen=True)
class Simulation:
    rounds: int
    speedup: float
    faults: graph.Parameters
    recorder: graph.Recorder | None = None
    gazebo: Gazebo | None = None  # In place of the built-in world.
    gui: bool = False
    feed: Feed | None = None  # Of the page that shows it.


def brisk_speedup(scenario: Scenario, *, is_watched: bool = False) -> float:
    star_m = 2 * sum(at.distance_m(scenario.fusion_center) for at in scenario.positions().values())
    path_m = min(scenario.uav.reach_m, star_m) + 6 * scenario.uav.altitude_m
    least, flight_s = (1.0, WATCHED_FLIGHT_S) if is_watched else (5.0, FLIGHT_S)
    return min(max(least, path_m / scenario.uav.speed_mps / flight_s), 1e6)


def fly(
    scenario: Scenario,
    options: SolveOptions,
    how: Simulation,
    show: Callable[[str], None],
    cancel: threading.Event,
) -> Outcome | None:
    """Return what happened, or None if `cancel` was set first or the window was closed."""
    with (
        tempfile.TemporaryDirectory(prefix="uav-collect-") as name,
        private_domain(folder := Path(name)) as domain,
    ):
        for port in abandoned_ports():
            log.warning(f"a killed ROS process has left {port} half made; if nodes hang, remove it")
        specs, commands = _write(scenario, options, how, folder)
        specs = how.recorder.beside(specs) if how.recorder else specs
        where = f"ROS_DOMAIN_ID={domain}"
        where += f" and GZ_PARTITION={os.environ['GZ_PARTITION']}" if how.gazebo else ""
        log.info(f"starting {len(specs)} nodes on localhost, with {where}")
        # Only the newest plan is latched. A UAV that flew before the observer had the first could
        # cause a replan, and the first would be gone.
        held = [spec for spec in specs if spec.executable == "uav"]
        others = [spec for spec in specs if spec not in held]
        is_large = len(scenario.heads) > graph.MANY_HEADS
        stop_s = LARGE_STOP_S if is_large else STOP_S
        watched_count = len(scenario.heads) if how.feed else 0
        with (
            running(others, folder, stop_s=stop_s) as processes,
            own_node("observer", subscription_count=watched_count) as (node, executor),
        ):
            env = how.gazebo.environment() if how.gazebo else {}
            processes.extend(Process(what, line, folder, env) for what, line in commands.items())
            observer = Observer(node, how.rounds, scenario, is_large=is_large)
            if how.feed:
                Watcher(node, how.feed)
            stall_s = (STALL_S + STALL_S_A_HEAD * len(scenario.heads)) / min(how.speedup, 1.0)
            progress, milestone, changed_s = "", "", time.monotonic()
            while not (outcome := observer.outcome()) and not cancel.is_set():
                executor.spin_once(timeout_sec=0.1)
                if held and observer.is_ready_for_the_uav:
                    processes.append(NodeProcess(held.pop(), folder))
                if any(each.name == "gazebo_window" and each.status == 0 for each in processes):
                    break
                for process in processes:
                    process.check_running()
                if observer.milestone() not in ("", milestone):
                    log.info(milestone := observer.milestone())
                # In the window, the user may pause the world for as long as they like.
                if observer.progress() != progress or observer.solving or how.gui:
                    progress, changed_s = observer.progress(), time.monotonic()
                    show(progress)
                elif time.monotonic() - changed_s > stall_s:
                    logs = "".join(process.output() for process in processes)
                    raise RunError(f"the mission has stalled at: {progress}\n{logs}")
            if how.feed:
                how.feed.end()
            return outcome


def _write(
    scenario: Scenario, options: SolveOptions, how: Simulation, folder: Path
) -> tuple[list[graph.NodeSpec], dict[str, list[str]]]:
    """Return the nodes, and Gazebo's commands."""
    if how.gazebo:
        run = write_gazebo_run(
            scenario,
            options,
            folder,
            how.rounds,
            gui=how.gui,
            speedup=how.speedup,
            faults=how.faults,
        )
        return [*run.nodes, run.bridge_node()], run.commands(how.gazebo)
    file = graph.write_simulated(scenario, folder)
    specs = graph.simulation(
        file,
        options,
        folder,
        rounds=how.rounds,
        speedup=how.speedup,
        faults=how.faults,
        head_count=len(scenario.heads),
    )
    return specs, {}
