import subprocess
import sys
from functools import partial
from pathlib import Path
from unittest.mock import patch

import pytest

from uav_cluster_collect.cli.common.ros import need_ros
from uav_cluster_collect.formats.bags.folder import need_rosbags
from uav_cluster_collect.model.errors import InputError, RunError


@pytest.mark.parametrize("folder_of_its_name", [False, True])
@pytest.mark.parametrize(
    ("library", "need", "advice"),
    [
        ("rosbags", need_rosbags, "pip install rosbags"),
        ("rclpy", partial(need_ros, "the demo"), r"\[ros\] extra"),
    ],
)
def test_it_says_what_to_install(tmp_path, library, need, advice, folder_of_its_name):
    if folder_of_its_name:
        (tmp_path / library).mkdir()
    with patch.dict(sys.modules), patch.object(sys, "path", [str(tmp_path)]):
        for name in [name for name in sys.modules if name.partition(".")[0] == library]:
            del sys.modules[name]
        with pytest.raises((InputError, RunError), match=advice):
            need()


def test_setup_takes_no_folder_for_the_sourced_rclpy(tmp_path):
    (tmp_path / "rclpy").mkdir()
    tools = Path(__file__).parents[1] / "tools"
    done = subprocess.run(
        [sys.executable, "-BS", "-c", "import setup_env; setup_env.sourced_ros()"],
        env={"AMENT_PREFIX_PATH": str(tmp_path), "PYTHONPATH": f"{tmp_path}:{tools}"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert "cannot import its rclpy" in done.stderr
