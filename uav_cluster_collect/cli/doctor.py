"""Check the live ROS graph before a flight."""

import argparse

from uav_cluster_collect.model.errors import RunError, check_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--scenario", required=True, metavar="FILE", help="the one that the nodes read")
    add("--namespace", default="", metavar="NAME", help="the one that the nodes run in")
    add("--seconds", type=float, default=6.0, metavar="S", help="how long to listen (default: 6)")


def run(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.cli.common.ros import need_ros
    from uav_cluster_collect.formats.scenario.load import load_scenario
    from uav_cluster_collect.model.pose_source import PoseSource
    from uav_cluster_collect.model.words import count

    check_number("--seconds", arguments.seconds, 0.1, 3600)
    PoseSource(arguments.namespace.strip("/"))  # A namespace is spelt like a topic.
    scenario = load_scenario(arguments.scenario)
    need_ros("doctor")
    from uav_cluster_collect.ros.clients.doctor import Doctor
    from uav_cluster_collect.ros.clients.own_node import own_node

    with own_node("doctor", arguments.namespace.strip("/")) as (node, executor):
        findings = Doctor(node, scenario).examine(executor, arguments.seconds)
    width = max(len(finding.subject) for finding in findings)
    for finding in findings:
        verdict = "FAULT" if finding.fix else "ok"
        print(f"{verdict:<7}{finding.subject:<{width}}  {', '.join(finding.facts)}")
        if finding.fix:
            print(f"{'':<7}fix: {finding.fix}")
    if faults := sum(bool(finding.fix) for finding in findings):
        raise RunError(f"not ready: {count(faults, 'fault')}")
    print("Ready.")
