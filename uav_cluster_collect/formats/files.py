"""Reading and writing whole files, with faults that name the file."""

import codecs
import logging
import os
import re
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from uav_cluster_collect.model.errors import InputError

log = logging.getLogger(__name__)

MAX_FILE_BYTES = 32 * 2**20

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

_reads: ContextVar[list[Path]] = ContextVar("reads")


def place(path: Path, line: int | None = None) -> str:
    """Name a file and a line in it, for a message."""
    return f"{path}, line {line}" if line else str(path)


def fault(path: Path, line: int | None, cause: str) -> InputError:
    """Return the error for bad input at this place in a file, for the caller to raise."""
    return InputError(f"{place(path, line)}: {cause}")


@contextmanager
def noting_reads() -> Iterator[list[Path]]:
    """Yield a list of the files that are read meanwhile, for a command not to write over them."""
    paths: list[Path] = []
    token = _reads.set(paths)
    try:
        yield paths
    finally:
        _reads.reset(token)


def read_bytes(path: Path) -> bytes:
    _reads.get([]).append(path)
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise fault(path, None, _cause(error)) from None
    if len(data) > MAX_FILE_BYTES:
        raise fault(path, None, f"the file is over the limit of {MAX_FILE_BYTES >> 20} MiB")
    return data


def decode(path: Path, data: bytes) -> str:
    """Return a file's text in whichever usual encoding it has, with "\\n" for every line end."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:  # UTF-16 with no byte-order mark.
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if declared := re.match(
        rb"\s*<\?xml[^>]*encoding=[\"']((?:iso|windows|shift|gb|euc)[\w-]+)", data, re.I
    ):
        encoding = declared[1].decode()
    try:
        text, guessed = data.decode(encoding), False
    except (UnicodeDecodeError, LookupError):
        if encoding != "utf-8":
            raise fault(path, None, f"not a text file, or broken {encoding.upper()}") from None
        text, guessed = data.decode("cp1252", errors="replace"), True

    # DOS ends a file with Ctrl-Z, and joining files leaves byte-order marks inside.
    text = re.sub(r"\r+\n|\r", "\n", text.rstrip("\x1a\0").replace("\ufeff", ""))
    if "\0" in text:
        raise fault(path, None, "not a text file")
    if not text.strip():
        raise fault(path, None, "the file is empty")
    if guessed:
        log.warning(f"{path}: not UTF-8, so read as Windows-1252; if ids look wrong, save as UTF-8")
    return text


def write_atomically(path: Path, content: str | bytes | Iterable[str]) -> None:
    """Leave either the old file or the whole new one, whatever happens meanwhile."""
    parts = [content] if isinstance(content, str | bytes) else content
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with open(draft, "xb") as file:
                file.writelines(p.encode() if isinstance(p, str) else p for p in parts)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise fault(path, None, f"cannot write it: {_cause(error)}") from None


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
