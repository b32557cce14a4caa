"""From the list of nodes to `ros2 launch` actions. Only launch files import this."""

import shutil
import tempfile
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, EmitEvent, LogInfo, OpaqueFunction, Shutdown
from launch.events import matches_action
from launch.events.process import ProcessExited, ShutdownProcess
from launch.logging import get_logger
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from uav_cluster_collect.bringup.graph import NodeSpec, Parameters, Recorder
from uav_cluster_collect.bringup.installed import need_libraries, need_package, tf_warnings
from uav_cluster_collect.bringup.rviz import format_rviz
from uav_cluster_collect.bringup.security.enclaves import (
    RVIZ,
    enclave_arguments,
    enclave_name,
    security_warnings,
)
from uav_cluster_collect.formats.bundled import find_scenario
from uav_cluster_collect.formats.numbers import parse_flag, parse_number
from uav_cluster_collect.formats.scenario.for_head import load_for_head
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.errors import BAD_INPUT_STATUS, InputError, check_number
from uav_cluster_collect.model.options import SOLVER_NAMES, SolveOptions
from uav_cluster_collect.model.scenario import Scenario

ARGUMENTS = {
    "scenario": "A scenario file, or a bundled one's name",
    "namespace": "For every node and topic",
    "use_sim_time": "Follow /clock",
    "store_dir": "Where readings are kept",
    "params_file": "A ROS parameter file with more settings for the nodes",
    "record": "Write a rosbag2",
    "record_dir": "The new bag; by default named after the time, in the current folder",
    "bag": "The rosbag2 to play: a folder, or a .db3 or .mcap file",
    "loop": "Play it again and again",
    "solver": f"One of {', '.join(SOLVER_NAMES)}",
    "rviz": "Start RViz too",
    "rounds": "How many to fly; 0 has no end",
    "speedup": "Over real time",
    "gui": "Show Gazebo's window",
    "id": "The head that this machine is",
    "vehicle": "px4 or ardupilot, through MAVROS; or setpoint or twist, for another driver",
    "align": "How the autopilot's origin is found: gps, pad, or its x,y,z,yaw_deg on the map",
    "mavros_namespace": "Where MAVROS runs",
    "waive": "The autopilot's parameters whose pre-flight check is waived, with commas between",
}


class Given:
    """A launch's arguments, checked, and the actions that they make."""

    def __init__(self, values: Mapping[str, str], role: str) -> None:
        need_libraries(role)
        self.text, self._role = values, role
        self.file = find_scenario(values["scenario"]).resolve()
        self.scenario: Scenario = (
            load_for_head(self.file) if role == "head" else load_scenario(self.file)
        )

    def flag(self, name: str) -> bool:
        if (flag := parse_flag(self.text[name])) is None:
            raise InputError(f"the argument {name} must be true or false, not {self.text[name]!r}")
        return flag

    def number(self, name: str) -> float:
        if (number := parse_number(self.text[name])) is None:
            raise InputError(f"the argument {name} must be a number, not {self.text[name]!r}")
        check_number(f"the argument {name}", number, 0)
        return number

    def options(self) -> SolveOptions:
        from uav_cluster_collect.solvers.planning import check_solver_fits  # Not on a robot.

        options = SolveOptions(self.text["solver"])
        check_solver_fits(self.scenario, options)
        return options

    def scratch_folder(self) -> Path:
        """Return a simulation's folder. By default it is a new one, apart from real data."""
        return (
            Path(self.text["store_dir"] or tempfile.mkdtemp(prefix="uav-collect-"))
            .expanduser()
            .resolve()
        )

    def common(self) -> Parameters:
        store: Parameters = {"store_dir": self.text["store_dir"]} if self.text["store_dir"] else {}
        return {"scenario": str(self.file), "use_sim_time": self.flag("use_sim_time"), **store}

    def nodes(self, specs: list[NodeSpec], *, respawn: bool = False) -> list[Node]:
        """Return the actions that start these nodes.

        With `respawn`, as on a robot, a node that ends is started again. Without, as in a
        simulation, the launch ends with it. The recorder does neither: no flight ends for a full
        disk, and no bag is written twice.
        """
        if self.flag("record"):
            need_libraries("uav", "record:=true")
            folder = self.text["record_dir"] or time.strftime("uav_collect_%Y_%m_%d-%H_%M_%S")
            specs = Recorder(Path(folder).expanduser()).beside(specs)
        params_file = self.text["params_file"]
        if params_file and not Path(params_file).expanduser().is_file():
            raise InputError(f"the argument params_file: {params_file}: no such file")
        warn(security_warnings())
        if any(spec.executable == "planner" for spec in specs):
            warn(tf_warnings())
        files = [Path(params_file).expanduser()] if params_file else []
        again = {"respawn": True, "respawn_delay": 2.0, "on_exit": _stay_down_on_bad_input}
        ending = again if respawn else {"on_exit": Shutdown()}
        prefix = None if respawn else tied()
        return [
            self.node(
                spec.program.parent.name if spec.program else "uav_cluster_collect",
                spec.executable,
                enclave_name(spec),
                prefix=prefix,
                exec_name=spec.executable,
                name=spec.name or None,
                parameters=[_as_typed(spec.parameters), *files],
                **({} if spec.executable == "recorder" else ending),
            )
            for spec in specs
        ]

    def node(self, package: str, executable: str, enclave: str, **settings: Any) -> Node:
        namespace = self.text["namespace"]
        # The policy is a testbed's, and allows none of a simulation's topics.
        secure = [] if self._role == "simulation" else enclave_arguments(enclave, namespace)
        return Node(
            package=package,
            executable=executable,
            namespace=namespace or None,
            ros_arguments=secure or None,
            output="screen",
            **settings,
        )

    def rviz(self) -> list[Node]:
        if not self.flag("rviz"):
            return []
        need_package("rviz2", "RViz", "rviz2", instead="rviz:=false")
        with tempfile.NamedTemporaryFile(
            "w", prefix="uav-collect-", suffix=".rviz", delete=False
        ) as file:
            file.write(format_rviz(self.scenario))
        parameters = [
            {"use_sim_time": self.flag("use_sim_time") if "use_sim_time" in self.text else True}
        ]
        return [
            self.node(
                "rviz2",
                "rviz2",
                RVIZ,
                arguments=["-d", file.name],
                parameters=parameters,
                prefix=tied(),
                exec_name="rviz2",
            )
        ]


def describe(
    actions: Callable[[Given], list[Any]], role: str, **defaults: str | None
) -> LaunchDescription:
    """`role` is the machine's, as in package.xml. An argument whose default is None is needed."""
    defaults = defaults | {"namespace": "", "store_dir": "", "params_file": ""}
    defaults |= {"record": "false", "record_dir": ""}
    declared = (
        DeclareLaunchArgument(name, default_value=value, description=ARGUMENTS[name])
        for name, value in defaults.items()
    )

    def start(context: LaunchContext) -> list[Any]:
        return actions(Given(context.launch_configurations, role))

    return LaunchDescription([*declared, OpaqueFunction(function=start)])


def warn(warnings: list[str]) -> None:
    for text in warnings:
        get_logger("uav_cluster_collect").warning(text)


def tied(signal: str = "TERM") -> str | None:
    """Return a prefix for a program that is to end with `ros2 launch`.

    On SIGTERM, launch ends at once, and leaves its children running.
    """
    return f"setpriv --pdeathsig {signal}" if shutil.which("setpriv") else None


def _stay_down_on_bad_input(event: ProcessExited, _: LaunchContext) -> list[Action]:
    """Do not restart a node that has refused its input. The machine's other nodes run on."""
    if event.returncode != BAD_INPUT_STATUS:
        return []
    return [
        LogInfo(msg=f"{event.process_name} has refused its input, and is not started again"),
        EmitEvent(event=ShutdownProcess(process_matcher=matches_action(event.action))),
    ]


def _as_typed(parameters: Parameters) -> dict[str, Any]:
    """launch_ros would parse text as YAML, and take the id `007` for a number."""
    return {
        name: ParameterValue(value, value_type=str) if isinstance(value, str) else value
        for name, value in parameters.items()
    }
