"""Installing what is missing of Gazebo, from conda-forge."""

import fcntl
import logging
import os
import shutil
import subprocess
import sys
from pathlib import Path

from uav_cluster_collect.formats.bundled import cache_home
from uav_cluster_collect.gazebo import programs
from uav_cluster_collect.model.errors import InputError, RunError

log = logging.getLogger(__name__)

MANAGERS = ("micromamba", "mamba", "conda")


def install_missing() -> None:
    """Install Gazebo and its bindings, in a folder each, since their libraries clash in one."""
    cache_home().mkdir(parents=True, exist_ok=True)
    with open(cache_home() / "gazebo.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # Two installs at once take turns.
        if not programs.find_gazebo():
            what = "Gazebo Harmonic (820 MB to download, 3.1 GB on disk)"
            _create(what, programs.our_gazebo(), "gz-sim8")
        if not programs.find_bindings() and not programs.find_ros_gz_bridge():
            python = f"python={sys.version_info.major}.{sys.version_info.minor}"
            what = "gz-transport's Python bindings (94 MB to download)"
            _create(what, programs.our_bindings(), "gz-transport14-python", python)


def _create(what: str, folder: Path, *packages: str) -> None:
    # Where these are shell functions, a variable names the program.
    named = [os.environ[name] for name in ("MAMBA_EXE", "CONDA_EXE") if os.environ.get(name)]
    found = (shutil.which(program) for program in (*MANAGERS, *named))
    if not (manager := next(filter(None, found), "")):
        raise InputError(
            f"installing {what} needs micromamba, mamba or conda. micromamba is one file, from "
            "https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html"
        )
    log.info(f"installing {what} from conda-forge into {folder}")
    shutil.rmtree(folder, ignore_errors=True)  # What an install that was cut short has left.
    channel = "--override-channels", "--channel", "conda-forge"
    done = subprocess.run(
        [manager, "create", "--yes", "--prefix", folder, *channel, *packages],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env=os.environ | {"LD_LIBRARY_PATH": ""},
    )
    if done.returncode:
        raise RunError(f"{done.stdout}\n{Path(manager).name} could not install {what}")
    (folder / programs.COMPLETE).touch()
