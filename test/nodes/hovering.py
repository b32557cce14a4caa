"""A program in the place of Gazebo's bridge: it hangs over the pad, and prints each command."""

import rclpy
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from sensor_msgs.msg import BatteryState


def main():
    rclpy.init()
    node, odometry = rclpy.create_node("hovering"), Odometry()
    odometry.header.frame_id, odometry.pose.pose.position.z = "map", 3.0
    odometry_out = node.create_publisher(Odometry, "uav/odom", 10)
    battery_out = node.create_publisher(BatteryState, "uav/battery", 10)

    def report():
        odometry.header.stamp = node.get_clock().now().to_msg()
        odometry_out.publish(odometry)
        battery_out.publish(BatteryState(percentage=100.0, present=True))

    def on_twist(twist):
        print("stop" if twist == Twist() else "move", flush=True)

    node.create_timer(0.05, report)
    node.create_subscription(Twist, "uav/cmd_vel", on_twist, 10)
    rclpy.spin(node)


if __name__ == "__main__":
    main()
