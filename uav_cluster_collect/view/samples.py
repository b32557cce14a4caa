"""What the page plays: named series of timed values, in one list that only grows."""

import math
import secrets
import threading
from typing import Any, NamedTuple

MARKS = "marks"  # The series of things that happen, where all others are of how things stand.


class Sample(NamedTuple):
    series: str
    time_s: float
    value: Any  # Anything that JSON can hold. It stands until the series' next sample.


class Samples:
    """One thread adds samples, and any number may read them.

    Past `most` samples, the older half is dropped. The `edition` then changes, which tells a reader
    to start again. It is a name for this run, a dash, and how often that has happened.
    """

    def __init__(self, most: float = math.inf) -> None:
        self._most = most
        self._run, self._trims = secrets.token_hex(8), 0
        self._samples: list[Sample] = []
        self._newest: dict[str, Any] = {}  # Each series' value, whether or not it is held back.
        self._kept_s: dict[str, float] = {}
        self._held: dict[str, tuple[float, Sample]] = {}  # Each with the time when it is due.
        self._lock = threading.Lock()

    def add(self, sample: Sample, spacing_s: float = 0.0) -> None:
        """A sample that comes within `spacing_s` of the last is held back, and may be replaced."""
        self._newest[sample.series] = sample.value
        due_s = self._kept_s.get(sample.series, -math.inf) + spacing_s
        if spacing_s and sample.time_s < due_s:
            self._held[sample.series] = due_s, sample
        else:
            self._keep(sample, sample.time_s)

    def add_if_changed(self, sample: Sample, spacing_s: float = 0.0) -> None:
        if sample.value != self.newest(sample.series):
            self.add(sample, spacing_s)

    def newest(self, series: str) -> Any:
        return self._newest.get(series)

    def release(self, now_s: float = math.inf) -> None:
        """Keep the samples that have been held back for long enough; by default all."""
        for due_s, sample in list(self._held.values()):
            if due_s <= now_s:
                self._keep(sample, due_s)

    def after(self, edition: str = "", count: int = 0) -> tuple[str, list[Sample]]:
        """Return the edition, and what a reader lacks who has `count` samples of `edition`."""
        with self._lock:
            current = f"{self._run}-{self._trims}"
            return current, self._samples[count if edition == current else 0 :]

    def _keep(self, sample: Sample, now_s: float) -> None:
        self._held.pop(sample.series, None)
        self._kept_s[sample.series] = now_s
        with self._lock:
            self._samples.append(sample._replace(time_s=round(sample.time_s, 2)))
            if len(self._samples) > self._most:
                self._trim()

    def _trim(self) -> None:
        """What still stands at the cut is carried over to it, but a mark belongs to its moment."""
        half = len(self._samples) // 2
        cut_s = min(sample.time_s for sample in self._samples[half:])
        standing = {old.series: old for old in self._samples[:half] if old.series != MARKS}
        self._samples[:half] = [old._replace(time_s=cut_s) for old in standing.values()]
        self._trims += 1
