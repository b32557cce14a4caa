"""A client node for tests on real DDS."""

import os
import signal
import time

from std_srvs.srv import Trigger

from uav_cluster_collect.bringup.graph import NodeSpec
from uav_cluster_collect.bringup.processes import NodeProcess, Process, private_domain, running
from uav_cluster_collect.ros.clients.own_node import own_node


class Ros:
    """A client node in this process, on a private DDS domain, and our nodes as processes."""

    def __init__(self, stack, folder):
        self._stack, self._folder, self._processes = stack, folder, []
        self._clients = {}
        stack.enter_context(private_domain(folder))
        os.environ["PYTHONFAULTHANDLER"] = "1"  # For `_last_words`, until the domain is left.
        self.node, self._executor = stack.enter_context(own_node("test_client"))

    def start(self, executable, namespace="", **parameters):
        return self.start_spec(NodeSpec(executable, parameters), namespace)

    def start_spec(self, spec, namespace="", prefix=()):
        return self._keep(NodeProcess(spec, self._folder, namespace, prefix))

    def start_program(self, name, command, env):
        return self._keep(Process(name, command, self._folder, env))

    def _keep(self, process):
        self._stack.enter_context(running([], self._folder)).append(process)
        self._processes.append(process)
        return process

    def call(self, service):
        return self.ask(Trigger, service)

    def ask(self, kind, service, **request):
        if service not in self._clients:
            self._clients[service] = self.node.create_client(kind, service)
        client = self._clients[service]
        self.wait_for(client.service_is_ready)
        answer = client.call_async(kind.Request(**request))
        self.wait_for(answer.done)
        return answer.result()

    def collect(self, kind, topic, qos):
        received = []
        self.node.create_subscription(kind, topic, received.append, qos)
        return received

    def stream(self, topic, message, qos):
        """Publish `message` ten times a second. The test may change it meanwhile."""
        publisher = self.node.create_publisher(type(message), topic, qos)
        self.node.create_timer(0.1, lambda: publisher.publish(message))
        return message

    def wait_for(self, condition, timeout_s=60):
        deadline_s = time.monotonic() + timeout_s
        while not condition():
            assert time.monotonic() < deadline_s, self._last_words()
            self._executor.spin_once(timeout_sec=0.05)

    def _last_words(self):
        """Abort the processes and return their output, which then ends with where each stood."""
        for process in self._processes:
            if process.status is None:
                os.kill(process.pid, signal.SIGABRT)
            process.wait()
        return "".join(f"\n{process.name}:\n{process.output()}" for process in self._processes)
