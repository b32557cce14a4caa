"""Writing a rosbag2."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rosbags import interfaces
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer

from uav_cluster_collect.formats.bags.folder import check_new_bag
from uav_cluster_collect.formats.bags.types import known_types
from uav_cluster_collect.formats.files import fault


class BagWriter:
    def __init__(self, folder: Path, storage: str) -> None:
        """`storage` is sqlite3 or mcap."""
        check_new_bag(folder)
        plugin = StoragePlugin[storage.upper()]
        # Humble cannot parse the QoS of version 9.
        self._writer = writer = Writer(folder / "unused", version=8, storage_plugin=plugin)
        writer.set_custom_data("recorder", "uav_cluster_collect")
        if storage == "mcap":
            writer.set_compression(CompressionMode.STORAGE, CompressionFormat.ZSTD)
        try:
            # `Writer.open` refuses a folder that exists, as a mount point or the current one does.
            folder.mkdir(parents=True, exist_ok=True)
            writer.metapath = folder / writer.metapath.name
            writer.storage = Writer.STORAGE_PLUGINS[plugin](folder, writer.compression_mode)
        except OSError as error:
            raise fault(folder, None, f"cannot write it: {str(error.strerror).lower()}") from None
        self._connections: dict[str, interfaces.Connection] = {}
        self._time_ns = 0

    def __contains__(self, topic: str) -> bool:
        return topic in self._connections

    def add(self, topic: str, type_name: str, offered: Sequence[Any]) -> None:
        """`offered` holds the rclpy QoS profile of each publisher."""
        self._connections[topic] = self._writer.add_connection(
            topic, type_name, typestore=known_types(), offered_qos_profiles=[*map(_qos, offered)]
        )

    def write(self, topic: str, time_ns: int, data: bytes) -> None:
        """A bag is read in the order of its times, so they go forward if the clock does not."""
        self._time_ns = max(time_ns, self._time_ns + 1)
        self._writer.write(self._connections[topic], self._time_ns, data)

    def save(self) -> None:
        """Make what is written so far survive a crash. Only sqlite3 can."""
        if db := getattr(self._writer.storage, "conn", None):
            db.commit()

    def close(self) -> None:
        self._writer.close()


def _qos(profile: Any) -> interfaces.Qos:
    def time(duration: Any) -> interfaces.QosTime:
        return interfaces.QosTime(*divmod(duration.nanoseconds, 10**9))

    return interfaces.Qos(
        interfaces.QosHistory(profile.history),
        profile.depth,
        interfaces.QosReliability(profile.reliability),
        interfaces.QosDurability(profile.durability),
        time(profile.deadline),
        time(profile.lifespan),
        interfaces.QosLiveliness(profile.liveliness),
        time(profile.liveliness_lease_duration),
        profile.avoid_ros_namespace_conventions,
    )
