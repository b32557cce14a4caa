"""What a Gazebo run is made of: the world, the bridge and the nodes. No ROS import."""

from dataclasses import dataclass, replace
from pathlib import Path

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.formats.files import write_atomically
from uav_cluster_collect.formats.scenario.writer import format_scenario
from uav_cluster_collect.gazebo import programs
from uav_cluster_collect.gazebo.bridge_file import Crossing, format_bridge
from uav_cluster_collect.gazebo.ground import format_mesh
from uav_cluster_collect.gazebo.quadrotor import UAV_MODEL, UAV_POSE
from uav_cluster_collect.gazebo.world import format_world, head_model
from uav_cluster_collect.mission import topics
from uav_cluster_collect.model.errors import InputError, check_number
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.pose_source import PoseSource
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.wind import Wind

LEAST_SPEEDUP, MOST_SPEEDUP = 0.1, 10.0  # No faster, since the UAV node steers in real time.
MOST_SPEED_MPS = 25.0  # Of the quadrotor.


@dataclass(frozen=True)
class GazeboRun:
    world: Path
    bridge: Path
    nodes: list[graph.NodeSpec]  # All but the bridge.
    gui: bool

    def commands(self, gazebo: programs.Gazebo) -> dict[str, list[str]]:
        """The window gets its own process: Gazebo's wrapper for both crashes on a second signal."""
        sim = [str(gazebo.program), "sim"]
        server = {"gazebo": [*sim, "-s", "-r", str(self.world)]}
        return server | ({"gazebo_window": [*sim, "-g"]} if self.gui else {})

    def bridge_node(self) -> graph.NodeSpec:
        parameters: graph.Parameters = {"config_file": str(self.bridge)}
        if program := programs.find_ros_gz_bridge():
            return graph.NodeSpec("parameter_bridge", parameters, program=program)
        if not programs.find_bindings():
            raise InputError(f"there is no bridge to Gazebo: {programs.HOW_TO_GET}")
        return graph.NodeSpec("gazebo_bridge", parameters)


def write_gazebo_run(
    scenario: Scenario,
    options: SolveOptions,
    folder: Path,
    rounds: int,
    *,
    gui: bool = False,
    speedup: float = 1.0,
    faults: graph.Parameters | None = None,
) -> GazeboRun:
    """`faults` are parameters of the field node, and its true wind blows in the world too."""
    _check(scenario, speedup)
    names, faults = topics.Names(head.id for head in scenario.heads), faults or {}
    heads = tuple(
        replace(h, pose=PoseSource(f"{names[h.id]}/odom", "Odometry")) for h in scenario.heads
    )
    scenario = replace(scenario, heads=heads, uav_pose=UAV_POSE)
    wind = Wind(
        float(faults.get("true_wind_mps", scenario.wind.speed_mps)),
        float(faults.get("true_wind_from_deg", scenario.wind.from_deg)),
    )
    file, world, bridge = (folder / name for name in ("scenario.yaml", "world.sdf", "bridge.yaml"))
    write_atomically(file, format_scenario(scenario))
    mesh = folder / "ground.obj" if scenario.terrain else None
    if mesh:
        write_atomically(mesh, format_mesh(scenario))
    write_atomically(world, format_world(scenario, wind, speedup, mesh))
    write_atomically(bridge, format_bridge(_crossings(scenario, names)))

    given: graph.Parameters = {"scenario": str(file)}
    robots = graph.on_simulated_time(file, folder) | {"simulated_radio": True}
    gauge: graph.Parameters = {"battery_scale": 100}
    uav: graph.Parameters = gauge | {
        "vehicle": "twist",
        "autostart": True,
        "rounds": rounds,
        "ready_charge": 1.0,
    }
    nodes = [
        graph.NodeSpec("field", given | {"drivers": True} | faults),
        graph.planner(robots | gauge, options),
        graph.NodeSpec("cluster_head", robots),
        graph.NodeSpec("uav", robots | uav),
        graph.NodeSpec("fusion_center", robots),
        graph.NodeSpec("gazebo_scene", given | {"draw": gui}),
    ]
    return GazeboRun(world, bridge, nodes, gui)


def _check(scenario: Scenario, speedup: float) -> None:
    graph.check_can_simulate(scenario)
    if not scenario.uav.capacity:
        raise InputError("Gazebo needs a UAV with a range or a battery above 0")
    if scenario.uav.speed_mps > MOST_SPEED_MPS:
        raise InputError(f"Gazebo's quadrotor flies at {MOST_SPEED_MPS:g} m/s at most")
    check_number("in Gazebo, the speed-up", speedup, LEAST_SPEEDUP, MOST_SPEEDUP)


def _crossings(scenario: Scenario, names: topics.Names) -> list[Crossing]:
    models = {scenario.uav_pose.topic: UAV_MODEL}
    models |= {head.pose.topic: head_model(names, head.id) for head in scenario.heads}
    return [
        *(
            Crossing.of(topic, f"/model/{model}/odometry", "nav_msgs/msg/Odometry")
            for topic, model in models.items()
        ),
        Crossing.of(topics.UAV_TWIST, f"/{UAV_MODEL}/cmd_vel", "geometry_msgs/msg/Twist"),
        Crossing.of(topics.UAV_ENABLE, f"/{UAV_MODEL}/enable", "std_msgs/msg/Bool"),
    ]
