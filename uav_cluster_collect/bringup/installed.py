"""What is missing on this machine, and how to get it. No ROS import."""

import importlib.util
import os
from pathlib import Path

from uav_cluster_collect.model.errors import InputError

# The libraries that each role cannot start without, and that a smaller role's install lacks.
_TO_FLY = "scipy", "shapely", "visualization_msgs"
_TO_PLAN = *_TO_FLY, "networkx"
LIBRARIES = {"head": (), "uav": _TO_FLY, "ground_station": _TO_PLAN, "simulation": _TO_PLAN}

GEOID = "egm96-5"
GEOID_FOLDERS = "/usr/share/GeographicLib/geoids", "/usr/local/share/GeographicLib/geoids"


def install_line(role: str) -> str:
    return f"UAV_COLLECT_ROLE={role} rosdep install --from-paths src --ignore-src"


def apt_line(package: str) -> str:
    return f"sudo apt install ros-$ROS_DISTRO-{package.replace('_', '-')}"


def has_module(name: str) -> bool:
    spec = importlib.util.find_spec(name)
    return bool(spec and spec.origin)  # A mere folder of that name has no origin.


def has_package(name: str) -> bool:
    """Whether the sourced ROS install has this package."""
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    index = "share/ament_index/resource_index/packages"
    return any(Path(prefix, index, name).exists() for prefix in prefixes)


def need_package(package: str, what: str, debian: str, *, instead: str = "") -> None:
    """Refuse early. `ros2 launch` would fail after starting other nodes, and leave them running."""
    if not has_package(package):
        otherwise = f"; or launch with {instead}" if instead else ""
        raise InputError(f"{what} is not installed: {apt_line(debian)}{otherwise}")


def need_libraries(role: str, what: str = "this launch file") -> None:
    """Refuse early. A node that lacks a library would crash, and be started again for ever."""
    if missing := [name for name in LIBRARIES[role] if not has_module(name)]:
        raise InputError(f"{what} needs {', '.join(missing)}: {install_line(role)}")


def tf_warnings() -> list[str]:
    if has_module("tf2_msgs"):
        return []
    return [f"tf2_msgs is not installed, so the planner publishes no /tf: {apt_line('tf2_msgs')}"]


def mavros_warnings() -> list[str]:
    """Return what MAVROS lacks here. These only warn, since it may run on another machine."""
    get_geoid = f"sudo geographiclib-get-geoids {GEOID}"
    if not has_package("mavros"):
        return [
            "MAVROS is not installed here, only its messages. Unless it runs on another machine: "
            f"{apt_line('mavros')} geographiclib-tools && {get_geoid}"
        ]
    if not any(Path(folder, f"{GEOID}.pgm").is_file() for folder in _geoid_folders()):
        return [f"MAVROS aborts without its geoid data, which is missing here: {get_geoid}"]
    return []


def _geoid_folders() -> tuple[str, ...]:
    """Return the folders in which GeographicLib looks for geoids."""
    if folder := os.environ.get("GEOGRAPHICLIB_GEOID_PATH"):
        return (folder,)
    if data := os.environ.get("GEOGRAPHICLIB_DATA"):
        return (f"{data}/geoids",)
    return GEOID_FOLDERS
