"""Run nodes as child processes on a private DDS domain, and leave none behind. No ROS import."""

import ctypes
import os
import random
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import yaml

from uav_cluster_collect.bringup.graph import NodeSpec
from uav_cluster_collect.gazebo.programs import loopback_only
from uav_cluster_collect.model.errors import RunError

_PR_SET_PDEATHSIG = 1
STOP_S = 5.0


@contextmanager
def private_domain(log_folder: Path) -> Iterator[int]:
    """Confine this process and its children to localhost, on a domain that no other run holds."""
    with socket.socket(socket.AF_UNIX) as claim:
        # Users pick low domains by hand, and above 101 the ports are the kernel's ephemeral ones.
        for domain in random.sample(range(60, 102), 42):
            try:
                claim.bind(f"\0uav_cluster_collect.domain.{domain}")
                break
            except OSError:
                continue
        else:
            raise RunError("too many simulations are running: no DDS domain is free")

        before = dict(os.environ)
        for name in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "ROS_LOCALHOST_ONLY"):
            os.environ.pop(name, None)
        if os.environ.get("ROS_DISTRO") == "humble":
            os.environ["ROS_LOCALHOST_ONLY"] = "1"
        os.environ.update(
            ROS_DOMAIN_ID=str(domain),
            ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST",
            ROS_HOME=str(log_folder),
            ROS_LOG_DIR=str(log_folder),
            **loopback_only(),
        )
        try:
            yield domain
        finally:
            os.environ.clear()
            os.environ.update(before)


def abandoned_ports(folder: Path = Path("/dev/shm")) -> list[Path]:
    """Return Fast DDS's shared-memory ports that a process began to make, and never finished."""
    found = []
    for port in sorted(folder.glob("fast*_port*[0-9]")):
        with suppress(OSError):  # Ports come and go.
            status = port.stat()
            if not status.st_size and time.time() - status.st_mtime > STOP_S:
                found.append(port)
    return found


class Process:
    """A child, whose output goes to a file in `folder`."""

    _orphan_signal = signal.SIGKILL  # Sent if we die. Gazebo's window may heed no other.

    def __init__(
        self, name: str, command: Sequence[str], folder: Path, env: dict[str, str] | None = None
    ) -> None:
        self.name = name
        self._log = folder / f"{name}.{random.getrandbits(32):08x}.txt"
        prctl = ctypes.CDLL(None).prctl
        with open(self._log, "wb") as log:
            # In its own session it misses the terminal's Ctrl-C, so we choose when it stops. The
            # kernel stops it if we are killed.
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=os.environ | (env or {}),
                start_new_session=True,
                preexec_fn=lambda: prctl(_PR_SET_PDEATHSIG, self._orphan_signal),
            )

    @property
    def pid(self) -> int:
        return self._process.pid

    def output(self) -> str:
        return self._log.read_text(errors="replace")

    @property
    def status(self) -> int | None:
        """The exit status, or None while the child runs."""
        return self._process.poll()

    def check_running(self) -> None:
        if (status := self.status) is not None:
            raise RunError(f"{self.name} ended with status {status}:\n{self.output()}")

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def ask_to_stop(self) -> None:
        self._process.terminate()

    def wait(self, timeout_s: float = STOP_S) -> int:
        """Return its exit status, killing it if it does not end in time."""
        try:
            return self._process.wait(timeout_s)
        except subprocess.TimeoutExpired:
            self._process.kill()
            return self._process.wait()


class NodeProcess(Process):
    _orphan_signal = signal.SIGTERM

    def __init__(
        self, spec: NodeSpec, folder: Path, namespace: str = "", prefix: Sequence[str] = ()
    ) -> None:
        ours = [sys.executable, "-m", f"uav_cluster_collect.nodes.{spec.executable}"]
        command = [*prefix, *([str(spec.program)] if spec.program else ours), "--ros-args"]
        for name, value in spec.parameters.items():
            style = '"' if isinstance(value, str | list) else None
            options = {"default_style": style, "default_flow_style": True, "width": 2**30}
            text = yaml.safe_dump(value, **options).partition("\n")[0]  # type: ignore[call-overload]
            command += ["-p", f"{name}:={text}"]
        if namespace:
            command += ["-r", f"__ns:=/{namespace}"]
        super().__init__(spec.executable, command, folder)


@contextmanager
def running(
    specs: list[NodeSpec], folder: Path, namespace: str = "", stop_s: float = STOP_S
) -> Iterator[list[Process]]:
    """Yield the processes, and at the end stop them and any that were added to the list."""
    processes: list[Process] = []
    try:
        processes.extend(NodeProcess(spec, folder, namespace) for spec in specs)
        yield processes
    finally:
        for process in processes:
            process.ask_to_stop()
        for process in processes:
            process.wait(stop_s)
