"""The package builds in an ordinary workspace, and its nodes run from there."""

import os
import subprocess
import sys
from pathlib import Path

from uav_cluster_collect.bringup.processes import private_domain

from releases import live_nodes
from support import ROOT

NODES = sorted({executable for executable, _ in live_nodes.NODES.values()})


def test_colcon_builds_and_installs_every_node(tmp_path):
    # rosidl cannot take a space in a path, so it sees the checkout and the venv through links.
    (tmp_path / "src").mkdir()
    (tmp_path / "src" / "uav_cluster_collect").symlink_to(ROOT)
    (venv := tmp_path / "venv").symlink_to(sys.prefix)
    ros = os.environ.get("AMENT_PREFIX_PATH") or str(venv)
    env = os.environ | {
        "PATH": f"{venv / 'bin'}{os.pathsep}{os.environ['PATH']}",
        "AMENT_PREFIX_PATH": ros,
        "CMAKE_PREFIX_PATH": ros,
        "MAKEFLAGS": f"-j{os.cpu_count()}",
    }

    def shell(script):
        with private_domain(tmp_path):
            private = {name: value for name, value in os.environ.items() if name.startswith("ROS_")}
            options = {"cwd": tmp_path, "env": env | private, "text": True, "timeout": 900}
            return subprocess.run(["bash", "-c", script], capture_output=True, **options)

    build = shell("python -m colcon build --base-paths src")
    assert build.returncode == 0, build.stdout + build.stderr

    prefix = tmp_path / "install" / "uav_cluster_collect"
    executables = prefix / "lib" / "uav_cluster_collect"  # Where `ros2 run` looks.
    assert sorted(path.name for path in executables.iterdir()) == sorted(
        [*NODES, "gazebo_bridge", "gazebo_scene"]
    )
    assert (prefix / "share/uav_cluster_collect/launch/sim.launch.py").exists()

    sourced = "source install/setup.bash && "
    code = "from uav_cluster_collect.formats.bundled import share_folder as f; print(f())"
    assert Path(shell(f"{sourced}python -c '{code}'").stdout.strip()).is_relative_to(prefix)
    assert shell(f"{sourced}uav-collect replay {ROOT}/test/bags/plain --check").returncode == 0
    assert shell(f"{sourced}uav-collect view {ROOT}/test/bags/plain").returncode == 0
    assert (next(prefix.glob("**/view/static")) / "page.html").exists()
    for node in NODES:
        started = shell(f"{sourced}{executables / node}")
        assert (started.returncode, "scenario is not set" in started.stderr) == (2, True)
