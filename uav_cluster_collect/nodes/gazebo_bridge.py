"""The bridge node, for where ros_gz_bridge is not installed. It reads the same bridge.yaml."""

from typing import NoReturn

from uav_cluster_collect.gazebo.programs import Bindings
from uav_cluster_collect.ros.gazebo.runner import run_to_the_end


def _run() -> int:
    bindings = Bindings()  # Before ROS is imported.
    from uav_cluster_collect.ros.gazebo.bridge import BridgeNode
    from uav_cluster_collect.ros.runner import run

    return run(lambda: BridgeNode(bindings))


def main() -> NoReturn:
    run_to_the_end(_run)


if __name__ == "__main__":
    main()
