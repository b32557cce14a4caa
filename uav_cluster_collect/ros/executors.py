"""Which of rclpy's executors spins a node."""

from contextlib import suppress

from rclpy.context import Context
from rclpy.executors import Executor, SingleThreadedExecutor

MANY_SUBSCRIPTIONS = 40


def executor_for(subscription_count: int, context: Context) -> Executor:
    """The usual executor looks over every subscription for each message that it delivers.

    One that is driven by events does not. rclpy calls it experimental, so only large nodes get it.
    """
    if subscription_count > MANY_SUBSCRIPTIONS:
        with suppress(ImportError):  # Humble has none.
            from rclpy.experimental import EventsExecutor

            return EventsExecutor(context=context)
    return SingleThreadedExecutor(context=context)
