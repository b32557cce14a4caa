"""The enclave of each node, which is the name of its key."""

import hashlib
import os
from pathlib import Path

from uav_cluster_collect.bringup.graph import NodeSpec
from uav_cluster_collect.mission.topics import absolute

LONGEST_PATH = 64  # The path becomes a certificate's common name, which has this limit.
RECORDER, RVIZ = "recorder", "rviz2"


def enclave_name(spec: NodeSpec) -> str:
    """The recorders of all machines hear the same, and so share one."""
    return RECORDER if spec.executable == RECORDER else spec.name or spec.executable


def enclave_path(name: str, namespace: str) -> str:
    path = absolute(name, namespace.strip("/"))
    if len(path) <= LONGEST_PATH:
        return path
    suffix = f"_{hashlib.sha256(path.encode()).hexdigest()[:8]}"
    return path[: LONGEST_PATH - len(suffix)] + suffix


def enclave_arguments(name: str, namespace: str) -> list[str]:
    """Return the ROS arguments that give a node its enclave, if security is on."""
    if not _is_on():
        return []
    path = enclave_path(name, namespace)
    keys = Path(os.environ.get("ROS_SECURITY_KEYSTORE", ""), "enclaves")
    # A keystore may have just one key for all nodes, that of the default enclave.
    if (keys / "key.pem").exists() and not (keys / path.lstrip("/") / "key.pem").exists():
        return []
    return ["--enclave", path]


def security_warnings() -> list[str]:
    if _is_on() and os.environ.get("ROS_SECURITY_STRATEGY") != "Enforce":
        return ["a node with no key will run unprotected: export ROS_SECURITY_STRATEGY=Enforce"]
    return []


def _is_on() -> bool:
    return os.environ.get("ROS_SECURITY_ENABLE") == "true"
