"""The signals that end a node, and how to keep them from the middleware's threads."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


@contextmanager
def held_back() -> Iterator[None]:
    """Delay the stop signals until the block ends. Threads that start within it never get them.

    A signal that lands on Fast DDS's shared-memory listener makes it replace its port, which
    crashes the process if the node is closing just then.
    """
    before = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
