"""Every quality of service that we use."""

from typing import Any

from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

try:
    from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
except ImportError:  # Humble.
    from rclpy.qos_event import PublisherEventCallbacks, SubscriptionEventCallbacks

# A best-effort, volatile subscriber matches any publisher. drivers.py gets what one has latched.
FROM_DRIVER = QoSProfile(depth=5, reliability=ReliabilityPolicy.BEST_EFFORT)
# A stream, of which only the newest counts. Reliable, so that any subscriber matches.
STREAM = QoSProfile(depth=5)
# Every message of a stream, from any publisher.
EVERY_STREAMED = QoSProfile(depth=1000, reliability=ReliabilityPolicy.BEST_EFFORT)
# The state of something, which a late joiner gets too.
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# Events. Their senders repeat what is lost, so the depth only has to cover a burst.
EVENTS = QoSProfile(depth=1000)
# Signs of life, and what is repeated anyway. On a reliable topic one lost message holds up all that
# follow, for seconds at a time, and a live robot would seem dead.
CONTROL = QoSProfile(depth=1000, reliability=ReliabilityPolicy.BEST_EFFORT)
# The planner's journal of the last two minutes, for a recorder that comes late.
JOURNAL = QoSProfile(depth=120, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# The readings delivered, with the latest kept for late joiners.
RESULTS = QoSProfile(depth=5000, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def unwatched_publisher() -> Any:
    """Return the `event_callbacks` with which rclpy says nothing of a QoS that does not match."""
    return PublisherEventCallbacks(use_default_callbacks=False)


def unwatched_subscription() -> Any:
    return SubscriptionEventCallbacks(use_default_callbacks=False)
