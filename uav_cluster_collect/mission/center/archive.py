"""Move readings out of the fusion center's store, while its node runs."""

import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path

from uav_cluster_collect.mission.link.store import Store, stored_readings
from uav_cluster_collect.mission.messages import Reading
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.scenario import FUSION_CENTER


def move_out(path: Path, write: Callable[[Iterator[Reading]], Path]) -> int:
    """Prune just those readings that `write` has put on the disk, and return how many.

    What arrives meanwhile stays for the next time.
    """
    if path.resolve().stem != FUSION_CENTER:
        cause = f"only {FUSION_CENTER}.sqlite3 can be pruned; the others hold what is on its way"
        raise InputError(f"{path}: {cause}")
    keys: list[str] = []

    def noted() -> Iterator[Reading]:
        for reading in stored_readings(path):
            keys.append(reading.key)
            yield reading

    file = write(noted())
    folder = os.open(file.resolve().parent, os.O_RDONLY)
    try:
        os.fsync(folder)  # Or a power cut could take the file's name.
        with closing(Store(path)) as store:
            store.prune(keys)
    except (sqlite3.Error, OSError) as error:
        raise InputError(f"{path}: {file} is whole, but the pruning has failed: {error}") from None
    finally:
        os.close(folder)
    return len(keys)
