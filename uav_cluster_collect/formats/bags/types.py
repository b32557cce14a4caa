"""Message types for bags, with no ROS."""

import os
from functools import cache

from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

from uav_cluster_collect.formats.bundled import share_folder


@cache
def known_types() -> Typestore:
    """Return ours, and the standard ones of the sourced ROS or else of Jazzy."""
    distro = f"ROS2_{os.environ.get('ROS_DISTRO', 'jazzy').upper()}"
    store = get_typestore(Stores.__members__.get(distro, Stores.LATEST))
    for file in sorted(share_folder().glob("msg/*.msg")):
        name = f"uav_cluster_collect/msg/{file.stem}"
        store.register(get_types_from_msg(file.read_text("utf-8"), name))
    return store


@cache
def defined_types(name: str, definition: str) -> Typestore:
    """Return a type as a bag defines it, which may be older than the one that we know."""
    store = get_typestore(Stores.EMPTY)
    store.register(get_types_from_msg(definition, name))
    return store
