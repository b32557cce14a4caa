"""The SROS2 policy, read as sros2 turns it into DDS permissions."""

import sys
from collections import defaultdict
from fnmatch import fnmatchcase
from xml.etree import ElementTree

import pytest
import yaml

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.bringup.security import enclaves
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.mission import topics

from support import UAV_COLLECT

FIELD = """
origin: {lat: 47, lon: 8}
fusion_center: {x: 0, y: 0}
heads: [{id: ch1, x: 3, y: 4}, {id: "007", x: 6, y: 4, pose: {topic: /tb2/odom, type: Odometry}}]
uav: {range_m: 20}
"""


class Policy:
    def __init__(self, text):
        self.rules = defaultdict(set)  # By enclave and verb.
        for enclave in ElementTree.fromstring(text).iter("enclave"):
            for profile in enclave.iter("profile"):
                node = f"{profile.get('ns').rstrip('/')}/{profile.get('node')}"
                for rule in profile:
                    ((verb, qualifier),) = rule.items()
                    assert qualifier == "ALLOW"
                    names = {name.text.replace("~", node) for name in rule}
                    self.rules[enclave.get("path"), verb] |= names

    def who_may(self, verb, name):
        return {
            enclave
            for (enclave, its_verb), patterns in self.rules.items()
            if its_verb == verb and any(fnmatchcase(name, pattern) for pattern in patterns)
        }


@pytest.fixture
def policy_of(cli, write):
    def make(*options, field=FIELD):
        result = cli("policy", write("field.yaml", field), *options)
        assert result.status == 0, result.err
        return Policy(result.out)

    return make


def test_only_the_planner_sends_a_tour_and_only_the_operator_starts_it(policy_of):
    policy = policy_of()
    for topic in ("/tour", "/tour/orders", "/ch1/route"):
        assert policy.who_may("publish", topic) == {"/planner"}
    for service in topics.UAV_COMMANDS.values():
        assert policy.who_may("request", f"/{service}") == {"/operator"}
        assert policy.who_may("reply", f"/{service}") == {"/uav"}
    for topic in ("/uav/pose", "/uav/battery", "/uav/status"):
        assert policy.who_may("publish", topic) == {"/uav"}
    assert policy.who_may("publish", "/mavros/setpoint_raw/local") == {"/uav", "/mavros"}
    assert policy.who_may("request", "/mavros/cmd/arming") == {"/mavros"}
    assert policy.who_may("request", "/uav/set_parameters") == set()
    assert policy.who_may("publish", "/clock") == set()


def test_a_head_has_only_its_own_topics_and_may_send_to_any_robot(policy_of):
    policy = policy_of()
    for topic in ("/head_007/readings", "/head_007/inbox", "/head_007/control"):
        assert policy.who_may("subscribe", topic) == {"/cluster_head_head_007"}
    assert policy.who_may("publish", "/ch1/tasks") == {"/cluster_head_ch1"}
    assert policy.who_may("publish", "/ch1/readings") == {"/member_ch1"}
    assert policy.who_may("publish", "/tb2/odom") == {"/member_head_007"}
    # These publishers are made on first use, so a live graph does not show them all.
    robots = {"/cluster_head_ch1", "/cluster_head_head_007", "/uav", "/planner"}
    for robot in ("ch1", "head_007", "uav", "fusion_center"):
        assert policy.who_may("publish", f"/{robot}/inbox") == robots | {"/fusion_center"}
        assert policy.who_may("publish", f"/{robot}/control") >= robots


def test_a_long_id_still_fits_a_certificate(policy_of):
    ids = "a" * 99 + "1", "a" * 99 + "2"
    policy = policy_of(field=FIELD.replace("ch1", ids[0]).replace("007", ids[1]))
    (first,), (second,) = (policy.who_may("publish", f"/{head}/tasks") for head in ids)
    assert first != second
    assert max(len(enclave) for enclave, _ in policy.rules) == 64


@pytest.mark.parametrize(
    "option", ["--vehicle=kite", "--namespace=*", "--mavros-namespace=/", "--mavros-namespace=a b"]
)
def test_bad_options_are_refused(cli, option):
    assert cli("policy", "paper_5", option).error.startswith("error: ")


def test_a_node_gets_its_enclave_when_security_is_on(monkeypatch, tmp_path):
    monkeypatch.delenv("ROS_SECURITY_ENABLE", raising=False)
    monkeypatch.setenv("ROS_SECURITY_KEYSTORE", str(tmp_path))
    monkeypatch.setenv("ROS_SECURITY_STRATEGY", "Permissive")
    assert (enclaves.enclave_arguments("uav", ""), enclaves.security_warnings()) == ([], [])

    monkeypatch.setenv("ROS_SECURITY_ENABLE", "true")
    assert enclaves.enclave_arguments("uav", "/site/") == ["--enclave", "/site/uav"]
    assert "unprotected" in enclaves.security_warnings()[0]

    (tmp_path / "enclaves" / "uav").mkdir(parents=True)
    (tmp_path / "enclaves" / "key.pem").touch()
    assert enclaves.enclave_arguments("uav", "") == []  # One key for all still works.
    (tmp_path / "enclaves" / "uav" / "key.pem").touch()
    assert enclaves.enclave_arguments("uav", "") == ["--enclave", "/uav"]


def test_it_covers_the_live_graph(ros, policy_of, need_types, tmp_path):
    """A whole testbed runs in one namespace, and the UAV's other vehicles each in another."""
    pytest.importorskip("rosbags.rosbag2")
    need_types("mavros_msgs")
    need_types("tf2_msgs")
    from diagnostic_msgs.msg import DiagnosticArray

    from uav_cluster_collect.ros import qos

    file = tmp_path / "field.yaml"
    policies = {
        vehicle: policy_of("--namespace", vehicle, "--vehicle", vehicle)
        for vehicle in ("px4", "setpoint", "twist")
    }
    specs = [
        graph.NodeSpec(spec.executable, spec.parameters | {"scenario": str(file)}, spec.name)
        for spec in graph.testbed(load_scenario(file), "px4", "/mavros")
    ]
    running = [("px4", spec) for spec in graph.Recorder(tmp_path / "bag").beside(specs)]
    for vehicle in ("setpoint", "twist"):
        running += [(vehicle, *graph.real_uav({"scenario": str(file)}, vehicle, "", "/mavros"))]
    nodes = {("doctor", "px4"): "/px4/operator", ("view", "px4"): "/px4/operator"}
    for namespace, spec in running:
        name = spec.name or spec.executable
        nodes[name, namespace] = enclaves.enclave_path(enclaves.enclave_name(spec), namespace)
        settings = tmp_path / f"{namespace}_{name}.yaml"
        parameters = spec.parameters | {"use_sim_time": True}
        settings.write_text(yaml.safe_dump({"/**": {"ros__parameters": parameters}}))
        command = [sys.executable, "-m", f"uav_cluster_collect.nodes.{spec.executable}"]
        command += ["--ros-args", "-r", f"__node:={name}", "-r", f"__ns:=/{namespace}"]
        ros.start_program(name, [*command, "--params-file", str(settings)], {})
    doctor = ["doctor", "--scenario", str(file), "--namespace", "px4", "--seconds", "600"]
    ros.start_program("doctor", [*UAV_COLLECT, *doctor], {})
    view = ["view", "--scenario", str(file), "--namespace", "px4", "--port", "0"]
    page = ros.start_program("view", [*UAV_COLLECT, *view], {})

    # A node tells its health only once it spins, and so has made all its topics.
    reports = ros.collect(DiagnosticArray, topics.DIAGNOSTICS, qos.EVENTS)
    ours = [f"/{namespace}/{name}" for name, namespace in nodes if name not in ("doctor", "view")]

    def all_have_spun():
        names = [status.name for report in reports for status in report.status]
        return all(names.count(name) >= 2 for name in ours)

    ros.wait_for(all_have_spun, timeout_s=120)
    ros.wait_for(lambda: ("doctor", "/px4") in ros.node.get_node_names_and_namespaces())
    ros.wait_for(lambda: ros.node.get_client_names_and_types_by_node("doctor", "/px4"))
    ros.wait_for(lambda: "watching" in page.output())
    ros.wait_for(lambda: ("view", "/px4") in ros.node.get_node_names_and_namespaces())
    listings = {
        "publish": ros.node.get_publisher_names_and_types_by_node,
        "subscribe": ros.node.get_subscriber_names_and_types_by_node,
        "reply": ros.node.get_service_names_and_types_by_node,
        "request": ros.node.get_client_names_and_types_by_node,
    }
    used = {
        (namespace, enclave, verb, name)
        for (node, namespace), enclave in nodes.items()
        for verb, listing in listings.items()
        for name, _ in listing(node, f"/{namespace}")
    }
    assert {
        ("px4", "/px4/planner", "publish", "/tf"),
        ("px4", "/px4/uav", "request", "/mavros/set_mode"),
        ("px4", "/px4/recorder", "subscribe", "/px4/planner/journal"),
        ("px4", "/px4/operator", "subscribe", "/px4/fusion_center/readings"),
        ("twist", "/twist/uav", "reply", "/twist/uav/start"),
    } <= used
    denied = [
        f"{enclave} may not {verb} {name}"
        for namespace, enclave, verb, name in sorted(used)
        if enclave not in policies[namespace].who_may(verb, name)
    ]
    assert denied == [], "add them in bringup/security/access.py"
