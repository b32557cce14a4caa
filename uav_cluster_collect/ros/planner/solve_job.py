"""One solve on a thread of its own, so that a node's callbacks go on."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

from uav_cluster_collect.mission.planner.answer import allowed_s, answer, is_repeatable, options_for
from uav_cluster_collect.mission.planner.request import Request
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.plan import Plan


class SolveJob:
    def __init__(self, request: Request, options: SolveOptions) -> None:
        self.request, self.options = request, options_for(request, options)
        self._deadline_s = time.monotonic() + allowed_s(request, options)
        self._cancel, worker = threading.Event(), ThreadPoolExecutor(1)
        self._result = worker.submit(answer, request, self.options, self._cancel)
        worker.shutdown(wait=False)

    def poll(self) -> bool:
        """Return whether it is done. A search by iterations that runs late is ended here."""
        if self._result.done():
            return True
        if self.options.iterations and time.monotonic() > self._deadline_s:
            self.cancel()
        return False

    def cancel(self) -> None:
        self._cancel.set()

    def plan(self) -> Plan:
        """Raises `NoPlanError` if there is none."""
        return self._result.result()

    @property
    def repeatable(self) -> bool:
        return is_repeatable(self.request, self.options, self.plan()) and not self._cancel.is_set()
