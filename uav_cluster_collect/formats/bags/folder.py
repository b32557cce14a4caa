"""What can be said of a bag with no rosbags, which is slow to import and may be missing."""

import importlib.util
import os
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.model.errors import InputError

TERRAIN = "terrain.tif"
STORAGES = ("sqlite3", "mcap")
SCENARIO = "scenario.yaml"  # Our recorder puts it into the bag's folder.


def need_rosbags() -> None:
    # Any folder named rosbags imports, even the empty one that uninstalling leaves.
    if not all(map(importlib.util.find_spec, ("rosbags", "rosbags.rosbag2"))):
        raise InputError("bags need the rosbags library: pip install rosbags")


def check_new_bag(folder: Path) -> None:
    need_rosbags()
    try:
        taken = folder.exists() and (not folder.is_dir() or any(folder.iterdir()))
    except OSError as error:
        raise fault(folder, None, str(error.strerror).lower()) from None
    if taken:
        raise fault(folder, None, "it exists already, and a bag needs a new or empty folder")
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.exists(path))
    if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        raise fault(folder, None, f"cannot write it: {nearest} is no folder that you may write in")
    if any(mark in str(folder.resolve()) for mark in "?#%"):  # rosbags makes a URI of it.
        raise fault(folder, None, "the path of a new bag cannot hold ?, # or %")
