"""Every topic's name. They are relative, so that a namespace moves them all."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable

from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV

CLOCK = "/clock"
DIAGNOSTICS = "/diagnostics"
JOURNAL = "planner/journal"
PLAN = "plan"
PLANNER_STATUS = "planner/status"
RADIO = "radio/tx"
RADIO_CONTROL = "radio/control"
READINGS = "fusion_center/readings"
SIM_CONTROL_ENERGY = "sim/control_energy_j"
SIM_REACH = "sim/reach"
SIM_REPORT = "sim/report"
TF = "/tf"
TOUR = "tour"
TOUR_ORDERS = "tour/orders"
TOUR_PATH = "tour/path"
UAV_BATTERY = "uav/battery"
UAV_DOCKED = "uav/docked"
UAV_ENABLE = "uav/enable"
UAV_LOGBOOK = "uav/logbook"
UAV_POSE = "uav/pose"
UAV_SETPOINT = "uav/setpoint"
UAV_STATUS = "uav/status"
UAV_TWIST = "uav/cmd_vel"
UAV_UNDOCKED = "uav/undocked"
PLAN_MARKERS = "markers/plan"
FLIGHT_MARKERS = "markers/flight"
UAV_MARKERS = "markers/uav"
MEMBER_MARKERS = "markers/members"

# Services.
REPLAN = "planner/replan"
UAV_COMMANDS = {name: f"uav/{name}" for name in ("start", "pause", "resume", "return_home")}

# What the UAV node uses of MAVROS, under the parameter `mavros_namespace`.
MAVROS_PUBLISHED = "setpoint_raw/local", "setpoint_position/local"
MAVROS_SUBSCRIBED = "state", "battery", "local_position/pose", "global_position/global"
MAVROS_CALLED = "set_mode", "cmd/takeoff", "set_message_interval", "param/get_parameters"

_VALID = re.compile(r"[A-Za-z](_?[A-Za-z0-9])*")
_HASHED = re.compile(r"head_\w*[0-9a-f]{8}")


def absolute(topic: str, namespace: str) -> str:
    return topic if topic.startswith("/") else "/".join(["", *filter(None, [namespace, topic])])


class Names:
    """The ROS name of each robot, under which its topics lie."""

    def __init__(self, head_ids: Iterable[str]) -> None:
        """A valid name stays. Any other id gets the prefix head_, and a hash if need be."""
        self._names = {head: _spelt_for_ros(head) for head in head_ids}
        uses = Counter(self._names.values())
        for head, name in self._names.items():
            if name != head and (uses[name] > 1 or not head.isascii() or _HASHED.fullmatch(name)):
                self._names[head] = f"{name}_{hashlib.sha256(head.encode()).hexdigest()[:8]}"
        self._names |= {UAV: "uav", FUSION_CENTER: FUSION_CENTER}

    def __contains__(self, address: str) -> bool:
        return address in self._names

    def __getitem__(self, address: str) -> str:
        return self._names[address]

    def pose(self, head_id: str) -> str:
        return f"{self[head_id]}/pose"

    def battery(self, head_id: str) -> str:
        return f"{self[head_id]}/battery"

    def route(self, head_id: str) -> str:
        return f"{self[head_id]}/route"

    def tasks(self, head_id: str) -> str:
        return f"{self[head_id]}/tasks"

    def readings(self, head_id: str) -> str:
        return f"{self[head_id]}/readings"

    def accepted(self, head_id: str) -> str:
        return f"{self[head_id]}/accepted"

    def answers(self, head_id: str) -> str:
        return f"{self[head_id]}/answers"

    def status(self, head_id: str) -> str:
        return f"{self[head_id]}/status"

    def control(self, address: str) -> str:
        return f"{self[address]}/control"

    def inbox(self, address: str) -> str:
        return f"{self[address]}/inbox"


def _spelt_for_ros(head_id: str) -> str:
    if (
        _VALID.fullmatch(head_id)
        and head_id not in ("uav", "planner")
        and not _HASHED.fullmatch(head_id)
    ):
        return head_id
    return "_".join(["head", *re.findall(r"[A-Za-z0-9]+", head_id)])
