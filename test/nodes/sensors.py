"""A sensor for the head that the first argument names. It prints each id that is stored."""

import sys
from itertools import count

import rclpy
from uav_cluster_collect.msg import Answer, Reading

rclpy.init()
head, numbers, unanswered = sys.argv[1], count(), {}
node = rclpy.create_node(f"sensor_{head}")
out = node.create_publisher(Reading, f"{head}/readings", 100)


def send():
    if len(unanswered) < 3:
        name = str(next(numbers))
        unanswered[name] = Reading(id=name, size_bits=8.0, stamp=node.get_clock().now().to_msg())
    for reading in unanswered.values():
        out.publish(reading)


def on_answer(answer):
    if answer.verdict == Answer.STORED and unanswered.pop(answer.reading_id, None):
        print(answer.reading_id, flush=True)


node.create_subscription(Answer, f"{head}/answers", on_answer, 100)
node.create_timer(1.0, send)
rclpy.spin(node)
