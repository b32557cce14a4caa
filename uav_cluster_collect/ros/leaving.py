"""Taking a node off the graph, which must not take for ever."""

import faulthandler
from collections.abc import Iterator
from contextlib import contextmanager

from rclpy.node import Node

LEAVE_S, LEAVE_S_A_SUBSCRIPTION = 20.0, 0.05
STDERR = 2


@contextmanager
def ends_within(limit_s: float) -> Iterator[None]:
    """End the process with status 1 if the block overruns, even while it holds the GIL."""
    faulthandler.dump_traceback_later(limit_s, exit=True, file=STDERR)
    try:
        yield
    finally:
        faulthandler.cancel_dump_traceback_later()


def leave(node: Node) -> None:
    """Destroy the node. Fast DDS 2.14 can spin for ever in that, if a peer leaves just then."""
    with ends_within(LEAVE_S + LEAVE_S_A_SUBSCRIPTION * len(list(node.subscriptions))):
        node.destroy_node()
