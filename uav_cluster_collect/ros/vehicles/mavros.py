"""PX4 or ArduCopter, through MAVROS."""

import math
from collections.abc import Callable
from dataclasses import astuple

from geometry_msgs.msg import PoseStamped, Quaternion
from sensor_msgs.msg import BatteryState

from uav_cluster_collect.formats.numbers import parse_number
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.clock import stamp_of
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Position, above_ground
from uav_cluster_collect.mission.uav.offboard import ON_GROUND_M, Offboard, SetMode, TakeOff
from uav_cluster_collect.mission.uav.vehicle import POSE_TIMEOUT_S
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.pose_source import Offset, PoseSource
from uav_cluster_collect.ros import convert, qos
from uav_cluster_collect.ros.base import MissionNode

SETPOINT_S = 0.05
MISSING = "MAVROS is not installed: sudo apt install ros-$ROS_DISTRO-mavros"


class MavrosVehicle(Offboard):
    """It also publishes the UAV's pose on our map, and its battery, for the planner."""

    def __init__(
        self, node: MissionNode, store: Store, write_notes: Callable[..., None], autopilot: str
    ) -> None:
        super().__init__(node.scenario, autopilot)
        try:
            from mavros_msgs.msg import State
            from mavros_msgs.srv import CommandTOL
            from mavros_msgs.srv import SetMode as SetModeService
        except ImportError:
            raise InputError(MISSING) from None
        self._node, self._write_notes = node, write_notes
        self._align = self._declare_alignment()
        # A restart in flight has only what was found before take-off.
        saved = store.note("alignment") if store.note("flying") else None
        self._offset = self._align if isinstance(self._align, Offset) else saved and Offset(*saved)
        self._fix: tuple[Position, float] | None = None
        self._heading = Quaternion()

        under = node.text_parameter("mavros_namespace", "/mavros", "Where MAVROS runs").rstrip("/")
        self._setpoint_out = node.create_publisher(
            PoseStamped, f"{under}/setpoint_position/local", qos.STREAM
        )
        self._pose_out = node.create_publisher(PoseStamped, topics.UAV_POSE, qos.STREAM)
        battery_out = node.create_publisher(BatteryState, topics.UAV_BATTERY, qos.STREAM)
        self._set_mode = node.create_client(SetModeService, f"{under}/set_mode")
        self._take_off = node.create_client(CommandTOL, f"{under}/cmd/takeoff")
        node.create_subscription(State, f"{under}/state", self._on_state, qos.FROM_DRIVER)
        node.create_subscription(
            BatteryState, f"{under}/battery", battery_out.publish, qos.FROM_DRIVER
        )
        node.create_subscription(
            PoseStamped, f"{under}/local_position/pose", self._on_local, qos.FROM_DRIVER
        )
        if self._align == "gps":
            node.subscribe_position(
                f"{under}/global_position/global", self._on_fix, PoseSource(type="NavSatFix")
            )
        node.every(SETPOINT_S, self._send)

    @property
    def refusal(self) -> str:
        """A request to a service that DDS has not found yet would be lost, and none is repeated."""
        needed = [self._set_mode] if self._is_px4 else [self._set_mode, self._take_off]
        missing = [] if self.engaged else [c.srv_name for c in needed if not c.service_is_ready()]
        return super().refusal or (f"MAVROS does not offer {missing[0]}" if missing else "")

    def engage(self, *, resuming: bool = False) -> None:
        super().engage(resuming=resuming)
        if self._offset:
            self._write_notes(alignment=astuple(self._offset))

    def _declare_alignment(self) -> str | Offset:
        about = "How the autopilot's origin is found: gps, pad, or its x,y,z,yaw_deg on our map"
        text = self._node.text_parameter(
            "align", "gps" if self._node.scenario.origin else "", about
        )
        if text == "gps" and not self._node.scenario.origin:
            raise InputError("the parameter align is gps, but the scenario has no origin")
        if text in ("gps", "pad", ""):
            return text
        numbers = [n for part in text.split(",") if (n := parse_number(part)) is not None]
        if not len(numbers) == text.count(",") + 1 == 4:
            raise InputError(f"the parameter align must be gps, pad or x,y,z,yaw_deg; not {text!r}")
        return Offset(*numbers)

    def _on_state(self, state: object) -> None:
        said = {name: getattr(state, name) for name in ("connected", "armed", "mode")}
        self.on_state(**said, now_s=self._node.now().patient_s)

    def _on_fix(self, at: Position) -> None:
        self._fix = at, self._node.now().patient_s

    def _on_local(self, pose: PoseStamped) -> None:
        local, now_s = convert.position_from(pose.pose.position), self._node.now().patient_s
        if not all(map(math.isfinite, local)):
            return
        if self._connected and not self.armed:  # So it stands on the ground.
            self._find_offset(local, now_s)
        if not self.engaged:
            self._heading = pose.pose.orientation
        if not self._offset:
            self.unaligned = (
                "its origin is not aligned with the map: "
                + {
                    "": "give the scenario an origin, or set align:=pad with it on the pad",
                    "gps": "that needs a GPS fix while it is disarmed",
                    "pad": "disarm it on the fusion center",
                }[str(self._align)]
            )
            return
        self.unaligned, at = "", Position(*self._offset.to_map(*local))
        self.on_pose(at, now_s, stamp_of(pose))
        self._pose_out.publish(convert.pose_msg(self._node.header(), at))

    def _find_offset(self, local: Position, now_s: float) -> None:
        center, at = self._node.scenario.fusion_center, None
        if self._align == "pad" and not self._offset:  # Only once: it may later land elsewhere.
            at = center.x_m, center.y_m
        elif self._fix and now_s - self._fix[1] < POSE_TIMEOUT_S:
            at = self._fix[0][:2]
        if at:
            ground_m = self._node.scenario.ground_m(Point(*at))
            self._offset = Offset(at[0] - local.x_m, at[1] - local.y_m, ground_m - local.z_m)
        elif (
            self._offset
            and self._align == "pad"
            and abs(off_m := self._height_m(self._offset, local)) > ON_GROUND_M / 5
        ):
            # A barometer drifts.
            self._offset = Offset(self._offset.x_m, self._offset.y_m, self._offset.z_m - off_m)

    def _height_m(self, offset: Offset, local: Position) -> float:
        return above_ground(self._node.scenario, Position(*offset.to_map(*local))).z_m

    def _send(self) -> None:
        for command in self.step(self._node.now().patient_s):
            if isinstance(command, SetMode):
                self._set_mode.call_async(self._set_mode.srv_type.Request(custom_mode=command.mode))
            elif isinstance(command, TakeOff):
                self._take_off.call_async(
                    self._take_off.srv_type.Request(altitude=float(command.height_m))
                )
            elif self._offset:
                # MAVROS always commands a heading, so the UAV keeps the one that it had.
                setpoint = convert.pose_msg(
                    self._node.header(), Position(*self._offset.from_map(*command))
                )
                setpoint.pose.orientation = _level(self._heading)
                self._setpoint_out.publish(setpoint)


def _level(q: Quaternion) -> Quaternion:
    yaw = math.atan2(2 * (q.w * q.z + q.x * q.y), 1 - 2 * (q.y * q.y + q.z * q.z))
    return Quaternion(z=math.sin(yaw / 2), w=math.cos(yaw / 2))
