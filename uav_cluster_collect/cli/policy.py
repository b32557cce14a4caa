"""Print the SROS2 policy for a scenario's testbed."""

import argparse

from uav_cluster_collect.model.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="the scenario that the nodes read")
    add("--namespace", default="", metavar="NAME", help="the one that the nodes run in")
    add("--vehicle", default="px4", help="as for uav.launch.py (default: px4)")
    add("--mavros-namespace", default="/mavros", metavar="NAME", help="default: /mavros")


def run(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.bringup import graph
    from uav_cluster_collect.bringup.security.access import access_by_enclave
    from uav_cluster_collect.bringup.security.policy import format_policy
    from uav_cluster_collect.formats.scenario.load import load_scenario
    from uav_cluster_collect.model.pose_source import PoseSource

    namespace, mavros = arguments.namespace.strip("/"), arguments.mavros_namespace.rstrip("/")
    if not mavros:
        raise InputError("MAVROS needs a namespace of its own, or it would be allowed every topic")
    for name in (namespace, mavros):
        PoseSource(name)  # A namespace is spelt like a topic.
    scenario = load_scenario(arguments.file)
    specs = graph.testbed(scenario, arguments.vehicle, mavros)
    print(format_policy(access_by_enclave(scenario, specs), namespace), end="")
