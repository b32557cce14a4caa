"""Check the live ROS graph before a flight."""

import argparse

from uav_cluster_collect.model.errors import RunError, check_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    about = "the scenario file that the running nodes were started with"
    add("--scenario", required=True, metavar="FILE", help=about)
    about = "the ROS namespace that the nodes run in (default: none)"
    add("--namespace", default="", metavar="NAME", help=about)
    about = "how many seconds to listen to the topics before judging them (default: 6)"
    add("--seconds", type=float, default=6.0, metavar="S", help=about)


def run(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.cli.common.ros import need_ros
    from uav_cluster_collect.formats.scenario.load import load_scenario
    from uav_cluster_collect.model.pose_source import check_ros_name
    from uav_cluster_collect.model.words import count

    check_number("--seconds", arguments.seconds, 0.1, 3600)
    namespace = arguments.namespace.strip("/")
    check_ros_name(namespace)
    scenario = load_scenario(arguments.scenario)
    need_ros("doctor")
    from uav_cluster_collect.ros.clients.doctor import Doctor
    from uav_cluster_collect.ros.clients.own_node import own_node

    with own_node("doctor", namespace) as (node, executor):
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
