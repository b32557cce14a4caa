"""The scene node: it moves the member robots in Gazebo, and draws the mission in its window."""

from typing import NoReturn

from uav_cluster_collect.gazebo.services import services
from uav_cluster_collect.ros.gazebo.runner import run_to_the_end


def _run() -> int:
    gazebo = services()  # Before ROS is imported.
    from uav_cluster_collect.ros.gazebo.scene import SceneNode
    from uav_cluster_collect.ros.runner import run

    return run(lambda: SceneNode(gazebo))


def main() -> NoReturn:
    run_to_the_end(_run)


if __name__ == "__main__":
    main()
