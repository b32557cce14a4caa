"""Which nodes run for a scenario. Launch files and the demo start this same list. No ROS import."""

from dataclasses import dataclass, replace
from pathlib import Path

from uav_cluster_collect.formats.files import write_atomically
from uav_cluster_collect.formats.scenario_text import format_scenario
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.pose_source import PoseSource
from uav_cluster_collect.model.scenario import Scenario

# Each head has six topics, and both discovery and rclpy slow down with their number.
MAX_SIMULATED_HEADS = 500

Parameters = dict[str, str | float | bool]


@dataclass(frozen=True)
class NodeSpec:
    executable: str  # Also the node's name, and its module in this folder.
    parameters: Parameters


def check_can_simulate(scenario: Scenario) -> None:
    scenario.positions()
    if (count := len(scenario.heads)) > MAX_SIMULATED_HEADS:
        raise InputError(f"{count} heads; the simulator's limit is {MAX_SIMULATED_HEADS}")


def simulation(
    file: Path,
    options: SolveOptions,
    store_dir: Path,
    *,
    rounds: int,
    speedup: float,
    faults: Parameters | None = None,
) -> list[NodeSpec]:
    """Return the mission's nodes, and the built-in world that stands in for their drivers.

    `file` is as `write_simulated` makes it, and `faults` are parameters of the simulator.
    """
    common: Parameters = {"scenario": str(file), "use_sim_time": True, "store_dir": str(store_dir)}
    on_radio = common | {"simulated_radio": True}
    solver: Parameters = {
        "solver": options.solver,
        "time_limit_s": options.time_limit_s or 0.0,
        "iterations": options.iterations or 0,
        "seed": options.seed,
    }
    return [
        NodeSpec("simulator", {"scenario": str(file), "speedup": speedup, **(faults or {})}),
        NodeSpec("planner", common | solver),
        NodeSpec("cluster_head", on_radio),
        NodeSpec("uav", on_radio | {"rounds": rounds, "ready_charge": 1.0, "autostart": True}),
        NodeSpec("fusion_center", on_radio),
    ]


def write_simulated(scenario: Scenario, folder: Path) -> Path:
    """Write the scenario with no word of the real drivers, which a simulation does not have."""
    heads = tuple(replace(head, pose=PoseSource()) for head in scenario.heads)
    file = folder / "scenario.yaml"
    write_atomically(file, format_scenario(replace(scenario, heads=heads, uav_pose=PoseSource())))
    return file
