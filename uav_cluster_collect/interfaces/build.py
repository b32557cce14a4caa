"""Build a package's messages with its own CMakeLists.txt, so that they import unsourced."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable
from pathlib import Path

from uav_cluster_collect.interfaces.cache import ros_prefix
from uav_cluster_collect.model.errors import RunError

# Appended to the generated __init__.py. rosidl opens these libraries by bare name, which works with
# no search path only if they are already loaded.
_PRELOAD = """
import ctypes as _ctypes
import pathlib as _pathlib

for _library in _pathlib.Path(__file__).parents[1].glob("lib*__rosidl_typesupport_*_c.so"):
    _ctypes.CDLL(str(_library))
"""


def build_messages(
    source: Path, target: Path, show: Callable[[str], None] = lambda text: None
) -> None:
    """Make `target`, a folder named after the package, whole or not at all."""
    needs = {
        "g++": shutil.which("c++"),
        "make": shutil.which("make"),
        "python3-dev": Path(sysconfig.get_path("include"), "Python.h").exists(),
    }
    if missing := " ".join(name for name, found in needs.items() if not found):
        raise RunError(f"building the ROS messages needs more: sudo apt-get install {missing}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with (
            tempfile.TemporaryDirectory(prefix="uav-collect-") as work,
            tempfile.TemporaryDirectory(prefix=".draft-", dir=target.parent) as drafts,
        ):
            draft = Path(drafts, target.name)
            _copy_generated(_cmake(source, Path(work), show), draft)
            if not target.exists():  # Or another process has been quicker.
                draft.rename(target)
    except OSError as error:
        raise RunError(f"cannot build the ROS messages into {target}: {error}") from None


def mend_wheels(prefix: Path) -> None:
    """Drop the include paths of the machine that built the wheels; CMake refuses missing ones."""
    for export in prefix.glob("share/*/cmake/*_pyExport.cmake"):
        text = export.read_text()
        export.unlink()  # It may be a link into a folder that is not ours to change.
        export.write_text(re.sub(r'(INCLUDE_DIRECTORIES) "/opt/python/[^"]*"', r'\1 ""', text))


def _cmake(folder: Path, work: Path, show: Callable[[str], None]) -> Path:
    """Build and install under `work`, and return the install prefix."""
    # rosidl cannot take a space in a path, so it sees the source and the wheels through links.
    source, prefix, install, made = (work / name for name in ("source", "ros", "install", "build"))
    source.symlink_to(folder)
    (venv := work / "venv").symlink_to(sys.prefix)
    python = venv / "bin" / Path(sys.executable).name
    paths = [venv / "bin", prefix / "bin", os.environ.get("PATH", os.defpath)]
    env = dict(os.environ, PATH=os.pathsep.join(map(str, paths)))
    env.pop("MAKEFLAGS", None)
    if not env.get("AMENT_PREFIX_PATH") and (wheels := ros_prefix()):
        shutil.copytree(wheels / "share", prefix / "share", copy_function=os.symlink)
        for name in ("bin", "include", "lib", "lib64", "opt"):
            (prefix / name).symlink_to(wheels / name)
        mend_wheels(prefix)
        env["AMENT_PREFIX_PATH"] = str(prefix)
    env["CMAKE_PREFIX_PATH"] = env.get("AMENT_PREFIX_PATH", "")

    settings = {
        "MESSAGES_ONLY": "ON",
        "BUILD_TESTING": "OFF",
        "CMAKE_INSTALL_PREFIX": install,
        "CMAKE_INSTALL_RPATH": "$ORIGIN",
        "PYTHON_EXECUTABLE": python,
        "Python3_EXECUTABLE": python,
    }
    show("configuring")
    for arguments in (
        ["-S", str(source), "-B", str(made), *(f"-D{k}={v}" for k, v in settings.items())],
        ["--build", str(made), "--parallel", str(os.cpu_count() or 1)],
        ["--install", str(made)],
    ):
        _run(["cmake", *arguments], env, show)
    return install


def _run(command: list[str], env: dict[str, str], show: Callable[[str], None]) -> None:
    lines = []
    with subprocess.Popen(
        command, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        for line in process.stdout or ():
            lines.append(line)
            if done := re.match(r"\[ *(\d+%)\]", line):
                show(f"building the ROS messages, {done[1]}")
    if process.returncode:
        raise RunError(f"building the ROS messages has failed:\n{''.join(lines[-40:])}")


def _copy_generated(install: Path, target: Path) -> None:
    messages = next(install.glob(f"**/*-packages/{target.name}/msg"))
    for kind in (messages, *messages.parent.glob("srv")):
        shutil.copytree(kind, target / kind.name)
        with open(target / kind.name / "__init__.py", "a") as init:
            init.write(_PRELOAD)
    for library in [*messages.parent.glob("*.so"), *install.glob("lib/*.so")]:
        shutil.copy(library, target)
