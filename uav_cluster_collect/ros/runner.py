"""Run one node as a process."""

import logging
import resource
import signal
from collections.abc import Callable

import rclpy
from rclpy.exceptions import NameValidationException, ParameterException
from rclpy.logging import get_logger
from rclpy.signals import SignalHandlerOptions

from uav_cluster_collect.model.errors import BAD_INPUT_STATUS, InputError
from uav_cluster_collect.ros.executors import executor_for
from uav_cluster_collect.ros.leaving import leave
from uav_cluster_collect.ros.parameters import ParameterNode
from uav_cluster_collect.ros.stop_signals import STOP_SIGNALS, held_back


class _RosLog(logging.Handler):
    """Passes on what the ROS-free code logs."""

    def __init__(self) -> None:
        super().__init__()
        self.logger = get_logger("uav_cluster_collect")

    def emit(self, record: logging.LogRecord) -> None:
        # rclpy ties each call site to one severity.
        if record.levelno >= logging.WARNING:
            self.logger.warning(record.getMessage())
        else:
            self.logger.info(record.getMessage())


def _start(make_node: Callable[[], ParameterNode]) -> ParameterNode:
    """Make the node. What ROS refuses is bad input too, so that a launch file does not retry."""
    try:
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:  # The arguments, a parameter file, or an enclave with no key.
        raise InputError(str(error)) from None
    try:
        with held_back():
            return make_node()
    except (ParameterException, NameValidationException) as error:
        raise InputError(str(error)) from None


def run(make_node: Callable[[], ParameterNode]) -> int:
    """Spin until SIGINT or SIGTERM, and return the exit status."""
    # rclpy's own handler ends the context at once, under callbacks that are still publishing.
    signals: list[int] = []  # Not an Event: a second signal within set() would deadlock on it.
    for signal_ in STOP_SIGNALS:
        signal.signal(signal_, lambda number, _: signals.append(number))
    # Each of many heads in one process keeps a few files open.
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 65_536), most_files))
    log, ros_log = logging.getLogger("uav_cluster_collect"), _RosLog()
    log.setLevel(logging.INFO)
    log.addHandler(ros_log)
    try:
        node = _start(make_node)
        ros_log.logger = node.get_logger()
        executor = executor_for(len(list(node.subscriptions)), node.context)
        executor.add_node(node)
        try:
            while not signals:
                executor.spin_once(timeout_sec=0.1)
        finally:
            node.close()
            executor.shutdown()
            leave(node)
        return 0
    except InputError as error:
        ros_log.logger.fatal(str(error))
        return BAD_INPUT_STATUS
    finally:
        # On Kilted, rclpy.try_shutdown() puts the default handlers back for an instant.
        rclpy.get_default_context().try_shutdown()
        # Python restores the default handlers as it exits, and `ros2 launch` signals twice.
        for signal_ in STOP_SIGNALS:
            signal.signal(signal_, signal.SIG_IGN)
