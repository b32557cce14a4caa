"""For tests in which every robot has a network namespace of its own."""

import os
import secrets
import shutil
import subprocess
import time

import pytest

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.bringup.processes import NodeProcess

LOSSY = """
table inet air {
  chain in {
    type filter hook input priority 0
    iifname "eth0" numgen random mod 100 < 20 counter drop
  }
}
"""


class Network:
    """A bridge in one namespace, and a machine in each of the others. None has a way out."""

    def __init__(self, stack, folder):
        self._stack, self._name, self.addresses = stack, f"uav{secrets.token_hex(3)}", {}
        self._folder, self.nodes = folder, {}
        self._add("air")
        self.run("air", "ip link add br0 up type bridge mcast_snooping 0")

    def prefix(self, machine):
        return ["ip", "netns", "exec", f"{self._name}-{machine}"]

    def run(self, machine, command, text=None):
        words = [*self.prefix(machine), *command.split()]
        return subprocess.run(words, input=text, text=True, check=True, capture_output=True).stdout

    def join(self, machine):
        self._add(machine)
        self.addresses[machine] = f"10.77.0.{len(self.addresses) + 1}"
        peer = f"peer eth0 netns {self._name}-{machine}"
        self.run("air", f"ip link add name {machine} up master br0 type veth {peer}")
        for command in (
            f"addr add {self.addresses[machine]}/24 dev eth0",
            "link set eth0 up",
            "link set lo up",
            "route add 224.0.0.0/4 dev eth0",
        ):
            self.run(machine, f"ip {command}")

    def cut_off(self, machine):
        self.run("air", f"ip link set dev {machine} nomaster")

    def heal(self, machine):
        self.run("air", f"ip link set dev {machine} master br0")

    def hear_only(self, machine, others):
        """Lose all that comes from any other machine, and a fifth of what comes from these."""
        addresses = ", ".join(self.addresses[other] for other in others)
        deaf = f'iifname "eth0" ip saddr != {{ {addresses} }} drop\n    iifname'
        self.run(machine, "nft -f -", LOSSY.replace("iifname", deaf))

    def start(self, machine, executable, **parameters):
        spec = graph.NodeSpec(executable, parameters)
        node = NodeProcess(spec, self._folder, prefix=self.prefix(machine))
        self._stack.callback(node.kill)
        self.nodes[machine, executable] = node
        return node

    def wait_for(self, condition, timeout_s=150):
        deadline_s = time.monotonic() + timeout_s
        while not condition():
            assert time.monotonic() < deadline_s, "".join(n.output() for n in self.nodes.values())
            time.sleep(0.1)

    def _add(self, machine):
        subprocess.run(
            ["ip", "netns", "add", f"{self._name}-{machine}"], check=True, capture_output=True
        )
        self._stack.callback(subprocess.run, ["ip", "netns", "delete", f"{self._name}-{machine}"])


def make_network(stack, monkeypatch, tmp_path):
    if os.geteuid() != 0 or not (shutil.which("ip") and shutil.which("nft")):
        pytest.skip("network namespaces need root, iproute2 and nftables")
    try:
        network = Network(stack, tmp_path)
        network.join("ground")
        network.run("ground", "nft --check -f -", LOSSY)
    except subprocess.CalledProcessError as error:
        pytest.skip(f"this kernel will not make the network: {error.stderr}")
    for name in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "ROS_LOCALHOST_ONLY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "SUBNET")
    monkeypatch.setenv(
        "FASTDDS_BUILTIN_TRANSPORTS", "UDPv4"
    )  # Shared memory would bypass the loss.
    monkeypatch.setenv("ROS_LOG_DIR", str(tmp_path))
    return network
