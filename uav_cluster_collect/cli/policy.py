"""Print the SROS2 security policy that says which topics each robot may use."""

import argparse

from uav_cluster_collect.model.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="the scenario file that the nodes are started with")
    about = "the ROS namespace that the nodes run in (default: none)"
    add("--namespace", default="", metavar="NAME", help=about)
    about = (
        "how the UAV is commanded, as in uav.launch.py: px4, ardupilot, setpoint or twist "
        "(default: px4)"
    )
    add("--vehicle", default="px4", help=about)
    about = "the ROS namespace that MAVROS runs in (default: /mavros)"
    add("--mavros-namespace", default="/mavros", metavar="NAME", help=about)


def run(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.bringup import graph
    from uav_cluster_collect.bringup.security.access import access_by_enclave
    from uav_cluster_collect.bringup.security.policy import format_policy
    from uav_cluster_collect.formats.scenario.load import load_scenario
    from uav_cluster_collect.model.pose_source import check_ros_name

    namespace, mavros = arguments.namespace.strip("/"), arguments.mavros_namespace.rstrip("/")
    if not mavros:
        raise InputError("MAVROS needs a namespace of its own, or it would be allowed every topic")
    for name in (namespace, mavros):
        check_ros_name(name)
    scenario = load_scenario(arguments.file)
    specs = graph.testbed(scenario, arguments.vehicle, mavros)
    print(format_policy(access_by_enclave(scenario, specs), namespace), end="")
