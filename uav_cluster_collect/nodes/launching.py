"""From the list of nodes to `ros2 launch` actions. Only launch files import this."""

from collections.abc import Mapping
from pathlib import Path

from ament_index_python import get_packages_with_prefixes
from launch.actions import Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from uav_cluster_collect.formats.numbers import parse_number
from uav_cluster_collect.model.errors import InputError, check_number
from uav_cluster_collect.nodes.graph import NodeSpec


def number_argument(given: Mapping[str, str], name: str) -> float:
    if (number := parse_number(given[name])) is None:
        raise InputError(f"the argument {name} must be a number, not {given[name]!r}")
    check_number(f"the argument {name}", number, 0)
    return number


def mission_node(spec: NodeSpec, namespace: str) -> Node:
    # launch_ros would parse text as YAML, and take a file named `1e3` or `a: b` for something else.
    parameters = {
        name: ParameterValue(value, value_type=str) if isinstance(value, str) else value
        for name, value in spec.parameters.items()
    }
    return Node(
        package="uav_cluster_collect",
        executable=spec.executable,
        namespace=namespace or None,
        parameters=[parameters],
        output="screen",
        on_exit=Shutdown(),
    )


def rviz_node(config: Path, namespace: str) -> Node:
    # launch would find out after it has started the other nodes, and leave them running.
    if "rviz2" not in get_packages_with_prefixes():
        raise InputError("RViz is not installed: sudo apt install ros-$ROS_DISTRO-rviz2")
    return Node(
        package="rviz2",
        executable="rviz2",
        namespace=namespace or None,
        arguments=["-d", str(config)],
        parameters=[{"use_sim_time": True}],
    )
