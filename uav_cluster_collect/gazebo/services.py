"""Calling Gazebo's services, which no bridge carries. A request is in protobuf's text format."""

import importlib
import os
import subprocess
from typing import Protocol

from uav_cluster_collect.gazebo.programs import Bindings, find_bindings, need_gazebo

TIMEOUT_MS = 2000
LONGEST_ARGUMENT = 130_000  # Linux takes no more in one argument of a command.


class Services(Protocol):
    def call(self, service: str, kind: str, request: str) -> bool:
        """Return whether it was answered. `kind` is the request's type, such as Pose_V."""


class ByBindings:
    def __init__(self) -> None:
        self._bindings = Bindings()
        self._node = self._bindings.transport.Node()
        self._parse = importlib.import_module("google.protobuf.text_format").Parse

    def call(self, service: str, kind: str, request: str) -> bool:
        # A request that times out would still be delivered once its service appears.
        if service not in self._node.service_list():
            return False
        asked, answer = self._bindings.message(kind), self._bindings.message("Boolean")
        message = self._parse(request, asked())
        return bool(self._node.request(service, message, asked, answer, TIMEOUT_MS)[0])


class ByCommand:
    """For an install with no Python bindings. A call takes about a second."""

    def __init__(self) -> None:
        self._gazebo = need_gazebo()

    def call(self, service: str, kind: str, request: str) -> bool:
        if len(request) > LONGEST_ARGUMENT:
            return False
        command = [str(self._gazebo.program), "service", "--service", service, "--req", request]
        command += ["--reqtype", f"gz.msgs.{kind}", "--reptype", "gz.msgs.Boolean"]
        done = subprocess.run(
            [*command, "--timeout", str(TIMEOUT_MS)],
            capture_output=True,
            text=True,
            env=os.environ | self._gazebo.environment(),
        )
        return "data: true" in done.stdout


def services() -> Services:
    """Return the quickest way to call Gazebo that is installed. Call before rclpy is imported."""
    return ByBindings() if find_bindings() else ByCommand()
