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
PACKAGE = "uav_cluster_collect"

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


def build(work: Path) -> Path:
    """Build and install under `work`, and return the install prefix."""
    # rosidl cannot take a space in a path, so it sees the checkout and the venv through links.
    source, prefix, install = work / "source", work / "prefix", work / "install"
    source.symlink_to(ROOT)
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
    folder = str(work / "build")
    for arguments in (
        ["-S", str(source), "-B", folder, *(f"-D{k}={v}" for k, v in settings.items())],
        ["--build", folder, "--parallel", str(os.cpu_count() or 1)],
        ["--install", folder],
    ):
        subprocess.run(["cmake", *arguments], env=env, check=True)
    return install


def copy_generated(install: Path, target: Path) -> None:
    """Copy the generated code alone: the package's own modules stay in the checkout."""
    messages = next(install.glob(f"**/*-packages/{PACKAGE}/msg"))
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(messages, target / "msg")
    for library in [*messages.parent.glob("*.so"), *install.glob("lib/*.so")]:
        shutil.copy(library, target)
    with open(target / "msg" / "__init__.py", "a") as init:
        init.write(PRELOAD)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="uav-collect-") as work:
        copy_generated(build(Path(work)), Path(sysconfig.get_path("platlib"), PACKAGE))
