"""Build the ROS messages in msg/ into the running Python's site-packages.

With --for-tests, build the packages in test/types instead.
"""

import os
import shutil
import sys
import sysconfig
from pathlib import Path

from uav_cluster_collect.interfaces.build import build_messages, mend_wheels

ROOT = Path(__file__).resolve().parents[1]

if __name__ == "__main__":
    targets = {ROOT: Path(sysconfig.get_path("platlib"), "uav_cluster_collect")}
    # These go outside the import path, so that they cannot hide a real package.
    if sys.argv[1:] == ["--for-tests"]:
        sources = ROOT.glob("test/types/*_msgs")
        targets = {source: Path(sys.prefix, "test_types", source.name) for source in sources}
    for source, target in targets.items():
        shutil.rmtree(target, ignore_errors=True)
        build_messages(source, target)
    if not os.environ.get("AMENT_PREFIX_PATH"):
        mend_wheels(Path(sys.prefix))  # So that colcon can build against ROS from pip too.
