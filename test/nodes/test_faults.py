"""The whole graph over real DDS, with nodes that are killed, and with a user's own sensor."""

import subprocess
import sys
from collections import Counter

from uav_cluster_collect.msg import Reading, UavStatus

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.mission.link.store import stored_readings
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.ros import qos

from support import ROOT


def start_all(ros, folder, scenario, speedup, **changes):
    file = graph.write_simulated(load_scenario(scenario), folder)
    specs = graph.simulation(
        file, SolveOptions(), folder, rounds=0, speedup=speedup, faults={"radio_loss": 0.1}
    )
    parameters = {
        spec.executable: spec.parameters | changes.get(spec.executable, {}) for spec in specs
    }
    return parameters, {name: ros.start(name, **values) for name, values in parameters.items()}


def test_a_head_the_planner_and_the_fusion_center_are_killed_in_mid_mission(ros, tmp_path):
    others = {"head_ids": ["ch1", "ch3", "ch4", "ch5"]}
    parameters, nodes = start_all(ros, tmp_path, "paper_5", 2, cluster_head=others)
    parameters["ch2"] = parameters["cluster_head"] | {"head_ids": "ch2"}
    nodes["ch2"] = ros.start("cluster_head", **parameters["ch2"])
    statuses = ros.collect(UavStatus, "uav/status", qos.LATCHED)
    published = ros.collect(Reading, "fusion_center/readings", qos.RESULTS)

    def held(name):
        path = tmp_path / f"{name}.sqlite3"
        return (
            [(r.head_id, r.round, r.member_id) for r in stored_readings(path)]
            if path.exists()
            else []
        )

    ros.wait_for(lambda: statuses and statuses[-1].phase >= UavStatus.TAKING_OFF and published)
    ros.wait_for(lambda: held("ch2") or statuses[-1].collected)
    first_id = statuses[-1].plan_id
    for name in ("ch2", "planner", "fusion_center"):
        nodes[name].kill()
        ros.start("cluster_head" if name == "ch2" else name, **parameters[name])

    due = {(f"ch{head}", 1, f"m{member}") for head in range(1, 6) for member in (1, 2, 3)}
    ros.wait_for(
        lambda: due <= set(held("fusion_center")) and statuses[-1].newest_plan_id > first_id, 120
    )
    assert set(Counter(held("fusion_center")).values()) == {1}
    assert set(Counter((r.head_id, r.id) for r in published).values()) == {1}


def test_the_operators_services_and_the_example_sensor(ros, tmp_path):
    start_all(ros, tmp_path, "paper_5", 3, uav={"autostart": False})
    statuses = ros.collect(UavStatus, "uav/status", qos.LATCHED)
    with subprocess.Popen([sys.executable, ROOT / "examples" / "sensor_node.py"]) as sensor:
        try:
            ros.wait_for(lambda: sensor.poll() == 0 and statuses and statuses[-1].newest_plan_id)
        finally:
            sensor.kill()
    assert statuses[-1].phase == UavStatus.READY
    assert ros.call("uav/pause").message == "the UAV is ready"

    ros.wait_for(lambda: ros.call("uav/start").success)
    ros.wait_for(lambda: statuses[-1].phase != UavStatus.READY)
    assert all(ros.call(f"uav/{command}").success for command in ("pause", "resume", "return_home"))
    ros.wait_for(lambda: statuses[-1].phase >= UavStatus.CHARGING or statuses[-1].round == 2)
    assert statuses[-1].reason == "it was told to"

    store = tmp_path / "fusion_center.sqlite3"
    due = [f"thermometer-{number}" for number in range(10)]
    ros.wait_for(
        lambda: sorted(r.id for r in stored_readings(store) if r.member_id == "thermometer") == due
    )


def test_two_nodes_do_not_share_a_store(ros):
    first = ros.start("fusion_center", scenario="paper_5")
    ros.wait_for(lambda: "storing in" in first.output())
    second = ros.start("fusion_center", scenario="paper_5")
    assert second.wait(60) == 2
    assert "is in use by another node" in second.output()
