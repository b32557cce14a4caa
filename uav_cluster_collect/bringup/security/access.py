"""The topics and services of each node of a testbed. A node's new topic is one more line here."""

from collections.abc import Sequence
from dataclasses import dataclass

from uav_cluster_collect.bringup.graph import NodeSpec
from uav_cluster_collect.bringup.security.enclaves import RECORDER, RVIZ, enclave_name
from uav_cluster_collect.mission import topics
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV, Head, Scenario

# Robots move and routes change, so any robot may come to be a neighbour.
ANY_INBOX, ANY_CONTROL = "*/inbox", "*/control"
TF_STATIC = "/tf_static"
DRIVER_COMMANDS = {
    "setpoint": (topics.UAV_SETPOINT,),
    "twist": (topics.UAV_TWIST, topics.UAV_ENABLE, topics.UAV_DOCKED, topics.UAV_UNDOCKED),
}


@dataclass(frozen=True)
class Access:
    """Beside what ROS gives every node. Names may be relative, and `*` stands for any text."""

    nodes: Sequence[str]
    publishes: Sequence[str] = ()
    subscribes: Sequence[str] = ()
    serves: Sequence[str] = ()
    calls: Sequence[str] = ()


def access_by_enclave(scenario: Scenario, specs: list[NodeSpec]) -> dict[str, Access]:
    """For these nodes, the drivers that they talk to, and the operator's tools."""
    roles, enclaves = _Roles(scenario), {}
    heads = {head.id: head for head in scenario.heads}
    for spec in specs:
        name = enclave_name(spec)
        match spec.executable:
            case "planner":
                enclaves[name] = roles.planner(name)
            case "fusion_center":
                enclaves[name] = roles.fusion_center(name)
            case "cluster_head":
                head = heads[str(spec.parameters["head_ids"])]
                member = f"member_{roles.names[head.id]}"
                enclaves[name] = roles.head(name, head)
                enclaves[member] = roles.member(member, head)
            case "uav" if spec.parameters["vehicle"] not in DRIVER_COMMANDS:
                under = str(spec.parameters["mavros_namespace"]).rstrip("/")
                enclaves[name] = roles.uav(name, _to_mavros(under))
                enclaves["mavros"] = _mavros(under)
            case "uav":
                commands = DRIVER_COMMANDS[str(spec.parameters["vehicle"])]
                enclaves[name] = roles.uav(name, Access([], commands, [roles.uav_pose]))
                enclaves["uav_driver"] = roles.uav_driver(commands)
            case other:
                raise ValueError(f"no access is listed for the node {other}")
    return enclaves | {RECORDER: roles.recorder(), RVIZ: _rviz(), "operator": roles.operator()}


class _Roles:
    def __init__(self, scenario: Scenario) -> None:
        self.names, self._heads = topics.Names(h.id for h in scenario.heads), scenario.heads
        self.uav_pose = scenario.uav_pose.topic or topics.UAV_POSE

    def head(self, node: str, head: Head) -> Access:
        names = self.names
        return Access(
            [node],
            publishes=[
                names.tasks(head.id),
                names.accepted(head.id),
                names.answers(head.id),
                ANY_INBOX,
                ANY_CONTROL,
                topics.DIAGNOSTICS,
            ],
            subscribes=[
                self._pose(head),
                names.battery(head.id),
                names.route(head.id),
                names.readings(head.id),
                names.inbox(head.id),
                names.control(head.id),
            ],
        )

    def member(self, prefix: str, head: Head) -> Access:
        """A head's sensors, and its driver."""
        names = self.names
        return Access(
            [f"{prefix}*"],
            publishes=[self._pose(head), names.battery(head.id), names.readings(head.id)],
            subscribes=[names.tasks(head.id), names.accepted(head.id), names.answers(head.id)],
        )

    def planner(self, node: str) -> Access:
        return Access(
            [node],
            publishes=[
                topics.TOUR,
                topics.TOUR_ORDERS,
                topics.TOUR_PATH,
                topics.PLAN,
                topics.PLANNER_STATUS,
                topics.JOURNAL,
                topics.PLAN_MARKERS,
                topics.FLIGHT_MARKERS,
                topics.TF,
                topics.DIAGNOSTICS,
                ANY_INBOX,
                ANY_CONTROL,
                *(self.names.route(head.id) for head in self._heads),
                *(self.names.status(head.id) for head in self._heads),
            ],
            subscribes=[
                self.uav_pose,
                topics.UAV_BATTERY,
                topics.UAV_STATUS,
                topics.UAV_LOGBOOK,
                topics.DIAGNOSTICS,
                self.names.control(FUSION_CENTER),
                *map(self._pose, self._heads),
            ],
            serves=[topics.REPLAN],
        )

    def fusion_center(self, node: str) -> Access:
        return Access(
            [node],
            publishes=[
                topics.READINGS,
                topics.DIAGNOSTICS,
                self.names.control(FUSION_CENTER),
                ANY_INBOX,
            ],
            subscribes=[self.names.inbox(FUSION_CENTER)],
        )

    def uav(self, node: str, vehicle: Access) -> Access:
        return Access(
            [node],
            publishes=[
                topics.UAV_STATUS,
                topics.UAV_LOGBOOK,
                topics.UAV_MARKERS,
                topics.DIAGNOSTICS,
                ANY_INBOX,
                ANY_CONTROL,
                *vehicle.publishes,
            ],
            subscribes=[
                topics.TOUR,
                topics.TOUR_ORDERS,
                topics.UAV_BATTERY,
                self.names.inbox(UAV),
                self.names.control(UAV),
                *vehicle.subscribes,
            ],
            serves=list(topics.UAV_COMMANDS.values()),
            calls=vehicle.calls,
        )

    def uav_driver(self, commands: Sequence[str]) -> Access:
        return Access(["uav_driver*"], [self.uav_pose, topics.UAV_BATTERY], commands)

    def recorder(self) -> Access:
        return Access([f"{RECORDER}*"], [topics.DIAGNOSTICS], self._whole_mission())

    def operator(self) -> Access:
        """The doctor, the live page, and the `ros2` command."""
        return Access(
            ["doctor", "view", "/_ros2cli*"],
            subscribes=self._whole_mission(),
            calls=[*topics.UAV_COMMANDS.values(), topics.REPLAN, "planner/get_parameters"],
        )

    def _whole_mission(self) -> list[str]:
        return [
            self.uav_pose,
            topics.UAV_BATTERY,
            topics.UAV_SETPOINT,
            topics.UAV_TWIST,
            topics.UAV_STATUS,
            topics.UAV_LOGBOOK,
            topics.TOUR,
            topics.TOUR_ORDERS,
            topics.TOUR_PATH,
            topics.PLAN,
            topics.PLAN_MARKERS,
            topics.PLANNER_STATUS,
            topics.JOURNAL,
            topics.READINGS,
            topics.DIAGNOSTICS,
            *map(self._pose, self._heads),
            *(self.names.route(head.id) for head in self._heads),
            *(self.names.status(head.id) for head in self._heads),
        ]

    def _pose(self, head: Head) -> str:
        return head.pose.topic or self.names.pose(head.id)


def _to_mavros(under: str) -> Access:
    """The UAV node's side. It passes the pose and the battery on."""
    published = (f"{under}/{name}" for name in topics.MAVROS_PUBLISHED)
    return Access(
        [],
        publishes=[topics.UAV_POSE, topics.UAV_BATTERY, *published],
        subscribes=[f"{under}/{name}" for name in topics.MAVROS_SUBSCRIBED],
        calls=[f"{under}/{name}" for name in topics.MAVROS_CALLED],
    )


def _mavros(under: str) -> Access:
    """Its plugins are dozens of nodes, which call each other."""
    own = [f"{under}/*", "/mavros_node/*", "/mavros_router/*"]
    shared = [*own, "/uas*/mavlink_*", topics.TF, TF_STATIC]
    heard = [*shared, "/move_base_simple/goal"]  # By the plugin guided_target.
    return Access([f"{under}/*"], [*shared, topics.DIAGNOSTICS], heard, serves=own, calls=own)


def _rviz() -> Access:
    return Access(["rviz*"], subscribes=["markers/*", topics.TF, TF_STATIC], serves=["rviz*/*"])
