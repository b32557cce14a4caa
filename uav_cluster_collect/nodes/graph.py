"""Which nodes run for a scenario. Launch files and the demo start this same list. No ROS import."""

from dataclasses import dataclass
from pathlib import Path

from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.scenario import Scenario

# Each head has five topics, and both discovery and rclpy slow down with their number.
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


def simulation(file: Path, options: SolveOptions, *, rounds: int, speedup: float) -> list[NodeSpec]:
    """Return the mission's nodes, and the built-in world that stands in for their drivers."""
    common: Parameters = {"scenario": str(file), "use_sim_time": True}
    on_radio = common | {"simulated_radio": True}
    solver: Parameters = {
        "solver": options.solver,
        "time_limit_s": options.time_limit_s or 0.0,
        "iterations": options.iterations or 0,
        "seed": options.seed,
    }
    return [
        NodeSpec("simulator", {"scenario": str(file), "speedup": speedup}),
        NodeSpec("planner", common | solver),
        NodeSpec("cluster_head", on_radio),
        NodeSpec("uav", on_radio | {"rounds": rounds, "ready_charge": 1.0}),
        NodeSpec("fusion_center", on_radio),
    ]
