"""PX4 or ArduCopter, through MAVROS."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from geometry_msgs.msg import PoseStamped, Quaternion
from rcl_interfaces.msg import ParameterType
from rcl_interfaces.srv import GetParameters
from sensor_msgs.msg import BatteryState, NavSatFix

from uav_cluster_collect.formats.numbers import parse_number
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.clock import stamp_of
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.poses import has_place
from uav_cluster_collect.mission.uav.autopilot.link import Link, ReadParameters
from uav_cluster_collect.mission.uav.autopilot.offboard import SetMode, TakeOff
from uav_cluster_collect.mission.uav.autopilot.streams import SetRate
from uav_cluster_collect.mission.uav.autopilot.trajectory import Setpoint
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.ground.place import LatLon
from uav_cluster_collect.model.pose_source import Offset
from uav_cluster_collect.ros import convert, qos
from uav_cluster_collect.ros.base import MissionNode

SETPOINT_S = 0.05
MISSING = "MAVROS is not installed: sudo apt install ros-$ROS_DISTRO-mavros"
NO_RAW = "MAVROS's plugin setpoint_raw is not loaded; with positions alone the UAV flies slower"
NUMBERS = {
    ParameterType.PARAMETER_INTEGER: "integer_value",
    ParameterType.PARAMETER_DOUBLE: "double_value",
}


class Mavros:
    """Carries a `Link`'s traffic, and publishes the UAV's pose and battery for the planner."""

    def __init__(
        self, node: MissionNode, store: Store, write_notes: Callable[..., None], autopilot: str
    ) -> None:
        try:
            from mavros_msgs import msg, srv
        except ImportError:
            raise InputError(MISSING) from None
        self._node = node
        self._link = Link(node.scenario, autopilot, _declare_alignment(node), store, write_notes)
        self.vehicle = self._link.vehicle
        self._heading = Quaternion()

        under = node.text_parameter("mavros_namespace", "/mavros", "Where MAVROS runs").rstrip("/")
        self._raw_out, self._position_out = (
            node.create_publisher(kind, f"{under}/setpoint_{name}/local", qos.STREAM)
            for kind, name in ((msg.PositionTarget, "raw"), (PoseStamped, "position"))
        )
        self._pose_out = node.create_publisher(PoseStamped, topics.UAV_POSE, qos.STREAM)
        self._battery_out = node.create_publisher(BatteryState, topics.UAV_BATTERY, qos.STREAM)
        self._set_mode = node.create_client(srv.SetMode, f"{under}/set_mode")
        self._take_off = node.create_client(srv.CommandTOL, f"{under}/cmd/takeoff")
        self._set_rate = node.create_client(srv.MessageInterval, f"{under}/set_message_interval")
        self._read = node.create_client(GetParameters, f"{under}/param/get_parameters")
        self._needed = [self._set_mode] if autopilot == "px4" else [self._set_mode, self._take_off]
        for kind, topic, callback in (
            (msg.State, "state", self._on_state),
            (BatteryState, "battery", self._on_battery),
            (PoseStamped, "local_position/pose", self._on_local),
            (NavSatFix, "global_position/global", self._on_fix),
        ):
            node.create_subscription(kind, f"{under}/{topic}", callback, qos.FROM_DRIVER)
        node.every(SETPOINT_S, self._send)

    @property
    def _now_s(self) -> float:
        return self._node.now().patient_s

    def _on_state(self, state: object) -> None:
        said = {name: getattr(state, name) for name in ("connected", "armed", "mode")}
        self._link.on_state(**said, now_s=self._now_s)

    def _on_battery(self, battery: BatteryState) -> None:
        self._link.on_battery(self._now_s)
        self._battery_out.publish(battery)

    def _on_fix(self, fix: NavSatFix) -> None:
        if fix.status.status >= 0 and has_place(fix):
            self._link.on_fix(LatLon(fix.latitude, fix.longitude), stamp_of(fix), self._now_s)

    def _on_local(self, pose: PoseStamped) -> None:
        if not self.vehicle.engaged:
            self._heading = pose.pose.orientation
        local = convert.position_from(pose.pose.position)
        if at := self._link.on_local(local, stamp_of(pose), self._now_s):
            self._pose_out.publish(convert.pose_msg(self._node.header(), at))

    def _on_parameters(self, names: tuple[str, ...], answer: Any) -> None:
        values = zip(names, answer.result().values, strict=False)
        self._link.on_parameters(
            {
                name: getattr(each, NUMBERS[each.type])
                for name, each in values
                if each.type in NUMBERS
            }
        )

    def _send(self) -> None:
        if not self.vehicle.engaged:
            self._look_at_the_graph()
        for command in self._link.step(self._now_s):
            match command:
                case Setpoint():
                    self._publish(command)
                case SetMode(mode):
                    _call(self._set_mode, custom_mode=mode)
                case TakeOff(height_m):
                    _call(self._take_off, altitude=float(height_m))
                case SetRate(message_id, rate_hz) if self._set_rate.service_is_ready():
                    _call(self._set_rate, message_id=message_id, message_rate=rate_hz)
                case ReadParameters(names) if self._read.service_is_ready():
                    answer = _call(self._read, names=names)
                    answer.add_done_callback(partial(self._on_parameters, names))

    def _look_at_the_graph(self) -> None:
        """A request to a service that DDS has not found yet would be lost, and none is repeated."""
        missing = [client.srv_name for client in self._needed if not client.service_is_ready()]
        self.vehicle.unreachable = f"MAVROS does not offer {missing[0]}" if missing else ""
        raw, bare = (out.get_subscription_count() for out in (self._raw_out, self._position_out))
        self.vehicle.takes_velocity = bool(raw or not bare)

    def _publish(self, setpoint: Setpoint) -> None:
        pose = convert.pose_msg(self._node.header(), setpoint.at)
        if not self.vehicle.takes_velocity:
            self._node.warn_throttled("setpoint_raw", NO_RAW, math.inf)
            pose.pose.orientation = _level(self._heading)  # That topic always commands a heading.
            self._position_out.publish(pose)
            return
        # MAVROS takes east, north and up, though the frame is called NED. No turning is commanded.
        target = self._raw_out.msg_type(header=pose.header, position=pose.pose.position)
        target.coordinate_frame = target.FRAME_LOCAL_NED
        target.type_mask = target.IGNORE_AFX | target.IGNORE_AFY | target.IGNORE_AFZ
        target.type_mask |= target.IGNORE_YAW
        target.velocity.x, target.velocity.y, target.velocity.z = map(float, setpoint.velocity_mps)
        self._raw_out.publish(target)


def _call(client: Any, **request: object) -> Any:
    return client.call_async(client.srv_type.Request(**request))


def _declare_alignment(node: MissionNode) -> str | Offset:
    about = "How the autopilot's origin is found: gps, pad, or its x,y,z,yaw_deg on our map"
    text = node.text_parameter("align", "gps" if node.scenario.origin else "", about)
    if text == "gps" and not node.scenario.origin:
        raise InputError("the parameter align is gps, but the scenario has no origin")
    if text in ("gps", "pad", ""):
        return text
    numbers = [n for part in text.split(",") if (n := parse_number(part)) is not None]
    if not len(numbers) == text.count(",") + 1 == 4:
        raise InputError(f"the parameter align must be gps, pad or x,y,z,yaw_deg; not {text!r}")
    return Offset(*numbers)


def _level(q: Quaternion) -> Quaternion:
    """Return the same heading, with no roll and no pitch."""
    yaw = math.atan2(2 * (q.w * q.z + q.x * q.y), 1 - 2 * (q.y * q.y + q.z * q.z))
    return Quaternion(z=math.sin(yaw / 2), w=math.cos(yaw / 2))
