"""Build msg/ into the running Python's site-packages, or else the types in test/types."""

import os
import shutil
import sys
import sysconfig
from pathlib import Path

from uav_cluster_collect.interfaces.build import build_messages, mend_wheels

ROOT = Path(__file__).resolve().parents[1]

if __name__ == "__main__":
    targets = {ROOT: Path(sysconfig.get_path("platlib"), "uav_cluster_collect")}
    if sys.argv[1:] == ["--for-tests"]:  # Off the path, where they can hide no real package.
        sources = ROOT.glob("test/types/*_msgs")
        targets = {source: Path(sys.prefix, "test_types", source.name) for source in sources}
    for source, target in targets.items():
        shutil.rmtree(target, ignore_errors=True)
        build_messages(source, target)
    if not os.environ.get("AMENT_PREFIX_PATH"):
        mend_wheels(Path(sys.prefix))  # So that colcon builds on them too.
