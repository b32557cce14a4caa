"""Every robot in a network namespace of its own, over DDS alone, on a bad network."""

import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.bringup.gazebo import write_gazebo_run
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.mission.link.store import stored_readings
from uav_cluster_collect.model.options import SolveOptions

from namespaces import LOSSY

pytestmark = pytest.mark.dds


HEADS = ["ch1", "ch2", "ch3", "ch4", "ch5"]


@pytest.mark.long
def test_loss_and_a_partition_that_heals(network, tmp_path):
    file, wait_for = graph.write_simulated(load_scenario("paper_5"), tmp_path), network.wait_for

    def start(machine, executable, **parameters):
        common = {"scenario": str(file), "store_dir": str(tmp_path)}
        return network.start(machine, executable, **common, **parameters)

    def held(name):
        path, nodes = tmp_path / f"{name}.sqlite3", network.nodes
        ready = any("storing in" in n.output() for (m, e), n in nodes.items() if name in (m, e))
        return [(r.head_id, r.round, r.member_id) for r in stored_readings(path)] if ready else []

    for machine in ("uav", *HEADS):
        network.join(machine)
    for machine in ("ground", "uav", *HEADS):
        network.run(machine, "nft -f -", LOSSY)
    start("ground", "planner", head_timeout_s=0)
    start("ground", "fusion_center")
    start("uav", "simulator", speedup=3)
    for head in HEADS:
        start(head, "cluster_head", head_ids=head)

    def all_held():
        """Read in the direction that readings move, so that none is missed between two stores."""
        order = ["ch1", "ch3", "ch5", "ch2", "ch4", "uav", "fusion_center"]
        return {reading for name in order for reading in held(name)}

    def every_member_is_heard():
        members = {(head, member) for head, _, member in all_held()}
        return members == {(head, f"m{number}") for head in HEADS for number in (1, 2, 3)}

    # Once ch2 has data of its own, it is cut off from everyone, until the UAV has given up on it.
    # The UAV starts only then, so that ch2 cannot have handed anything over.
    wait_for(lambda: any(head == "ch2" for head, _, _ in held("ch2")))
    network.cut_off("ch2")
    stranded = set(held("ch2"))
    uav = start("uav", "uav", autostart=True, rest_s=0, ready_charge=0.9, collect_timeout_s=4)
    wait_for(lambda: "leaving ch2" in uav.output())
    assert any(head == "ch2" for head, _, _ in stranded)
    assert stranded <= set(held("ch2"))
    network.heal("ch2")

    # In whichever round: a head that misses a round's route senses nothing for it.
    wait_for(every_member_is_heard)
    due = all_held() | stranded
    wait_for(lambda: due <= set(held("fusion_center")))
    assert set(Counter(held("fusion_center")).values()) == {1}
    assert "counter packets 0 " not in network.run("ground", "nft list ruleset")


@pytest.mark.parametrize(
    ("stale", "link_returns"),
    [
        (False, True),
        pytest.param(True, True, marks=pytest.mark.long),
        pytest.param(False, False, marks=pytest.mark.long),
    ],
)
def test_a_uav_node_that_is_stopped_while_its_link_is_down(
    network, stack, tmp_path, stale, link_returns
):
    run = write_gazebo_run(load_scenario("paper_5"), SolveOptions(), tmp_path, rounds=1)
    real_time = {spec.executable: spec.parameters | {"use_sim_time": False} for spec in run.nodes}
    commands = tmp_path / "commands.txt"
    network.join("vehicle")
    program = [*network.prefix("vehicle"), sys.executable, Path(__file__).with_name("hovering.py")]
    with commands.open("w") as out:
        vehicle = stack.enter_context(subprocess.Popen(program, stdout=out))
    stack.callback(vehicle.kill)
    network.start("ground", "planner", **real_time["planner"])
    uav = network.start("ground", "uav", **real_time["uav"])

    def last_command():
        return commands.read_text().split()[-1:]

    network.wait_for(lambda: last_command() == ["move"])
    network.cut_off("vehicle")
    if stale:  # Then the leg is already over, but the vehicle has not heard so.
        network.wait_for(lambda: "gone stale" in uav.output(), 30)
    uav.ask_to_stop()
    network.wait_for(lambda: "stopping the vehicle" in uav.output(), 30)
    assert last_command() == ["move"]
    if link_returns:
        network.heal("vehicle")
        network.wait_for(lambda: last_command() == ["stop"], 30)
    assert uav.wait(30) == 0
    assert ("may still be moving" in uav.output()) != link_returns
