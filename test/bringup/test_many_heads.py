import os

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.bringup.processes import abandoned_ports
from uav_cluster_collect.model.options import SolveOptions


def test_only_a_large_simulation_waits_longer_for_its_heads(tmp_path):
    def timeout_s(heads):
        given = {"rounds": 1, "speedup": 1, "head_count": heads}
        specs = graph.simulation(tmp_path, SolveOptions(), tmp_path, **given)
        return next(s for s in specs if s.executable == "planner").parameters.get("head_timeout_s")

    assert [timeout_s(heads) for heads in (10, 100, 300)] == [None, None, 60]


def test_a_port_that_was_left_half_made_is_found(write, tmp_path):
    old = {"fastrtps_port7003": "", "fastrtps_port7003_el": "", "fastdds_port7000": "whole"}
    for name, content in old.items():
        os.utime(write(name, content), (0, 0))
    write("fastdds_port7001", "")  # It is being made just now.
    assert abandoned_ports(tmp_path) == [tmp_path / "fastrtps_port7003"]
