"""Fly a scenario on the whole ROS graph, from start to end."""

import logging
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.bringup.processes import NodeProcess, private_domain, running
from uav_cluster_collect.model.errors import RunError
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.results.outcome import Outcome
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.ros.clients.observer import Observer
from uav_cluster_collect.ros.clients.own_node import own_node

log = logging.getLogger(__name__)

FLIGHT_S = 6.0  # What a round should take in real time, unless a speed-up is given.
STALL_S = 60.0


def brisk_speedup(scenario: Scenario) -> float:
    star_m = 2 * sum(at.distance_m(scenario.fusion_center) for at in scenario.positions().values())
    path_m = min(scenario.uav.reach_m, star_m) + 6 * scenario.uav.altitude_m
    return min(max(5.0, path_m / scenario.uav.speed_mps / FLIGHT_S), 1e6)


def fly(
    scenario: Scenario,
    options: SolveOptions,
    *,
    rounds: int,
    speedup: float,
    faults: graph.Parameters,
    recorder: graph.Recorder | None,
    show: Callable[[str], None],
    cancel: threading.Event,
) -> Outcome | None:
    """Return what happened, or None if `cancel` was set first."""
    with (
        tempfile.TemporaryDirectory(prefix="uav-collect-") as name,
        private_domain(Path(name)) as domain,
    ):
        file = graph.write_simulated(scenario, Path(name))
        specs = graph.simulation(
            file, options, Path(name), rounds=rounds, speedup=speedup, faults=faults
        )
        specs = recorder.beside(specs) if recorder else specs
        log.info(f"starting {len(specs)} nodes on localhost, with ROS_DOMAIN_ID={domain}")
        # Only the newest plan is latched. A UAV that flew before the observer had the first could
        # cause a replan, and the first would be gone.
        held = [spec for spec in specs if spec.executable == "uav"]
        others = [spec for spec in specs if spec not in held]
        with running(others, Path(name)) as processes, own_node("observer") as (node, executor):
            observer = Observer(node, rounds, scenario.members_per_head)
            progress, milestone, changed_s = "", "", time.monotonic()
            while not (outcome := observer.outcome()) and not cancel.is_set():
                executor.spin_once(timeout_sec=0.1)
                if held and observer.has_plan:
                    processes.append(NodeProcess(held.pop(), Path(name)))
                for process in processes:
                    process.check_running()
                if observer.milestone() not in ("", milestone):
                    log.info(milestone := observer.milestone())
                if observer.progress() != progress or observer.solving:
                    progress, changed_s = observer.progress(), time.monotonic()
                    show(progress)
                elif time.monotonic() - changed_s > STALL_S / min(speedup, 1.0):
                    logs = "".join(process.output() for process in processes)
                    raise RunError(f"the mission has stalled at: {progress}\n{logs}")
            return outcome
