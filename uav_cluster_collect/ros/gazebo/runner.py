"""Run a node that uses gz-transport. This imports no ROS, which must load after gz-transport."""

import os
import sys
from collections.abc import Callable
from typing import NoReturn

from uav_cluster_collect.model.errors import InputError


def run_to_the_end(run: Callable[[], int]) -> NoReturn:
    try:
        status = run()
    except InputError as error:
        print(error, file=sys.stderr)
        status = 2
    sys.stderr.flush()
    os._exit(status)  # Gazebo's threads would call into a Python that is shutting down.
