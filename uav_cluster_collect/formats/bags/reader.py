"""Reading a rosbag2: sqlite3 or MCAP, compressed or split, a folder or a bare file."""

import logging
import re
import shutil
import sqlite3
import sys
import tempfile
from collections.abc import Collection, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

import yaml
from rosbags.interfaces import MessageDefinitionFormat, QosDurability
from rosbags.rosbag2 import Reader

from uav_cluster_collect.formats.bags.types import defined_types, known_types
from uav_cluster_collect.formats.files import decode, fault, read_bytes
from uav_cluster_collect.model.errors import InputError

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

log = logging.getLogger(__name__)

METADATA = "metadata.yaml"
_ZSTD = b"\x28\xb5\x2f\xfd"
_SUFFIXES = {b"SQLite format 3\0": ".db3", b"\x89MCAP0\r\n": ".mcap"}


class Topic(NamedTuple):
    type: str
    messages: int
    definition: str  # Empty where the bag holds none.


class Bag:
    """Use `open_bag`. Every fault is an `InputError` that names the file."""

    def __init__(self, path: Path, readers: dict[Path, Reader]) -> None:
        self.path, self._readers = path, readers
        self.topics: dict[str, Topic] = {}  # Those with a message, by their absolute names.
        self.latched: set[str] = set()
        for connection in (c for r in readers.values() for c in r.connections if c.msgcount):
            name, text = _absolute(connection.topic), connection.msgdef
            before = self.topics[name].messages if name in self.topics else 0
            definition = text.data if text.format == MessageDefinitionFormat.MSG else ""
            self.topics[name] = Topic(connection.msgtype, before + connection.msgcount, definition)
            offered = getattr(connection.ext, "offered_qos_profiles", ())
            if any(qos.durability == QosDurability.TRANSIENT_LOCAL for qos in offered):
                self.latched.add(name)
        filled = [reader for reader in readers.values() if reader.message_count]
        self.start_ns = min((reader.start_time for reader in filled), default=0)
        self.end_ns = max((reader.end_time for reader in filled), default=0)

    def contents(self) -> str:
        """List the topics, for a message about one that is missing."""
        lines = (f"\n  {n} ({t.type}, {t.messages:,})" for n, t in sorted(self.topics.items()))
        return f"The bag has:{''.join(lines)}" if self.topics else "The bag has no messages."

    def messages(self, topics: Collection[str]) -> Iterator[tuple[str, int, bytes]]:
        """Yield the topic, the bag's time in nanoseconds, and the message as CDR."""
        for file, reader in self._readers.items():
            if wanted := [c for c in reader.connections if _absolute(c.topic) in topics]:
                with _damage_named(file):
                    for connection, time_ns, data in reader.messages(wanted):
                        plain = zstd.decompress(data) if data[:4] == _ZSTD else bytes(data)
                        yield _absolute(connection.topic), time_ns, plain

    def decode(self, topic: str, data: bytes) -> Any:
        name, _, definition = self.topics[topic]
        try:
            types = defined_types(name, definition) if definition else known_types()
            return types.deserialize_cdr(data, name)
        except Exception as error:
            raise fault(self.path, None, f"a message on {topic} is no {name} ({error})") from None


@contextmanager
def open_bag(path: Path) -> Iterator[Bag]:
    path = path.expanduser()
    if not path.exists():
        raise fault(path, None, "no such bag")
    path = path.parent if path.name == METADATA else path
    files, promised = _listed(path) if path.is_dir() else ([path], 0)
    with ExitStack() as stack:
        work = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="uav-collect-")))
        readers = {}
        for index, file in enumerate(files):
            with _damage_named(file):
                readers[file] = stack.enter_context(Reader(_staged(file, work / str(index))))
        if (found := sum(reader.message_count for reader in readers.values())) < promised:
            cause = f"{METADATA} counts {promised:,} messages, and its files hold {found:,}"
            raise fault(path, None, f"the bag is truncated: {cause}")
        yield Bag(path, readers)


def _listed(folder: Path) -> tuple[list[Path], int]:
    """Return a folder's files in order, and how many messages they are said to hold."""
    metadata = folder / METADATA
    if not metadata.exists():
        files = [f for f in folder.glob("[!.]*") if re.search(r"\.(db3|mcap)(\.zstd)?$", f.name)]
        if not files:
            inner = sorted(file.parent.name for file in folder.glob(f"*/{METADATA}"))
            hint = f"; did you mean {folder / inner[0]}?" if inner else ""
            raise fault(folder, None, f"not a bag: no {METADATA}, .db3 or .mcap in it{hint}")
        if len({re.sub(r"(_\d+)?\.(db3|mcap).*", "", file.name) for file in files}) > 1:
            names = ", ".join(sorted(file.name for file in files)[:8])
            raise fault(folder, None, f"it holds several bags; name one of {names}")
        log.warning(f"{folder}: no {METADATA}, so the recording may have been cut short")
        return sorted(files, key=lambda file: (len(file.name), file.name)), 0
    text = decode(metadata, read_bytes(metadata))
    try:
        values = yaml.safe_load(text)["rosbag2_bagfile_information"]
        # Old versions put the folder before each name, and Windows does so with a backslash.
        files = [folder / PureWindowsPath(name).name for name in values["relative_file_paths"]]
        promised = int(values["message_count"])
    except (yaml.YAMLError, LookupError, TypeError, ValueError):
        cause = "truncated or damaged; without this file, the bag's others are read as they are"
        raise fault(metadata, None, cause) from None
    for file in files:
        if not file.is_file():
            raise fault(file, None, f"{METADATA} lists this file, but it is missing")
    return files, promised


def _staged(file: Path, draft: Path) -> Path:
    """Return the file as rosbags needs it: whole, and under a name that is safe in a URI."""
    with open(file, "rb") as source:
        start = source.read(18)
    if start.startswith(_ZSTD):
        with zstd.open(file) as source, open(draft, "wb") as target:
            shutil.copyfileobj(source, target)
        return _staged(draft, draft.with_name(f"{draft.name}_plain"))
    if start.startswith(b"#ROSBAG"):
        raise fault(file, None, "a ROS 1 bag; rosbags-convert makes it a rosbag2")
    if not (suffix := next((s for m, s in _SUFFIXES.items() if start.startswith(m)), "")):
        short = any(mark.startswith(start) for mark in _SUFFIXES)
        raise fault(file, None, "the bag is truncated" if short else "not a .db3 or .mcap bag")

    # SQLite notices a missing page, but fills half a page with zeros.
    if suffix == ".db3" and file.stat().st_size % max(int.from_bytes(start[16:], "big"), 512):
        raise fault(file, None, "the bag is truncated")

    staged = draft.with_suffix(suffix)
    # A recorder that was killed leaves its last messages in a side file, which rosbags ignores.
    sides = [s for s in ("-wal", "-journal") if _has_content(Path(f"{file}{s}"))]
    if not sides:
        staged.symlink_to(file.resolve())
        return staged
    for side in ("", *sides):
        shutil.copyfile(f"{file}{side}", f"{staged}{side}")
    with closing(sqlite3.connect(staged)) as db:
        db.execute("PRAGMA journal_mode = DELETE")
    return staged


def _has_content(file: Path) -> bool:
    return file.is_file() and file.stat().st_size > 0


def _absolute(topic: str) -> str:
    return f"/{topic.lstrip('/')}"


@contextmanager
def _damage_named(file: Path) -> Iterator[None]:
    """A broken file surfaces as any error of rosbags, SQLite, zstd or struct."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.strerror:
            raise fault(file, None, error.strerror.lower()) from None
        detail = str(error).rpartition(": ")[2].rstrip(".") or type(error).__name__
        hint = "; `mcap recover` may save most of it" if ".mcap" in file.name else ""
        raise fault(file, None, f"the bag is truncated or damaged ({detail}){hint}") from None
