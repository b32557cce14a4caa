"""Where messages that were built on first use are kept. Light, since every import runs it."""

import importlib.util
import sys
import zlib
from pathlib import Path

from uav_cluster_collect.formats.bundled import cache_home, share_folder


def ros_prefix() -> Path | None:
    """Return the prefix that rclpy is installed under."""
    spec = importlib.util.find_spec("rclpy")
    folders = Path(spec.origin).parents if spec and spec.origin else ()
    return next((folder for folder in folders if (folder / "share" / "rclpy").is_dir()), None)


def cache_folder() -> Path | None:
    """Return the folder for the built messages, or None with no ROS.

    A build suits one ROS, one Python and one set of messages, so the folder is named after them.
    """
    if not (prefix := ros_prefix()):
        return None
    files = [*prefix.glob("share/rclpy/package.xml"), *sorted(share_folder().glob("msg/*.msg"))]
    made_from = repr([str(prefix), sys.version, *(file.read_bytes() for file in files)])
    name = f"messages-{zlib.crc32(made_from.encode()):08x}"
    return cache_home() / name / "uav_cluster_collect"
