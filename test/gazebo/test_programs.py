"""Finding and installing Gazebo, with shell scripts in the place of the programs."""

import logging
import sys

import pytest

from uav_cluster_collect.gazebo import programs
from uav_cluster_collect.gazebo.install import install_missing
from uav_cluster_collect.model.errors import InputError, RunError

# It is called as: create --yes --prefix FOLDER ...
MANAGER = """
echo "$@" >> "$XDG_CACHE_HOME/calls"
/bin/mkdir -p "$4/bin" "$4/lib/python3/site-packages/gz/transport14"
printf '#!/bin/sh\\necho 8.10.0' > "$4/bin/gz"; /bin/chmod +x "$4/bin/gz"
"""


@pytest.fixture
def program(tmp_path, monkeypatch):
    """Puts a script on a PATH that has nothing else."""
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    for name in ("MAMBA_EXE", "CONDA_EXE", "AMENT_PREFIX_PATH"):
        monkeypatch.delenv(name, raising=False)
    if programs.find_bindings():
        pytest.skip("this Python has Gazebo's bindings")

    def put(name, script):
        (file := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f"#!/bin/sh\n{script}")
        file.chmod(0o755)
        return file

    return put


@pytest.mark.parametrize("manager", ["micromamba", "mamba", "conda"])
def test_it_says_how_large_gazebo_is_and_installs_it_once(program, tmp_path, caplog, manager):
    caplog.set_level(logging.INFO)
    program(manager, MANAGER)
    install_missing()
    install_missing()
    gazebo, bindings = (tmp_path / "calls").read_text().splitlines()
    assert gazebo.endswith("--override-channels --channel conda-forge gz-sim8")
    assert bindings.endswith(f"gz-transport14-python python=3.{sys.version_info.minor}")
    assert "3.1 GB" in caplog.messages[0]
    assert programs.need_gazebo().program == programs.our_gazebo() / "bin" / "gz"


def test_a_users_gazebo_and_bridge_are_used(program, tmp_path, monkeypatch):
    gz, bridge = program("gz", "echo 9.5.0"), program("ros/lib/ros_gz_bridge/parameter_bridge", "")
    monkeypatch.setenv("AMENT_PREFIX_PATH", f"/nowhere:{tmp_path / 'ros'}")
    install_missing()
    assert (programs.need_gazebo().program, programs.find_ros_gz_bridge()) == (gz, bridge)


@pytest.mark.parametrize("script", ["echo 7.9.0", "echo 'Invalid arguments'; exit 255"])
def test_an_older_gazebo_is_none(program, cli, script):
    program("gz", script)
    assert "run `make demo-gazebo`" in cli("demo", "--gazebo").error
    with pytest.raises(InputError, match="needs micromamba, mamba or conda"):
        install_missing()


def test_an_install_that_failed_is_not_used(program):
    program("conda", f"{MANAGER}\necho 'no space left'; exit 1")
    with pytest.raises(RunError, match="no space left"):
        install_missing()
    assert not programs.find_gazebo()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--gui", "--gui is for --gazebo"),
        ("--gazebo --gui", "needs a screen"),
        ("--gazebo --mute ch1", "not for --gazebo"),
        ("--gazebo --gust-mps 1", "not for --gazebo"),
    ],
)
def test_what_does_not_go_with_gazebo_is_refused_by_name(cli, monkeypatch, options, cause):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    assert cause in cli("demo", *options.split()).error
