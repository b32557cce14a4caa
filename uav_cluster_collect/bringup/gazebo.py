"""What a Gazebo run is made of: the world, the bridge and the nodes. No ROS import."""

import logging
from dataclasses import dataclass, replace
from pathlib import Path

import yaml

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.formats.files import write_atomically
from uav_cluster_collect.formats.scenario.writer import format_scenario
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.uav.steering import BRAKING_MPS2
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.pose_source import PoseSource
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.uav import J_PER_WH, MANOEUVRES
from uav_cluster_collect.model.wind import Wind
from uav_cluster_collect.sim.gazebo_world import BATTERY, UAV_MODEL, format_world

log = logging.getLogger(__name__)

PAPER_POWER_W = 200.0
SETTLING_S = 2.5  # At each stop, beyond braking.

_GZ_TYPES = {
    "rosgraph_msgs/msg/Clock": "Clock",
    "nav_msgs/msg/Odometry": "Odometry",
    "sensor_msgs/msg/BatteryState": "BatteryState",
    "geometry_msgs/msg/Twist": "Twist",
    "std_msgs/msg/Bool": "Boolean",
}


@dataclass(frozen=True)
class GazeboRun:
    world: Path
    bridge: Path
    nodes: list[graph.NodeSpec]


def write_gazebo_run(
    scenario: Scenario, options: SolveOptions, folder: Path, rounds: int
) -> GazeboRun:
    graph.check_can_simulate(scenario)
    if not scenario.uav.capacity:
        raise InputError("Gazebo needs a UAV with a range or a battery above 0")
    if scenario.wind.speed_mps:
        log.warning("the Gazebo world has no wind, so the plan is made for still air")
    names = topics.Names(head.id for head in scenario.heads)
    heads = tuple(
        replace(h, pose=PoseSource(f"{names[h.id]}/odom", "Odometry")) for h in scenario.heads
    )
    # Nor has a range any margin, as it becomes a battery.
    calm = Wind(margin_mps=scenario.wind.margin_mps if scenario.uav.has_battery else 0.0)
    scenario = replace(
        scenario, heads=heads, uav_pose=PoseSource("uav/odom", "Odometry"), wind=calm
    )
    scenario, power_w = _with_battery(scenario)

    file, world, bridge = (folder / name for name in ("scenario.yaml", "world.sdf", "bridge.yaml"))
    write_atomically(file, format_scenario(scenario))
    write_atomically(world, format_world(scenario, {h.id: names[h.id] for h in heads}, power_w))
    write_atomically(bridge, yaml.safe_dump(_bridge(scenario, names), sort_keys=False))

    common: graph.Parameters = {"scenario": str(file), "use_sim_time": True}
    robots: graph.Parameters = common | {"store_dir": str(folder), "simulated_radio": True}
    gauge: graph.Parameters = {"battery_scale": 100}
    # Gazebo's battery charges to 90% at most.
    uav: graph.Parameters = gauge | {
        "vehicle": "twist",
        "autostart": True,
        "rounds": rounds,
        "ready_charge": 0.895,
    }
    nodes = [
        graph.NodeSpec("field", common),
        graph.planner(common | gauge | {"store_dir": str(folder)}, options),
        graph.NodeSpec("cluster_head", robots),
        graph.NodeSpec("uav", robots | uav),
        graph.NodeSpec("fusion_center", robots),
    ]
    return GazeboRun(world, bridge, nodes)


def _with_battery(scenario: Scenario) -> tuple[Scenario, float]:
    """Return a scenario with a battery, and the power that Gazebo is to draw from it.

    Gazebo drains by the second and not by the metre. A range becomes the battery that gives the
    same tour, drawn on gently enough to leave time for stopping at every head.
    """
    uav = scenario.uav
    if uav.has_battery:
        return scenario, uav.cruise_rate
    powers = dict.fromkeys(("cruise_power_w", "climb_power_w"), PAPER_POWER_W)
    powered = replace(
        uav,
        range_m=None,
        battery_wh=1.0,
        reserve=None,
        hover_s=0.0,
        link_bps=None,
        **powers,
        **dict.fromkeys(MANOEUVRES, 0.0),
    )
    planned_s = uav.usable(1.0) / uav.speed_mps + powered.vertical_drain(0) / PAPER_POWER_W
    battery_wh = planned_s * PAPER_POWER_W / J_PER_WH / (1 - powered.reserve_share)
    stops_s = (len(scenario.heads) + 3) * (uav.speed_mps / BRAKING_MPS2 + SETTLING_S)
    return replace(
        scenario, uav=replace(powered, battery_wh=battery_wh)
    ), PAPER_POWER_W * planned_s / (planned_s + stops_s)


def _bridge(scenario: Scenario, names: topics.Names) -> list[dict[str, str]]:
    battery = f"/model/{UAV_MODEL}/battery/{BATTERY}"
    from_gazebo = [
        (topics.CLOCK, "/clock", "rosgraph_msgs/msg/Clock"),
        (scenario.uav_pose.topic, f"/model/{UAV_MODEL}/odometry", "nav_msgs/msg/Odometry"),
        (topics.UAV_BATTERY, f"{battery}/state", "sensor_msgs/msg/BatteryState"),
        *(
            (h.pose.topic, f"/model/head_{names[h.id]}/odometry", "nav_msgs/msg/Odometry")
            for h in scenario.heads
        ),
    ]
    to_gazebo = [
        (topics.UAV_TWIST, f"/{UAV_MODEL}/cmd_vel", "geometry_msgs/msg/Twist"),
        (topics.UAV_ENABLE, f"/{UAV_MODEL}/enable", "std_msgs/msg/Bool"),
        (topics.UAV_DOCKED, f"{battery}/recharge/start", "std_msgs/msg/Bool"),
        (topics.UAV_UNDOCKED, f"{battery}/recharge/stop", "std_msgs/msg/Bool"),
    ]
    return [
        {
            "ros_topic_name": ros_topic,
            "gz_topic_name": gz_topic,
            "ros_type_name": ros_type,
            "gz_type_name": f"gz.msgs.{_GZ_TYPES[ros_type]}",
            "direction": direction,
        }
        for direction, entries in (("GZ_TO_ROS", from_gazebo), ("ROS_TO_GZ", to_gazebo))
        for ros_topic, gz_topic, ros_type in entries
    ]
