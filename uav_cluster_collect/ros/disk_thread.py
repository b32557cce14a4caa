"""A thread for all that may wait for the disk, so that setpoints never do."""

import queue
import threading
from collections.abc import Callable

MOST_WAITING = 256  # Beyond this, jobs that will come again are dropped.


class DiskThread:
    """Runs its jobs in order."""

    def __init__(self) -> None:
        self._jobs: queue.SimpleQueue[Callable[[], object] | None] = queue.SimpleQueue()
        self._failure: Exception | None = None
        self._closing = False
        self._thread = threading.Thread(target=self._work, name="disk", daemon=True)
        self._thread.start()

    def submit(self, job: Callable[[], object]) -> None:
        """Queue a job. Raises what an earlier job raised, since the node needs this thread."""
        if self._failure:
            raise self._failure
        self._jobs.put(job)

    def offer(self, job: Callable[[], object], most_waiting: int = MOST_WAITING) -> None:
        """For a job that its sender repeats. It is dropped if too many wait, or the node ends."""
        if self._failure or self._jobs.qsize() <= most_waiting:
            self.submit(lambda: None if self._closing else job())

    def close(self) -> None:
        self._closing = True
        self._jobs.put(None)
        self._thread.join()

    def _work(self) -> None:
        try:
            while job := self._jobs.get():
                job()
        except Exception as error:
            self._failure = error
