"""Finding Gazebo and its Python bindings, and the environment that they run in."""

import importlib
import os
import re
import shutil
import subprocess
import sys
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from uav_cluster_collect.formats.bundled import cache_home
from uav_cluster_collect.model.errors import InputError

OLDEST_VERSION = 8  # Harmonic.
# Each release of gz-transport goes with one of gz-msgs. Any of them talks to any server.
BINDINGS = {"transport": "msgs", "transport14": "msgs11", "transport13": "msgs10"}
COMPLETE = ".complete"  # In a folder of ours, once its install has come to its end.
HOW_TO_GET = "run `make demo-gazebo` in this package's source, or install ros-$ROS_DISTRO-ros-gz"


def our_gazebo() -> Path:
    return cache_home() / "gazebo"


def our_bindings() -> Path:
    return cache_home() / f"gazebo-python{sys.version_info.major}.{sys.version_info.minor}"


class Gazebo(NamedTuple):
    program: Path

    def environment(self) -> dict[str, str]:
        """Return the variables that a conda install needs, as its activation would set them."""
        prefix = self.program.parents[1]
        if not (prefix / "conda-meta").is_dir():
            return {}
        return {
            "PATH": os.pathsep.join([str(self.program.parent), os.environ.get("PATH", "")]),
            "LD_LIBRARY_PATH": "",  # ROS has other builds of the same libraries.
            "GZ_CONFIG_PATH": str(prefix / "share" / "gz"),
            "OGRE2_RESOURCE_PATH": str(prefix / "lib" / "OGRE-Next"),
        }

    def version(self) -> int:
        """Return 0 for a `gz` with no simulator, or Gazebo Classic's."""
        try:
            said = subprocess.run(
                [self.program, "sim", "--versions"],
                capture_output=True,
                text=True,
                env=os.environ | self.environment(),
                timeout=60,
            ).stdout
        except (OSError, subprocess.TimeoutExpired):
            return 0
        return int(found[1]) if (found := re.match(r"(\d+)\.\d", said)) else 0


def find_gazebo() -> Gazebo | None:
    """The user's own comes before the one that we have installed."""
    programs = [Path(found).resolve()] if (found := shutil.which("gz")) else []
    if (our_gazebo() / COMPLETE).exists():
        programs.append(our_gazebo() / "bin" / "gz")
    return next((gz for gz in map(Gazebo, programs) if gz.version() >= OLDEST_VERSION), None)


def need_gazebo() -> Gazebo:
    if not (gazebo := find_gazebo()):
        raise InputError(f"Gazebo Harmonic or later is not installed: {HOW_TO_GET}")
    return gazebo


def find_ros_gz_bridge() -> Path | None:
    """Return its program, from the sourced ROS install."""
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    programs = (Path(prefix, "lib", "ros_gz_bridge", "parameter_bridge") for prefix in prefixes)
    return next((program for program in programs if program.is_file()), None)


def find_bindings() -> tuple[str, str] | None:
    """Return a folder that has gz-transport's bindings, and their name. It imports nothing."""
    folders = list(sys.path)
    if (our_bindings() / COMPLETE).exists():
        folders += map(str, our_bindings().glob("lib/python*/site-packages"))
    for folder in folders:
        for name in BINDINGS:
            if PathFinder.find_spec(name, [str(Path(folder, "gz"))]):
                return folder, name
    return None


class Bindings:
    """gz-transport's Python modules.

    Make this before rclpy is imported, whose older C++ library would otherwise be the one used.
    """

    def __init__(self) -> None:
        if not (found := find_bindings()):
            raise InputError(f"gz-transport's Python bindings are not installed: {HOW_TO_GET}")
        folder, name = found
        if folder not in sys.path:
            sys.path.append(folder)
        self.transport: ModuleType = importlib.import_module(f"gz.{name}")
        self._messages = BINDINGS[name]

    def message(self, name: str) -> type:
        """Return the class of a Gazebo message, by a name such as BatteryState."""
        file = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).lower()
        return getattr(importlib.import_module(f"gz.{self._messages}.{file}_pb2"), name)


def loopback_only() -> dict[str, str]:
    """Return the variables that keep one run's Gazebo to itself, and to this machine."""
    partition = os.environ.get("GZ_PARTITION") or f"uav_collect_{os.getpid()}"
    return {"GZ_IP": "127.0.0.1", "GZ_RELAY": "", "GZ_PARTITION": partition}
