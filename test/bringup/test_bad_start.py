"""What ROS itself refuses ends a node with status 2, which a launch file does not try again."""

import sys

import pytest


@pytest.mark.parametrize(
    ("arguments", "secure", "said"),
    [
        (["-p", "use_sim_time:=soon"], False, "use_sim_time"),
        (["--params-file", "{broken}"], False, "broken.yaml"),
        (["--enclave", "/cluster_head_ch1"], True, "enclaves/cluster_head_ch1"),
    ],
    ids=["a parameter's type", "a parameter file", "no key"],
)
def test_it_ends_with_status_2_and_says_why(ros, write, tmp_path, arguments, secure, said):
    broken = write("broken.yaml", "/**: {ros__parameters: {a: [0, text]}}")
    security = {
        "ROS_SECURITY_ENABLE": "true",
        "ROS_SECURITY_STRATEGY": "Enforce",
        "ROS_SECURITY_KEYSTORE": str(tmp_path),
    }
    command = [sys.executable, "-m", "uav_cluster_collect.nodes.cluster_head", "--ros-args"]
    command += ["-p", "scenario:=paper_5", *(word.format(broken=broken) for word in arguments)]
    head = ros.start_program("head", command, security if secure else {})
    assert head.wait(60) == 2, head.output()
    assert said in head.output()
    assert "Traceback" not in head.output()
