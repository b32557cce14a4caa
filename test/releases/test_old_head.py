"""A head that runs the first release's own code, among today's nodes."""

import subprocess
import sys
import tarfile

import pytest
from uav_cluster_collect.msg import HeadStatus, Reading, UavStatus

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.ros import qos

from support import ROOT

FIRST_RELEASE = "ba20097"
RUN_IT = """
import runpy, sys
sys.path.insert(0, sys.argv.pop(1))
import uav_cluster_collect
assert uav_cluster_collect.__file__.startswith(sys.path[0])
runpy.run_module("uav_cluster_collect.nodes.cluster_head", run_name="__main__")
"""


@pytest.mark.long
def test_it_relays_is_visited_and_is_never_taken_for_dead(ros, tmp_path):
    archive = tmp_path / "old.tar"
    export = ["git", "-C", ROOT, "archive", "-o", archive, FIRST_RELEASE, "uav_cluster_collect"]
    if subprocess.run(export, capture_output=True, check=False).returncode:
        pytest.skip("needs the git history")
    with tarfile.open(archive) as files:
        files.extractall(tmp_path / "old")
    file = graph.write_simulated(load_scenario("paper_10", range_m=10), tmp_path)
    common = {"scenario": str(file), "store_dir": str(tmp_path)}
    old, new = [f"ch{n}" for n in range(1, 11, 2)], [f"ch{n}" for n in range(2, 11, 2)]

    words = [f"{name}:={value}" for name, value in (common | {"head_ids": old}).items()]
    arguments = ["--ros-args", *(word for each in words for word in ("-p", each))]
    ros.start_program("old", [sys.executable, "-c", RUN_IT, tmp_path / "old", *arguments], {})
    ros.start("cluster_head", head_ids=new, **common)
    planner = ros.start("planner", head_timeout_s=6, **common)
    ros.start("fusion_center", **common)
    ros.start("simulator", scenario=str(file), speedup=2)
    ros.start("uav", autostart=True, rounds=2, ready_charge=1.0, **common)
    readings = ros.collect(Reading, "fusion_center/readings", qos.RESULTS)
    uav = ros.collect(UavStatus, "uav/status", qos.LATCHED)
    heads = {name: ros.collect(HeadStatus, f"{name}/status", qos.LATCHED) for name in old + new}

    ros.wait_for(lambda: len(readings) == 2 * 30 and uav[-1].phase == UavStatus.FINISHED, 150)
    ros.wait_for(lambda: all(heads[name][-1].has_route for name in new))
    assert not any(status.state == HeadStatus.SILENT for name in old for status in heads[name])
    assert "does not hear" not in planner.output()
