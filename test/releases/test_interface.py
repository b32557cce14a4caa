"""A program that was written against any release keeps working."""

import time

import pytest

from releases import interface
from releases.interface import RELEASES, released
from support import ROOT


def broken(promised, today):
    return sorted(promised - today)


def test_commands_flags_and_the_python_api():
    assert broken(released("uav-collect", "python"), interface.command_and_api_facts()) == []


def test_launch_arguments():
    assert broken(released("launch"), interface.launch_facts(ROOT)) == []


def test_each_messages_exact_fields():
    assert broken(released("message"), interface.message_facts(ROOT)) == []


def test_a_field_that_is_added_to_a_message_is_a_break(tmp_path):
    (tmp_path / "msg").mkdir()
    for file in ROOT.glob("msg/*.msg"):
        more = "uint8 NEW=7\n" if file.stem != "Receipt" else "uint8 new\n"
        (tmp_path / "msg" / file.name).write_text(file.read_text() + more)
    (fact,) = broken(released("message"), interface.message_facts(tmp_path))
    assert fact.startswith("message Receipt: is exactly")


@pytest.mark.dds
def test_json_keys_and_exit_statuses():
    pytest.importorskip("rosbags")
    today = interface.output_facts(RELEASES[0] / "bags" / "orchard")
    assert broken(released("json", "status"), today) == []


def test_the_nodes_parameters_topics_and_services(ros, tmp_path):
    from releases.live_nodes import LiveNodes

    nodes = LiveNodes(ros, tmp_path)
    promised = {fact for fact in released("node") if fact.split()[1][:-1] not in nodes.left_out}
    today, deadline_s = nodes.parameter_facts(), time.monotonic() + 30
    ros.wait_for(lambda: promised <= today | nodes.graph_facts() or time.monotonic() > deadline_s)
    assert broken(promised, today | nodes.graph_facts()) == []
