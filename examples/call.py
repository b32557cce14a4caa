"""Call a service such as uav/start or uav/return_home, where there is no `ros2 service call`."""

import sys

import rclpy
from std_srvs.srv import Trigger

WAIT_S = 20.0

if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: call.py SERVICE")
    rclpy.init()
    node = rclpy.create_node("call")
    client = node.create_client(Trigger, sys.argv[1])
    if not client.wait_for_service(WAIT_S):
        sys.exit(f"no node offers {sys.argv[1]}")
    call = client.call_async(Trigger.Request())
    rclpy.spin_until_future_complete(node, call, timeout_sec=WAIT_S)
    if not (answer := call.result()):
        sys.exit("no answer")
    sys.exit(0 if answer.success else f"refused: {answer.message}")
