"""Compile kernels with numba, and keep the machine code between runs."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

try:
    import numba
except ImportError:
    COMPILED = False
else:
    COMPILED = not numba.config.DISABLE_JIT

HERE = Path(__file__).parent
Function = TypeVar("Function", bound=Callable[..., Any])

# Without reference counts (_nrt), handing a tuple of arrays to a helper costs nothing.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}


@cache
def cache_folder(kernels: Path = HERE) -> Path | None:
    """Return the first writable folder in which to cache the kernels of this source folder.

    numba notices a change to a kernel's own file, but not to helpers that it inlines from other
    files. So the cache folder is named after a hash of all of them.
    """
    sources = b"".join(
        file.read_bytes() for file in sorted({*HERE.glob("*.py"), *kernels.glob("*.py")})
    )
    user = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    for base in (
        Path(chosen, "uav_cluster_collect") if chosen else kernels / "__pycache__",
        Path(user, "uav_cluster_collect"),
        Path(tempfile.gettempdir(), f"uav_cluster_collect-{os.getuid()}"),
    ):
        with suppress(OSError):
            base.mkdir(parents=True, exist_ok=True)
            if base.stat().st_uid == os.getuid():  # What is cached gets executed.
                folder = base / f"kernels-{hashlib.sha256(sources).hexdigest()[:16]}"
                folder.mkdir(exist_ok=True)
                with tempfile.TemporaryFile(dir=folder):
                    return folder
    return None


def is_cached(kernels: Path = HERE) -> bool:
    folder = cache_folder(kernels)
    return bool(folder and any(folder.rglob("*.nbc")))


def helper(function: Function) -> Function:
    """For a function that only kernels call. Inlining it spares copying its many arguments."""
    if not COMPILED:
        return function
    inner = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(**inner, **_OPTIONS)(function)


def kernel(function: Function) -> Function:
    """For a function that Python calls, or one too large to inline. It releases the GIL."""
    return _cached(function, _OPTIONS)


def allocating(function: Function) -> Function:
    """For a kernel that makes arrays or lists of its own."""
    return _cached(function, _OPTIONS | {"_nrt": True})


def _cached(function: Function, options: dict[str, Any]) -> Function:
    if not COMPILED:
        return function
    folder = cache_folder(Path(function.__code__.co_filename).parent)
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return numba.njit(cache=folder is not None, **options)(function)
    finally:
        numba.config.CACHE_DIR = before
