"""Make .venv: the package, its tools, its messages, and ROS 2 wheels unless a ROS is sourced.

Runs on the system's Python, with the standard library only. Does nothing when .venv is current.
"""

import fcntl
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
KILTED = "--kilted" in sys.argv
VENV = ROOT / (".venv-kilted" if KILTED else ".venv")
PYTHON = VENV / "bin" / "python"


def sourced_ros() -> str | None:
    """Return the prefix path of the sourced ROS install, if there is one."""
    prefixes = os.environ.get("AMENT_PREFIX_PATH")
    rclpy = importlib.util.find_spec("rclpy")
    if prefixes and not (rclpy and rclpy.origin):  # A mere folder of that name has no origin.
        sys.exit(
            f"setup: a ROS install is sourced, but {sys.executable} cannot import its rclpy. "
            "Name the Python it was built for: make PYTHON=/usr/bin/python3"
        )
    return prefixes or None


def install_system_packages() -> None:
    """Debian and Ubuntu ship Python without the parts that a venv and a C extension need."""
    present = {
        "python3-venv": importlib.util.find_spec("ensurepip") is not None,
        "python3-dev": Path(sysconfig.get_path("include"), "Python.h").exists(),
        "g++": shutil.which("c++") is not None,
    }
    missing = [package for package, found in present.items() if not found]
    if not missing:
        return
    if os.geteuid() != 0 or shutil.which("apt-get") is None:
        sys.exit(f"setup: first run: sudo apt-get install {' '.join(missing)}")
    run(f"installing {', '.join(missing)}", "apt-get", "update")
    run(None, "apt-get", "install", "--yes", *missing)


def run(doing: str | None, *command: str | Path) -> None:
    """Run a step, and show its output only if it fails."""
    if doing:
        print(f"setup: {doing} ...", file=sys.stderr, flush=True)
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if done.returncode != 0:
        sys.exit(f"{done.stdout}\nsetup: failed: {' '.join(map(str, command))}")


class Stamp:
    """Remembers what a step was made from, so that it is redone only when that changes."""

    def __init__(self, step: str, *inputs: str | Path) -> None:
        contents = [x.read_text("utf-8") if isinstance(x, Path) else x for x in inputs]
        self._digest = hashlib.sha256(repr(contents).encode()).hexdigest()
        self._file = VENV / f".{step}.stamp"

    def stale(self) -> bool:
        return not self._file.exists() or self._file.read_text() != self._digest

    def save(self) -> None:
        self._file.write_text(self._digest)


def main() -> None:
    ros = sourced_ros()
    if ros and KILTED:
        sys.exit("setup: the Kilted wheels need a shell in which no ROS is sourced")

    # A venv cannot move, and one on wheels cannot share a process with another ROS.
    venv = Stamp("venv", str(ROOT), sys.version, os.environ.get("ROS_DISTRO", "?") if ros else "")
    if venv.stale():
        install_system_packages()
        options = ["--clear", "--system-site-packages"] if ros else ["--clear"]
        on = "the sourced ROS" if ros else f"ROS 2 {'Kilted' if KILTED else 'Jazzy'} wheels"
        base_python = Path(sys.executable).resolve()  # sys.executable may be inside .venv
        run(f"making {VENV.name} on {on}", base_python, "-m", "venv", *options, VENV)
        venv.save()

    packages = Stamp("packages", ROOT / "pyproject.toml")
    if packages.stale():
        target = f"{ROOT}[dev]" if ros else f"{ROOT}[dev,{'kilted' if KILTED else 'ros'}]"
        # A plain path entry, unlike the default import hook, lets `msg` live in site-packages.
        editable = ["--config-settings", "editable_mode=compat", "--editable", target]
        run("installing packages (about a minute)", PYTHON, "-m", "pip", "install", *editable)
        packages.save()

    builder = ROOT / "tools" / "build_messages.py"
    recipe = builder, ROOT / "uav_cluster_collect" / "interfaces" / "build.py"
    messages = Stamp("messages", *recipe, ROOT / "pyproject.toml", *sorted(ROOT.glob("msg/*.msg")))
    if messages.stale():
        run("building the messages (about a minute)", PYTHON, builder)
        messages.save()

    types = Stamp("test_types", *recipe, *sorted(ROOT.glob("test/types/*/*/*")))
    if "--for-tests" in sys.argv and types.stale():
        run(
            "building the tests' message types (about half a minute)",
            PYTHON,
            builder,
            "--for-tests",
        )
        types.save()

    kernels = sorted(ROOT.glob("uav_cluster_collect/solvers/*/kernels/*.py"))
    compiled = Stamp("kernels", ROOT / "pyproject.toml", *kernels)
    if compiled.stale():
        code = "from uav_cluster_collect.solvers.auto import prepare; prepare(99, stands_off=True)"
        run("compiling the planner (a minute or two)", PYTHON, "-c", code)
        compiled.save()

    # The tests start some 200 processes, and not every environment lets Python keep its bytecode.
    run(None, PYTHON, "-m", "compileall", "-q", ROOT / "uav_cluster_collect")


if __name__ == "__main__":
    try:
        with open(__file__) as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)  # Two makes at once take turns.
            main()
    except KeyboardInterrupt:
        sys.exit(130)
