"""A node for a command to use, beside whatever else its process does."""

from collections.abc import Iterator
from contextlib import contextmanager

import rclpy
from rclpy.context import Context
from rclpy.executors import Executor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from uav_cluster_collect.ros.executors import executor_for
from uav_cluster_collect.ros.leaving import leave
from uav_cluster_collect.ros.stop_signals import held_back


@contextmanager
def own_node(
    name: str, namespace: str = "", *, subscription_count: int = 0
) -> Iterator[tuple[Node, Executor]]:
    """Yield a node in a context of its own, which leaves the signal handlers alone.

    `subscription_count` is about how many the node will have.
    """
    context = Context()
    rclpy.init(args=[], context=context, signal_handler_options=SignalHandlerOptions.NO)
    with held_back():
        node = Node(name, context=context, namespace=namespace)
    executor = executor_for(subscription_count, context)
    executor.add_node(node)
    try:
        yield node, executor
    finally:
        executor.shutdown()
        leave(node)
        context.try_shutdown()
