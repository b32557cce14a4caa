"""The stand-ins of test/autopilots/, on MAVROS's topics and services, in real time."""

import math
import time

from autopilots import mavros
from geometry_msgs.msg import Point, PoseStamped
from mavros_msgs.msg import PositionTarget, State
from mavros_msgs.srv import CommandTOL, MessageInterval, SetMode
from rcl_interfaces.srv import GetParameters
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from sensor_msgs.msg import BatteryState, NavSatFix, NavSatStatus

from uav_cluster_collect.ros import qos

STEP_S = 0.02
POSITION_AND_VELOCITY, TRIPLES = 0b0111000000, 0b1111111111  # Of a type mask.


class MavrosNode:
    """`raw` is whether the plugin setpoint_raw is loaded."""

    def __init__(self, node, firmware, *, raw=True):
        self.mavros, self._node = mavros.Mavros(firmware), node
        self.track, self.setpoints_s = [], []
        latched = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        sensor = qos_profile_sensor_data
        self._state_out = node.create_publisher(State, "/mavros/state", latched)
        self._pose_out = node.create_publisher(PoseStamped, "/mavros/local_position/pose", sensor)
        self._fix_out = node.create_publisher(NavSatFix, "/mavros/global_position/global", sensor)
        self._battery_out = node.create_publisher(BatteryState, "/mavros/battery", sensor)
        topics = {PoseStamped: "position"} | ({PositionTarget: "raw"} if raw else {})
        self._waiting = []
        self._subscriptions = [
            node.create_subscription(
                kind, f"/mavros/setpoint_{name}/local", self._waiting.append, qos.EVERY_STREAMED
            )
            for kind, name in topics.items()
        ]
        node.create_service(SetMode, "/mavros/set_mode", self._on_set_mode)
        node.create_service(CommandTOL, "/mavros/cmd/takeoff", self._on_take_off)
        node.create_service(MessageInterval, "/mavros/set_message_interval", self._on_interval)
        node.create_service(GetParameters, "/mavros/param/get_parameters", self._on_get_parameters)
        self._started_s = time.time()
        node.create_timer(STEP_S, self._catch_up)

    def _catch_up(self):
        """A busy test process reads late, as an autopilot would not. So setpoints go by stamp."""
        for each in self._subscriptions:
            with each.handle:
                while taken := each.handle.take_message(each.msg_type, False):
                    self._waiting.append(taken[0])
        firmware = self.mavros.autopilot
        while (now_s := self._started_s + firmware.time_s) < time.time() - STEP_S:
            while self._waiting and _sent_s(self._waiting[0]) <= now_s:
                self._on_setpoint(self._waiting.pop(0))
            for published in self.mavros.step(STEP_S):
                self._publish(published, now_s)
            frame = firmware.airframe
            self.track.append((frame.at_m.real, frame.at_m.imag, frame.z_m))

    def _on_setpoint(self, setpoint):
        self.setpoints_s.append(_sent_s(setpoint))
        if isinstance(setpoint, PoseStamped):
            self.mavros.set_target(_parts(setpoint.pose.position))
        elif (setpoint.coordinate_frame, setpoint.type_mask & TRIPLES) == (
            1,
            POSITION_AND_VELOCITY,
        ):
            self.mavros.set_target(_parts(setpoint.position), _parts(setpoint.velocity))
        else:
            self.mavros.autopilot.broken_rules.append("a setpoint of another frame or kind")

    def _on_set_mode(self, request, response):
        self._catch_up()
        self.mavros.set_mode(request.custom_mode)
        response.mode_sent = True  # As MAVROS says whether or not it was accepted.
        return response

    def _on_take_off(self, request, response):
        self.mavros.take_off(request.altitude)
        response.success = True
        return response

    def _on_interval(self, request, response):
        response.success = self.mavros.set_rate(request.message_id, request.message_rate)
        return response

    def _on_get_parameters(self, request, response):
        values = (Parameter(name, value=self.mavros.parameter(name)) for name in request.names)
        response.values = [value.get_parameter_value() for value in values]
        return response

    def _publish(self, said, now_s):
        match said:
            case mavros.State():
                message, out = State(**said._asdict()), self._state_out
            case mavros.Pose(x, y, z):
                message, out = PoseStamped(), self._pose_out
                message.header.frame_id, message.pose.position = "map", Point(x=x, y=y, z=z)
            case mavros.Fix(lat, lon, has_fix):
                status, out = NavSatStatus(status=has_fix - 1), self._fix_out
                message = NavSatFix(status=status, latitude=lat, longitude=lon, altitude=536.0)
            case mavros.Battery(percentage, voltage_v, location):
                message = BatteryState(percentage=percentage, voltage=voltage_v, location=location)
                message.present, message.charge, out = True, math.nan, self._battery_out
        message.header.stamp.sec, message.header.stamp.nanosec = divmod(int(now_s * 1e9), 10**9)
        out.publish(message)


def _sent_s(message):
    return message.header.stamp.sec + message.header.stamp.nanosec / 1e9


def _parts(vector):
    return vector.x, vector.y, vector.z
