"""A sensor that sends ten readings to the head ch1, and repeats each until it is answered."""

import json

import rclpy
from rclpy.node import Node
from uav_cluster_collect.msg import Answer, Reading


class Thermometer(Node):
    def __init__(self) -> None:
        super().__init__("thermometer")
        self.unanswered = {reading.id: reading for reading in map(self.measure, range(10))}
        self.out = self.create_publisher(Reading, "ch1/readings", 100)
        self.create_subscription(Answer, "ch1/answers", self.on_answer, 100)
        self.create_timer(0.5, self.send)

    def measure(self, number: int) -> Reading:
        payload = json.dumps({"temperature_c": 20 + number}).encode()
        return Reading(
            id=f"thermometer-{number}",
            member_id=self.get_name(),
            stamp=self.get_clock().now().to_msg(),
            size_bits=8.0 * len(payload),
            payload=list(payload),
        )

    def send(self) -> None:
        # Repeating is safe: the head never stores the same message twice.
        for reading in self.unanswered.values():
            self.out.publish(reading)

    def on_answer(self, answer: Answer) -> None:
        ours = self.unanswered.get(answer.reading_id)
        if not ours or (ours.member_id, ours.stamp) != (answer.member_id, answer.stamp):
            return  # The answer is for another sensor, which may have used the same id.
        if answer.verdict != Answer.STORED:
            self.get_logger().warning(answer.text)
        if answer.verdict != Answer.FULL:  # A full head may have room later, so keep trying.
            del self.unanswered[answer.reading_id]


if __name__ == "__main__":
    rclpy.init()
    node = Thermometer()
    while node.unanswered:
        rclpy.spin_once(node)
    rclpy.try_shutdown()
