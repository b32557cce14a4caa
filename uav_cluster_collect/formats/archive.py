"""Opening zip files safely. An .xlsx and a .kmz are zip files too."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from uav_cluster_collect.formats.files import fault

MAX_UNPACKED_BYTES = 128 * 2**20


def is_archive(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


@contextmanager
def opened_archive(path: Path, data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                limit = f"{MAX_UNPACKED_BYTES >> 20} MiB"
                raise fault(path, None, f"unpacked, the file is over the limit of {limit}")
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise fault(path, None, f"the file is damaged or cut short: {error}") from None
