"""Which nodes run for a scenario. Launch files and the demo start this same list. No ROS import."""

from dataclasses import dataclass, replace
from pathlib import Path

from uav_cluster_collect.formats.bags.folder import STORAGES, check_new_bag
from uav_cluster_collect.formats.files import write_atomically
from uav_cluster_collect.mission.topics import Names
from uav_cluster_collect.mission.uav.vehicle import VEHICLES
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.pose_source import PoseSource
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.words import some

# Each head has nine topics, and both discovery and rclpy slow down with their number.
MAX_SIMULATED_HEADS = 500
# So many heads in one process are slow to find the others, and must not be taken for silent.
MANY_HEADS, TIMEOUT_S_A_HEAD = 100, 0.2

Parameters = dict[str, str | float | bool]


@dataclass(frozen=True)
class NodeSpec:
    executable: str  # Also the node's name, and its module in nodes/.
    parameters: Parameters
    name: str = ""  # The node's own name, if several of one executable run.
    # For a node of another package. Its folder has that package's name.
    program: Path | None = None


@dataclass(frozen=True)
class Recorder:
    """Where to record a bag. A folder that the node would refuse is refused before any starts."""

    folder: Path
    storage: str = STORAGES[0]

    def __post_init__(self) -> None:
        check_new_bag(self.folder)

    def beside(self, specs: list[NodeSpec]) -> list[NodeSpec]:
        """Return the nodes with a recorder last, and a planner whose plans can be replayed."""
        settings: Parameters = {
            "scenario": specs[0].parameters["scenario"],
            "record_dir": str(self.folder.resolve()),
            "storage": self.storage,
        }
        repeatable: Parameters = {"repeatable": True}
        specs = [
            replace(s, parameters=s.parameters | repeatable) if s.executable == "planner" else s
            for s in specs
        ]
        name = specs[0].name or specs[0].executable  # Each machine of a testbed may have one.
        return [*specs, NodeSpec("recorder", settings, f"recorder_{name}")]


def on_simulated_time(file: Path, store_dir: Path) -> Parameters:
    """Return the parameters that all nodes share in a simulation or a replay."""
    return {"scenario": str(file), "use_sim_time": True, "store_dir": str(store_dir)}


def check_can_simulate(scenario: Scenario) -> None:
    scenario.positions()  # Raises if a head has no position.
    if (count := len(scenario.heads)) > MAX_SIMULATED_HEADS:
        raise InputError(f"{count} heads; the simulator's limit is {MAX_SIMULATED_HEADS}")


def planner(common: Parameters, options: SolveOptions) -> NodeSpec:
    solver: Parameters = {
        "solver": options.solver,
        "time_limit_s": options.time_limit_s or 0.0,
        "iterations": options.iterations or 0,
        "seed": options.seed,
    }
    return NodeSpec("planner", common | solver)


def ground_station(common: Parameters, options: SolveOptions) -> list[NodeSpec]:
    return [planner(common, options), NodeSpec("fusion_center", common)]


def one_head(common: Parameters, scenario: Scenario, head_id: str) -> list[NodeSpec]:
    ids = [head.id for head in scenario.heads]
    if head_id not in ids:
        raise InputError(f"the id {head_id!r} is not in the scenario, which has {some(ids)}")
    return [_head(common, Names(ids), head_id)]


def _head(common: Parameters, names: Names, head_id: str) -> NodeSpec:
    name = f"cluster_head_{names[head_id]}"
    return NodeSpec("cluster_head", common | {"head_ids": head_id}, name)


def real_uav(
    common: Parameters, vehicle: str, align: str, mavros_namespace: str, waive: str = ""
) -> list[NodeSpec]:
    """A real aircraft does not hold a place to a few centimetres, so it gets a wider radius."""
    if vehicle not in VEHICLES:
        raise InputError(f"vehicle must be one of {', '.join(VEHICLES)}; not {vehicle!r}")
    settings: Parameters = {
        "vehicle": vehicle,
        "arrival_radius_m": 1.0,
        "mavros_namespace": mavros_namespace,
    }
    settings |= {name: text for name, text in (("align", align), ("waive", waive)) if text}
    return [NodeSpec("uav", common | settings)]


def testbed(scenario: Scenario, vehicle: str, mavros_namespace: str) -> list[NodeSpec]:
    """Return the nodes of all the machines of a testbed together."""
    names = Names(head.id for head in scenario.heads)
    return [
        *ground_station({}, SolveOptions()),
        *real_uav({}, vehicle, "", mavros_namespace),
        *(_head({}, names, head.id) for head in scenario.heads),
    ]


def simulation(
    file: Path,
    options: SolveOptions,
    store_dir: Path,
    *,
    rounds: int,
    speedup: float,
    faults: Parameters | None = None,
    head_count: int = 0,
) -> list[NodeSpec]:
    """Return the mission's nodes, and the built-in world that stands in for their drivers.

    `file` is as `write_simulated` makes it, and `faults` are parameters of the simulator.
    """
    on_radio = on_simulated_time(file, store_dir) | {"simulated_radio": True}
    patience: Parameters = {}
    if head_count > MANY_HEADS:
        patience["head_timeout_s"] = head_count * TIMEOUT_S_A_HEAD
    return [
        NodeSpec("simulator", {"scenario": str(file), "speedup": speedup, **(faults or {})}),
        planner(on_radio | patience, options),
        NodeSpec("cluster_head", on_radio),
        NodeSpec("uav", on_radio | {"rounds": rounds, "ready_charge": 1.0, "autostart": True}),
        NodeSpec("fusion_center", on_radio),
    ]


def replay(file: Path, options: SolveOptions, store_dir: Path) -> list[NodeSpec]:
    return [planner(on_simulated_time(file, store_dir), options)]


def write_simulated(scenario: Scenario, folder: Path) -> Path:
    """Write the scenario with no word of the real drivers, which a simulation does not have."""
    from uav_cluster_collect.formats.scenario.writer import format_scenario  # A head has no SciPy.

    heads = tuple(replace(head, pose=PoseSource()) for head in scenario.heads)
    file = folder / "scenario.yaml"
    write_atomically(file, format_scenario(replace(scenario, heads=heads, uav_pose=PoseSource())))
    return file
