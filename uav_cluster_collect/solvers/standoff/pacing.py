"""Cutting a run into batches, so that it is cold when its steps or its time are used up."""

import time
from collections.abc import Iterator

from uav_cluster_collect.solvers.base import Effort, run_progress
from uav_cluster_collect.solvers.search.kernels.compiler import COMPILED

MOST_BATCH = 64 if COMPILED else 1  # Steps between two looks at the clock.
LEAST_BATCHES = 20


def paced(steps: int, effort: Effort, owed: int = 0) -> Iterator[tuple[float, int]]:
    """Yield how far the run has got, from 0 to 1, and the number of steps to take next.

    However late it is, there is a first batch, and about `owed` of the steps are taken.
    """
    started_s, allowed_s = time.monotonic(), 0.95 * effort.seconds_left()
    batch, done, progress = max(1, min(MOST_BATCH, steps // LEAST_BATCHES)), 0, 0.0
    while progress < 1:
        yield progress, batch if effort.seconds_left() or done < owed else 1
        done += batch
        late = (time.monotonic() - started_s) / allowed_s if effort.seconds_left() else 1.0
        progress = run_progress(done, max(steps, 1), owed, late)
