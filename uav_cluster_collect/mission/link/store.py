"""One robot's disk: its readings and a few notes, in SQLite."""

import json
import math
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from uav_cluster_collect.mission.link.packets import Parcel
from uav_cluster_collect.mission.messages import Position, Reading
from uav_cluster_collect.model.errors import InputError

VERSION = 1
APPLICATION_ID = 0x55415643  # "UAVC"
ROW_BYTES = 300  # What a reading is counted as, beside its payload.
MOST_UNSTAMPED = 100_000  # The readings with no stamp whose round and place are remembered.
PRUNED_AT_ONCE = 500  # A running node waits while so many are pruned.

_SCHEMA = f"""
BEGIN;
CREATE TABLE readings (
    key TEXT NOT NULL UNIQUE,
    hop_count INTEGER NOT NULL, plan_id INTEGER NOT NULL, batch_size INTEGER NOT NULL,
    id TEXT NOT NULL, head_id TEXT NOT NULL, member_id TEXT NOT NULL, round INTEGER NOT NULL,
    stamp_ns INTEGER NOT NULL, x_m REAL, y_m REAL, z_m REAL, size_bits REAL, payload BLOB NOT NULL
);
CREATE TABLE notes (name TEXT PRIMARY KEY, json TEXT NOT NULL);
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {VERSION};
COMMIT;
"""
# Any store may lack these tables, and a reader needs neither.
_ADDITIONS = """
CREATE TABLE IF NOT EXISTS pruned (key TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS unstamped (key TEXT NOT NULL UNIQUE, origin TEXT NOT NULL);
"""
_SIZES = "SELECT count(*), total(length(payload)), total(size_bits) FROM readings"


class Store:
    """What a method writes is on the disk when it returns. With no path, it is in memory.

    Any thread may use it, but only one at a time.
    """

    def __init__(self, path: Path | None = None, limit_bytes: float = 256e6) -> None:
        self.path = path
        self.trouble = ""  # Why the last reading was not taken.
        self.count, self.bits = 0, 0.0  # Of the readings that the store holds.
        self._limit_bytes, self._payload_bytes = limit_bytes, 0.0
        with _faults_named(path):
            if path:
                path.parent.mkdir(parents=True, exist_ok=True)
            self._db = sqlite3.connect(path or ":memory:", check_same_thread=False)
            if not self._db.execute("SELECT 1 FROM sqlite_master").fetchone():
                self._db.executescript(_SCHEMA)
            _check_version(self._db, path)
            self._db.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL")
            self._db.executescript(f"BEGIN; {_ADDITIONS} COMMIT;")
            self._counted_version = None
            self.recount()

    def close(self) -> None:
        self._db.close()

    def recount(self) -> None:
        """Count the readings again if another process has changed the store, as by pruning."""
        version = self._db.execute("PRAGMA data_version").fetchone()[0]
        if version != self._counted_version:
            self.count, self._payload_bytes, self.bits = self._db.execute(_SIZES).fetchone()
            self._counted_version, self.trouble = version, ""

    @property
    def fullness(self) -> float:
        return (self._payload_bytes + ROW_BYTES * self.count) / self._limit_bytes

    def index(self) -> dict[str, tuple[int, int]]:
        """Return each key's hop count and plan id, oldest first."""
        rows = self._db.execute("SELECT key, hop_count, plan_id FROM readings ORDER BY rowid")
        return {key: (hop_count, plan_id) for key, hop_count, plan_id in rows}

    def holds(self, key: str) -> bool:
        return bool(self._db.execute("SELECT 1 FROM readings WHERE key = ?", [key]).fetchone())

    def has_had(self, key: str) -> bool:
        """Whether the store holds this reading, or did until it was pruned."""
        query = (
            "SELECT 1 FROM readings WHERE key = :key UNION SELECT 1 FROM pruned WHERE key = :key"
        )
        return bool(self._db.execute(query, {"key": key}).fetchone())

    def is_mistakable(self, reading: Reading) -> bool:
        """Whether a reading would pass for a copy of one from another round or place."""
        row = self._db.execute("SELECT origin FROM unstamped WHERE key = ?", [reading.key])
        return any(origin != _origin(reading) for (origin,) in row)

    def get(self, key: str) -> Parcel:
        return _parcel(self._db.execute("SELECT * FROM readings WHERE key = ?", [key]).fetchone())

    def put(self, parcels: Iterable[Parcel]) -> list[Parcel]:
        """Store or replace the parcels that there is room for, and return those."""
        stored, trouble, before = [], "", (self.count, self._payload_bytes, self.bits)
        try:
            with self._db:
                for parcel in parcels:
                    new, size = not self.holds(parcel.reading.key), len(parcel.reading.payload)
                    if new and self.fullness + (size + ROW_BYTES) / self._limit_bytes > 1:
                        trouble = (
                            f"the store is full, at {self._limit_bytes / 1e6:g} MB (store_limit_mb)"
                        )
                        continue
                    self._db.execute(f"REPLACE INTO readings VALUES (?{', ?' * 13})", _row(parcel))
                    if new:
                        self.count += 1
                        self._payload_bytes += size
                        self.bits += _bits(parcel.reading)
                    if not (parcel.hop_count or parcel.reading.stamp_ns):
                        self._remember_origin(parcel.reading)
                    stored.append(parcel)
        except sqlite3.OperationalError as error:
            stored, trouble = [], f"the store cannot be written: {error}"
            self.count, self._payload_bytes, self.bits = before
        if stored or trouble:
            self.trouble = trouble
        return stored

    def remove(self, keys: list[str]) -> bool:
        sizes = [self._db.execute(f"{_SIZES} WHERE key = ?", [key]).fetchone() for key in keys]
        if removed := self._write("DELETE FROM readings WHERE key = ?", [[key] for key in keys]):
            for count, payload_bytes, bits in sizes:
                self.count -= count
                self._payload_bytes -= payload_bytes
                self.bits = max(0.0, self.bits - bits) if self.count else 0.0
        return removed

    def prune(self, keys: list[str]) -> None:
        """Delete readings that are safe elsewhere. Their keys stay, so that a repeat is known."""
        for start in range(0, len(keys), PRUNED_AT_ONCE):
            rows = [[key] for key in keys[start : start + PRUNED_AT_ONCE]]
            with self._db:
                self._db.executemany("INSERT OR IGNORE INTO pruned VALUES (?)", rows)
                self._db.executemany("DELETE FROM readings WHERE key = ?", rows)
        self._counted_version = None
        self.recount()

    def note(self, name: str) -> Any:
        row = self._db.execute("SELECT json FROM notes WHERE name = ?", [name]).fetchone()
        return json.loads(row[0]) if row else None

    def write_notes(self, **notes: object) -> None:
        """A full disk must not stop a flight, so a failure only shows in `trouble`."""
        self._write(
            "REPLACE INTO notes VALUES (?, ?)", [[k, json.dumps(v)] for k, v in notes.items()]
        )

    def _remember_origin(self, reading: Reading) -> None:
        row = self._db.execute(
            "REPLACE INTO unstamped VALUES (?, ?)", [reading.key, _origin(reading)]
        )
        oldest = (row.lastrowid or 0) - MOST_UNSTAMPED
        self._db.execute("DELETE FROM unstamped WHERE rowid <= ?", [oldest])

    def _write(self, statement: str, rows: list[list[str]]) -> bool:
        try:
            with self._db:
                self._db.executemany(statement, rows)
        except sqlite3.OperationalError as error:
            self.trouble = f"the store cannot be written: {error}"
            return False
        return True


def stored_readings(path: Path) -> Iterator[Reading]:
    """Yield a store's readings in the order of their arrival. Its node may be running."""
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    address = f"{path.resolve().as_uri()}?mode=ro"
    with _faults_named(path), closing(sqlite3.connect(address, uri=True)) as db:
        _check_version(db, path)
        yield from (
            _parcel(row).reading for row in db.execute("SELECT * FROM readings ORDER BY rowid")
        )


@contextmanager
def _faults_named(path: Path | None) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OSError) as error:
        raise InputError(f"{path}: cannot open it as a store of readings: {error}") from None


def _check_version(db: sqlite3.Connection, path: Path | None) -> None:
    if db.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise InputError(f"{path}: a database, but not a store of readings")
    if (version := db.execute("PRAGMA user_version").fetchone()[0]) != VERSION:
        raise InputError(
            f"{path}: store version {version} is unknown; this release reads {VERSION}"
        )


def _origin(reading: Reading) -> str:
    return repr((reading.round, *map(float, reading.position)))


def _bits(reading: Reading) -> float:
    return 0.0 if math.isnan(reading.size_bits) else reading.size_bits


def _row(parcel: Parcel) -> tuple[object, ...]:
    r = parcel.reading
    about = r.id, r.head_id, r.member_id, r.round, r.stamp_ns, *r.position, r.size_bits, r.payload
    return r.key, parcel.hop_count, parcel.plan_id, parcel.batch_size, *about


def _parcel(row: Any) -> Parcel:
    # SQLite keeps NaN as NULL.
    x_m, y_m, z_m, size_bits = (float("nan") if value is None else value for value in row[9:13])
    reading = Reading(
        row[4], row[5], row[6], row[7], row[8], Position(x_m, y_m, z_m), size_bits, row[13]
    )
    return Parcel(reading, *row[1:4])
