"""Stand-ins for a lab's own drivers: three parked robots, and a UAV that flies to each setpoint."""

import math
import signal

import rclpy
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Header

TICK_S, SPEED_MPS, RANGE_M = 0.1, 2.0, 24.0


class Drivers(Node):
    def __init__(self) -> None:
        super().__init__("lab_drivers")
        self.at = self.goal = [0.0, 0.0, 0.0]
        self.flown_m = 0.0
        self.robots = [self.create_publisher(Odometry, f"/robot{n}/odom", 5) for n in (1, 2, 3)]
        self.pose_out = self.create_publisher(PoseStamped, "uav/pose", 5)
        self.battery_out = self.create_publisher(BatteryState, "uav/battery", 5)
        self.create_subscription(PoseStamped, "uav/setpoint", self.on_setpoint, 5)
        self.create_timer(TICK_S, self.tick)

    def on_setpoint(self, setpoint: PoseStamped) -> None:
        goal = setpoint.pose.position
        self.goal = [goal.x, goal.y, max(goal.z, 0.0)]  # To land, a setpoint goes underground.

    def tick(self) -> None:
        before, step_m = self.at, SPEED_MPS * TICK_S
        share = step_m / max(math.dist(before, self.goal), step_m)
        self.at = [a + share * (b - a) for a, b in zip(before, self.goal, strict=True)]
        self.flown_m += math.dist(before[:2], self.at[:2])

        now = self.get_clock().now().to_msg()
        pose = PoseStamped(header=Header(stamp=now, frame_id="map"))
        pose.pose.position.x, pose.pose.position.y, pose.pose.position.z = self.at
        self.pose_out.publish(pose)
        charge = 1 - self.flown_m / RANGE_M
        self.battery_out.publish(BatteryState(header=pose.header, percentage=charge, present=True))
        for robot in self.robots:
            robot.publish(Odometry(header=Header(stamp=now, frame_id="odom")))


if __name__ == "__main__":
    # rclpy's own handler would end ROS in the middle of a tick, which then fails.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    signals: list[int] = []
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda number, _: signals.append(number))
    drivers = Drivers()
    while not signals:
        rclpy.spin_once(drivers, timeout_sec=TICK_S)
    signal.alarm(20)  # Fast DDS can hang as a node leaves, and the alarm then ends it.
    drivers.destroy_node()
    rclpy.shutdown()
