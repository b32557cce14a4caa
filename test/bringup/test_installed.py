import sys

import pytest

from uav_cluster_collect.bringup import installed
from uav_cluster_collect.model.errors import InputError


@pytest.fixture
def index(tmp_path, monkeypatch):
    """The list of packages of a ROS install that has none yet."""
    monkeypatch.setenv("AMENT_PREFIX_PATH", f"{tmp_path / 'overlay'}:{tmp_path}")
    (folder := tmp_path / "share/ament_index/resource_index/packages").mkdir(parents=True)
    return folder


def test_a_missing_package_is_refused_with_its_install_line(index):
    with pytest.raises(InputError, match=r"RViz is not installed: .*ros-\$ROS_DISTRO-rviz2"):
        installed.need_package("rviz2", "RViz", "rviz2")
    with pytest.raises(InputError, match="rviz2; or launch with rviz:=false"):
        installed.need_package("rviz2", "RViz", "rviz2", instead="rviz:=false")
    (index / "rviz2").touch()
    installed.need_package("rviz2", "RViz", "rviz2")


@pytest.mark.parametrize(
    ("variable", "folder"), [("GEOGRAPHICLIB_DATA", ""), ("GEOGRAPHICLIB_GEOID_PATH", "geoids")]
)
def test_mavros_and_then_its_geoid_are_asked_for(index, tmp_path, monkeypatch, variable, folder):
    monkeypatch.delenv("GEOGRAPHICLIB_GEOID_PATH", raising=False)
    monkeypatch.setenv(variable, str(tmp_path / folder))
    (index / "mavros_msgs").touch()
    (warning,) = installed.mavros_warnings()
    assert "another machine: sudo apt install ros-$ROS_DISTRO-mavros " in warning

    (index / "mavros").touch()
    (warning,) = installed.mavros_warnings()
    assert warning.endswith("missing here: sudo geographiclib-get-geoids egm96-5")

    (tmp_path / "geoids").mkdir()
    (tmp_path / "geoids" / "egm96-5.pgm").touch()
    assert installed.mavros_warnings() == []


def test_missing_tf_is_told(monkeypatch):
    monkeypatch.setitem(sys.modules, "tf2_msgs", None)
    (warning,) = installed.tf_warnings()
    assert warning.endswith("sudo apt install ros-$ROS_DISTRO-tf2-msgs")
