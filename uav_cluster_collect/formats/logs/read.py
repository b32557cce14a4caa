"""From the paths that a user gives to flight logs."""

from collections.abc import Iterable
from pathlib import Path

from uav_cluster_collect.formats.bags.folder import need_rosbags
from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.logs.dataflash import read_dataflash
from uav_cluster_collect.formats.logs.flight_log import FlightLog, NoFlightError
from uav_cluster_collect.formats.logs.table import read_table
from uav_cluster_collect.formats.logs.telemetry import read_telemetry
from uav_cluster_collect.formats.logs.ulog import read_ulog


def _read_bag(path: Path) -> FlightLog:
    need_rosbags()
    from uav_cluster_collect.formats.logs.bag import read_bag

    return read_bag(path)


_READERS = {
    ".ulg": read_ulog,
    ".bin": read_dataflash,
    ".tlog": read_telemetry,
    **dict.fromkeys((".db3", ".mcap", ".zstd", ".bag"), _read_bag),
    **dict.fromkeys((".csv", ".tsv", ".txt"), read_table),
}
_KINDS = "a .ulg, .bin, .tlog or .csv, or a rosbag2"


def log_paths(given: Iterable[Path]) -> list[Path]:
    """Return each log once. A folder that is no bag stands for the logs in it."""
    paths: dict[Path, Path] = {}
    for path in given:
        try:
            for found in _logs_at(path.expanduser()):
                paths.setdefault(found.resolve(), found)
        except OSError as error:
            raise fault(path, None, str(error.strerror).lower()) from None
    return list(paths.values())


def read_log(path: Path) -> FlightLog:
    if path.is_dir():
        return _read_bag(path)
    if not (reader := _READERS.get(path.suffix.lower())):
        raise NoFlightError(path, f"not a flight log, which is {_KINDS}")
    if not path.stat().st_size:
        raise NoFlightError(path, "the file is empty")
    return reader(path)


def _logs_at(path: Path) -> list[Path]:
    path.stat()  # Raises, with the reason, if the path cannot be reached.
    if path.name == "metadata.yaml":
        return [path.parent]
    if not path.is_dir() or _is_bag(path):
        return [path]
    inside = [each for each in sorted(path.iterdir()) if not each.name.startswith(".")]
    logs = [p for p in inside if _is_bag(p) or (p.is_file() and p.suffix.lower() in _READERS)]
    if not logs:
        raise fault(path, None, f"no flight log in this folder; a log is {_KINDS}")
    return logs


def _is_bag(path: Path) -> bool:
    return (path / "metadata.yaml").is_file()
