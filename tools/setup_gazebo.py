"""Install Gazebo and its ROS bridge, unless they are installed. Run it with .venv's Python."""

import logging
import sys

from uav_cluster_collect.gazebo.install import install_missing
from uav_cluster_collect.model.errors import InputError, RunError

if __name__ == "__main__":
    logging.basicConfig(level=logging.INFO, format="setup: %(message)s")
    try:
        install_missing()
    except (InputError, RunError) as error:
        sys.exit(f"setup: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
