"""The whole mission in Gazebo, Harmonic or later."""

from launch import Action, LaunchDescription
from launch.actions import ExecuteProcess, LogInfo, SetEnvironmentVariable, Shutdown

from uav_cluster_collect.bringup.launching import Given, describe, tied
from uav_cluster_collect.gazebo.programs import loopback_only, need_gazebo


def actions(given: Given) -> list[Action]:
    # Only now is it known that its libraries are installed.
    from uav_cluster_collect.bringup.gazebo import write_gazebo_run

    gazebo, network = need_gazebo(), loopback_only()
    run = write_gazebo_run(
        given.scenario,
        given.options(),
        given.scratch_folder(),
        int(given.number("rounds")),
        gui=given.flag("gui"),
        speedup=given.number("speedup"),
    )
    simulators = (
        ExecuteProcess(
            cmd=command,
            name=name,
            # A window that is still opening heeds no gentler signal, and has nothing to save.
            prefix=tied("KILL"),
            sigterm_timeout="3",
            sigkill_timeout="1",
            additional_env=gazebo.environment(),
            output="screen",
            on_exit=Shutdown(),
        )
        for name, command in run.commands(gazebo).items()
    )
    return [
        *(SetEnvironmentVariable(name, value) for name, value in network.items()),
        LogInfo(msg=f"Gazebo is on loopback, with GZ_PARTITION={network['GZ_PARTITION']}"),
        *given.rviz(),
        *simulators,
        *given.nodes([*run.nodes, run.bridge_node()]),
    ]


def generate_launch_description() -> LaunchDescription:
    return describe(
        actions,
        "simulation",
        scenario="paper_10",
        solver="auto",
        gui="true",
        rviz="false",
        rounds="1",
        speedup="1",
    )
