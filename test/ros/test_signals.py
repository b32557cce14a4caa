import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from uav_cluster_collect.cli.common.planning import interruptible


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_node_ends_cleanly_however_fast_the_signals_come(ros, name):
    node = ros.start("fusion_center", scenario="paper_5")
    ros.wait_for(lambda: "storing in" in node.output())
    deadline_s = time.monotonic() + 30
    while not os.waitid(os.P_PID, node.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
        assert time.monotonic() < deadline_s, "it hangs"
        os.kill(node.pid, signal.Signals[name])
    assert node.wait() == 0, node.output()


@pytest.mark.dds
@pytest.mark.parametrize(("work", "status"), [("sum(range(10**15))", 1), ("pass", 0)])
def test_only_a_leaving_that_never_ends_is_cut_short(work, status):
    code = "import time; from uav_cluster_collect.ros.leaving import ends_within\n"
    code += f"with ends_within(1): {work}\ntime.sleep(1.5)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=60)
    assert (done.returncode, b"Timeout" in done.stderr) == (status, bool(status))


def test_no_signal_can_land_on_a_shared_memory_listener(ros):
    node = ros.start("fusion_center", scenario="paper_5")
    ros.wait_for(lambda: "storing in" in node.output())
    both = 1 << signal.SIGINT - 1 | 1 << signal.SIGTERM - 1
    for pid in (node.pid, os.getpid()):
        threads = [path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/status")]
        listeners = [text for text in threads if re.match(r"Name:\sdds\.shm\.\d", text)]
        if not listeners:
            pytest.skip("this middleware has no thread named as such a listener")
        for text in listeners:
            assert int(re.search(r"SigBlk:\s(\w+)", text)[1], 16) & both == both


def test_a_second_ctrl_c_within_the_handler_of_the_first_ends_the_program():
    with interruptible() as cancel:
        cancel.set = lambda: signal.raise_signal(signal.SIGINT)  # As if it held its lock.
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
