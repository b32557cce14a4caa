"""Build msg/ with the package's own CMakeLists.txt, into the running Python's site-packages.

The result is self-contained, so that `uav_cluster_collect.msg` imports with no overlay sourced.
"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# rosidl opens these by bare name, which finds a library that is already loaded.
PRELOAD = """
import ctypes as _ctypes
import pathlib as _pathlib

for _library in _pathlib.Path(__file__).parents[1].glob("lib*__rosidl_typesupport_*_c.so"):
    _ctypes.CDLL(str(_library))
"""


def repair_wheels(prefix: Path) -> None:
    """Drop the include paths of the machine that built the wheels; CMake refuses missing ones."""
    for export in prefix.glob("share/*/cmake/*_pyExport.cmake"):
        text = export.read_text()
        export.write_text(re.sub(r'(INCLUDE_DIRECTORIES) "/opt/python/[^"]*"', r'\1 ""', text))


def build(folder: Path, work: Path) -> Path:
    """Build and install under `work`, and return the install prefix."""
    # rosidl cannot take a space in a path, so it sees the checkout and the venv through links.
    source, prefix, install = work / "source", work / "prefix", work / "install"
    source.symlink_to(folder)
    prefix.symlink_to(sys.prefix)

    env = dict(os.environ, PATH=f"{prefix / 'bin'}{os.pathsep}{os.environ['PATH']}")
    env.pop("MAKEFLAGS", None)
    if not env.get("AMENT_PREFIX_PATH"):
        repair_wheels(prefix)
        env["AMENT_PREFIX_PATH"] = str(prefix)
    env["CMAKE_PREFIX_PATH"] = env["AMENT_PREFIX_PATH"]

    settings = {
        "BUILD_TESTING": "OFF",
        "CMAKE_INSTALL_PREFIX": install,
        "CMAKE_INSTALL_RPATH": "$ORIGIN",
        "PYTHON_EXECUTABLE": prefix / "bin" / "python",
        "Python3_EXECUTABLE": prefix / "bin" / "python",
    }
    made = str(work / "build")
    for arguments in (
        ["-S", str(source), "-B", made, *(f"-D{k}={v}" for k, v in settings.items())],
        ["--build", made, "--parallel", str(os.cpu_count() or 1)],
        ["--install", made],
    ):
        subprocess.run(["cmake", *arguments], env=env, check=True)
    return install


def copy_generated(install: Path, target: Path) -> None:
    """Copy the generated code alone: the package's own modules stay in the checkout."""
    messages = next(install.glob(f"**/*-packages/{target.name}/msg"))
    shutil.rmtree(target, ignore_errors=True)
    for kind in (messages, *messages.parent.glob("srv")):
        shutil.copytree(kind, target / kind.name)
        with open(target / kind.name / "__init__.py", "a") as init:
            init.write(PRELOAD)
    for library in [*messages.parent.glob("*.so"), *install.glob("lib/*.so")]:
        shutil.copy(library, target)


if __name__ == "__main__":
    folder, target = ROOT, Path(sysconfig.get_path("platlib"), "uav_cluster_collect")
    if sys.argv[1:] == ["--for-tests"]:  # Off the path, where it can hide no real MAVROS.
        folder, target = (
            ROOT / "test" / "mavros_msgs",
            Path(sys.prefix, "test_types", "mavros_msgs"),
        )
    with tempfile.TemporaryDirectory(prefix="uav-collect-") as work:
        copy_generated(build(folder, Path(work)), target)
