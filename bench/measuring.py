"""What the benchmarks share: reading peak memory, and printing a table's row."""

import resource
from pathlib import Path


def row(*cells: object) -> None:
    """Print one row of a Markdown table at once, since the next may take minutes."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def peak_mb() -> float:
    """Return the most memory that this process has held."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def peak_mb_of(pid: int) -> float:
    """Return the most memory that another running process has held."""
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) / 1000
