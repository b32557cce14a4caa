"""Text that ROS takes for a number or a flag, as ROS's own parser reads it."""

import sys

import pytest
import rclpy
import yaml
from rclpy.context import Context
from rclpy.signals import SignalHandlerOptions

from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.ros.parameters import ParameterNode

NUMBERS = ["8", "010", "08", "0x10", "1e3", "1.50", "+5", "-0", "nan", "007"]


@pytest.fixture
def node_with(ros, stack, monkeypatch):
    def make(*arguments):
        monkeypatch.setattr(sys, "argv", ["node", "--ros-args", *map(str, arguments)])
        context = Context()
        rclpy.init(context=context, signal_handler_options=SignalHandlerOptions.NO)
        stack.callback(context.try_shutdown)
        node = ParameterNode("ours", context=context)
        stack.callback(node.destroy_node)
        return node

    return make


def test_text_stays_as_it_was_typed(node_with):
    node = node_with(*(word for n, text in enumerate(NUMBERS) for word in ("-p", f"p{n}:={text}")))
    assert [node.text_parameter(f"p{n}", "", "") for n in range(len(NUMBERS))] == NUMBERS
    assert node.get_parameter("p1").value == "010"  # As the doctor asks for it.


def test_names_stay_as_they_were_typed(node_with):
    typed = {
        "010": ["010"],
        "'010'": ["010"],
        "yes": ["yes"],
        "[010, 8]": ["010", "8"],
        "[1.50, 1e3]": ["1.50", "1e3"],
        "[y, NO]": ["y", "NO"],
        "[a, '010']": ["a", "010"],
        "''": [],
    }
    node = node_with(*(w for n, text in enumerate(typed) for w in ("-p", f"ours:p{n}:={text}")))
    assert [node.names_parameter(f"p{n}", "") for n in range(len(typed))] == list(typed.values())


def test_a_file_as_launch_writes_it(node_with, write):
    """PyYAML leaves out the quotes of some texts that ROS takes for numbers and flags."""
    given = {f"p{n}": text for n, text in enumerate([*NUMBERS, "y", "n"])}
    file = write("a.yaml", yaml.dump({"/**": {"ros__parameters": given}}))
    node = node_with("--params-file", file)
    assert {name: node.names_parameter(name, "")[0] for name in given} == given


def test_what_cannot_be_told_asks_for_quotes(node_with, write):
    text = "ours: {ros__parameters: {id: 010}}\nother: {ros__parameters: {id: 8}}"
    node = node_with("--params-file", write("a.yaml", text), "-p", "flag:=no", "-p", "list:=[a]")
    for name in ("id", "flag", "list"):
        with pytest.raises(InputError, match=f"{name} must be text, .* put it in quotes"):
            node.text_parameter(name, "", "")


def test_head_010_is_not_head_8(ros, write):
    text = "fusion_center: {x: 0, y: 0}\nheads: [{id: 010}, {id: 8}]\nuav: {range_m: 9}"
    command = [sys.executable, "-m", "uav_cluster_collect.nodes.cluster_head", "--ros-args"]
    command += ["-p", f"scenario:={write('a.yaml', text)}", "-p", "head_ids:=010"]
    ros.start_program("head", command, {})
    ros.wait_for(lambda: ros.node.count_subscribers("head_010/inbox"))
    assert not ros.node.count_subscribers("head_8/inbox")
