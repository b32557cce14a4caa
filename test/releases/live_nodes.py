"""The facts about each node, asked over DDS: its parameters, its topics and its services."""

import importlib.util
import os
import sys
from pathlib import Path

from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters
from rclpy.node import NodeNameNonExistentError
from rclpy.parameter import parameter_value_to_python

FIELD = """
origin: {lat: 47, lon: 8}
fusion_center: {x: 0, y: 0}
heads: [{id: ch1, x: 3, y: 4}]
uav: {range_m: 20}
"""
# Each runs in the namespace that it is listed by, with the parameters that change its topics.
NODES = {
    "cluster_head": ("cluster_head", {}),
    "cluster_head_simulated": ("cluster_head", {"simulated_radio": True}),
    "field": ("field", {}),
    "field_drivers": ("field", {"drivers": True}),
    "fusion_center": ("fusion_center", {}),
    "planner": ("planner", {}),
    "planner_repeatable": ("planner", {"repeatable": True}),
    "recorder": ("recorder", {"record_dir": "bag"}),
    "simulator": ("simulator", {}),
    "uav": ("uav", {}),
    "uav_px4": ("uav", {"vehicle": "px4"}),
    "uav_twist": ("uav", {"vehicle": "twist"}),
}
# What rclpy gives every node, and which differs between ROS releases.
NOT_OURS = ("rcl_interfaces/", "type_description_interfaces/", "start_type_description_service")


class LiveNodes:
    """Starts every node. Without MAVROS's types, the one that needs them is `left_out`."""

    def __init__(self, ros, folder):
        self._ros, self._folder = ros, folder
        if (built := Path(sys.prefix, "test_types")).exists():
            paths = filter(None, [os.environ.get("PYTHONPATH"), str(built)])
            os.environ["PYTHONPATH"] = os.pathsep.join(paths)  # `ros` puts the environment back.
        has_mavros = built.exists() or importlib.util.find_spec("mavros_msgs")
        self.left_out = [] if has_mavros else ["uav_px4"]
        self._nodes = {label: node for label, node in NODES.items() if label not in self.left_out}
        (folder / "field.yaml").write_text(FIELD)
        for label, (executable, given) in self._nodes.items():
            if "record_dir" in given:
                given = {"record_dir": str(folder / "bag")}
            ros.start(executable, label, scenario=str(folder / "field.yaml"), **given)

    def parameter_facts(self):
        return {fact for label in self._nodes for fact in self._parameters(label)}

    def graph_facts(self):
        """Return as much as DDS has discovered so far."""
        try:
            return {fact for label in self._nodes for fact in self._graph(label)}
        except NodeNameNonExistentError:
            return set()

    def _parameters(self, label):
        executable, given = self._nodes[label]
        under = f"/{label}/{executable}"
        listed = self._ros.ask(ListParameters, f"{under}/list_parameters").result.names
        names = [name for name in listed if name not in NOT_OURS]
        values = self._ros.ask(GetParameters, f"{under}/get_parameters", names=names).values
        about = self._ros.ask(DescribeParameters, f"{under}/describe_parameters", names=names)
        for name, value, descriptor in zip(names, values, about.descriptors, strict=True):
            yield f"node {label}: has the parameter {name}"
            if name not in ("scenario", *given):
                default = self._portable(repr(parameter_value_to_python(value)))
                yield f"node {label}: {name} is by default {default}"
            for span in (*descriptor.floating_point_range, *descriptor.integer_range):
                yield f"node {label}: {name} goes from {span.from_value:g} to {span.to_value:g}"

    def _portable(self, text):
        text = text.replace(str(self._folder), "$ROS_HOME")
        return text.replace(f"domain_{os.environ['ROS_DOMAIN_ID']}", "domain_$ROS_DOMAIN_ID")

    def _graph(self, label):
        node, who = self._ros.node, (self._nodes[label][0], f"/{label}")
        for name, (kind,) in node.get_service_names_and_types_by_node(*who):
            if not kind.startswith(NOT_OURS):
                yield f"node {label}: serves {name.removeprefix(f'/{label}/')}, {kind}"
        publishing = node.get_publisher_names_and_types_by_node, node.get_publishers_info_by_topic
        hearing = node.get_subscriber_names_and_types_by_node, node.get_subscriptions_info_by_topic
        for verb, (topics_of, ends_of) in (("publishes", publishing), ("hears", hearing)):
            for name, _ in topics_of(*who):
                for end in ends_of(name):
                    if end.node_namespace == who[1] and not end.topic_type.startswith(NOT_OURS):
                        qos = end.qos_profile
                        yield (
                            f"node {label}: {verb} {name.removeprefix(f'/{label}/')}, "
                            f"{end.topic_type}, {qos.reliability.name}, {qos.durability.name}"
                        )
