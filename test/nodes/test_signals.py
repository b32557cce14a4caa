import os
import signal
import time

import pytest

from uav_cluster_collect.cli.planning import interruptible


def test_a_node_ends_cleanly_however_fast_the_signals_come(ros):
    node = ros.start("fusion_center", scenario="paper_5")
    ros.wait_for(lambda: "storing in" in node.output())
    deadline_s = time.monotonic() + 30
    while not os.waitid(os.P_PID, node.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
        assert time.monotonic() < deadline_s, "it hangs"
        os.kill(node.pid, signal.SIGINT)
    assert node.wait() == 0, node.output()


def test_a_second_ctrl_c_within_the_handler_of_the_first_ends_the_program():
    with interruptible() as cancel:
        cancel.set = lambda: signal.raise_signal(signal.SIGINT)  # As if it held its lock.
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
