"""Measure a head's start-up time and memory, beside those of a bare rclpy node."""

import statistics
import sys
import tempfile
import time
from pathlib import Path

from uav_cluster_collect.bringup.processes import Process, private_domain

from measuring import peak_mb_of, row

RUNS = 7
BARE = """
import rclpy
rclpy.init()
node = rclpy.create_node("bare")
node.get_logger().info("up")
rclpy.spin(node)
"""
# A field in latitude and longitude, for which a head has to load pyproj.
FIELD = """
fusion_center: {lat: 47, lon: 8}
heads: [{id: gate, lat: 47.001, lon: 8}, {id: barn, lat: 47.001, lon: 8.001}]
uav: {preset: x500}
keep_out: [[{x: 100, y: -100}, {x: 140, y: -100}, {x: 140, y: -130}]]
"""


def measure(command: list[str], says_when_up: str, folder: Path) -> tuple[float, float]:
    """Return the seconds until the node is up, and its peak memory in MB two seconds later."""
    started_s, process = time.monotonic(), Process("node", command, folder)
    try:
        while says_when_up not in process.output():
            process.check_running()
            time.sleep(0.005)
        up_s = time.monotonic() - started_s
        time.sleep(2)
        return up_s, peak_mb_of(process.pid)
    finally:
        process.ask_to_stop()
        process.wait()


def main() -> None:
    with tempfile.TemporaryDirectory() as name, private_domain(folder := Path(name)):
        (file := folder / "field.yaml").write_text(FIELD)

        def head(scenario: str | Path) -> tuple[list[str], str]:
            module = [sys.executable, "-m", "uav_cluster_collect.nodes.cluster_head"]
            given = ["-p", f"scenario:={scenario}", "-p", "head_ids:=gate"]
            return [*module, "--ros-args", *given], "storing in"

        nodes = {
            "A bare rclpy node": ([sys.executable, "-c", BARE], "]: up"),
            "A head of `orchard`": head("orchard"),
            "A head in latitude and longitude": head(file),
        }
        # In turns, so that a busy moment slows them all alike.
        runs = [[measure(*node, folder) for node in nodes.values()] for _ in range(RUNS)]
    print("| | Start-up (s) | Ratio | Memory (MB) | Ratio |\n|---|---|---|---|---|")
    medians = [
        [statistics.median(figures) for figures in zip(*node, strict=True)]
        for node in zip(*runs, strict=True)
    ]
    bare_s, bare_mb = medians[0]
    for title, (up_s, peak_mb) in zip(nodes, medians, strict=True):
        start = f"{up_s:.2f}", f"{up_s / bare_s:.1f}"
        row(title, *start, f"{peak_mb:.0f}", f"{peak_mb / bare_mb:.1f}")


if __name__ == "__main__":
    main()
