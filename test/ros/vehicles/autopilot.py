"""A stand-in for MAVROS and its autopilot, which holds a client to their documented rules.

PX4 takes OFFBOARD only after a second of setpoints at over 2 Hz, and leaves it when they stop.
ArduCopter ignores setpoints on the ground, and one that comes during its take-off ends the climb.
"""

import math
import time

import numpy as np
from geometry_msgs.msg import PoseStamped
from mavros_msgs.msg import State
from mavros_msgs.srv import CommandTOL, SetMode
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from sensor_msgs.msg import BatteryState, NavSatFix, NavSatStatus

from uav_cluster_collect.model.ground.place import LatLon, Point
from uav_cluster_collect.ros import qos

MODES = {"px4": ("OFFBOARD", "AUTO.LAND"), "ardupilot": ("GUIDED", "LAND")}
ORIGIN = LatLon(47, 8)
ON_THE_MAP = np.array([30.0, -12.0, -1.5])  # Where its own origin lies.


class Autopilot:
    def __init__(self, node, kind):
        self.kind, self.armed = kind, False
        self.mode = {"px4": "POSCTL", "ardupilot": "LOITER"}[kind]
        self.at = np.zeros(3)  # On the map.
        self.has_pose = self.has_fix = True
        self.broken_rules, self.requests, self.track, self.setpoints = [], [], [], []
        self._goal, self._climbing = self.at, False
        latched, sensor = (
            QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL),
            qos_profile_sensor_data,
        )
        self._state_out = node.create_publisher(State, "/mavros/state", latched)
        self._pose_out = node.create_publisher(PoseStamped, "/mavros/local_position/pose", sensor)
        self._fix_out = node.create_publisher(NavSatFix, "/mavros/global_position/global", sensor)
        self._battery_out = node.create_publisher(BatteryState, "/mavros/battery", sensor)
        self._setpoints_in = node.create_subscription(
            PoseStamped, "/mavros/setpoint_position/local", self._on_setpoint, qos.EVERY_STREAMED
        )
        node.create_service(SetMode, "/mavros/set_mode", self._on_set_mode)
        node.create_service(CommandTOL, "/mavros/cmd/takeoff", self._on_take_off)
        self._moved_s = time.monotonic()
        node.create_timer(1 / 30, self._move)
        node.create_timer(0.5, self._report)

    def _on_setpoint(self, pose):
        p = pose.pose.position
        goal = np.array([p.x, p.y, p.z]) + ON_THE_MAP
        # By when it was sent, since a busy test process reads late, as an autopilot would not.
        age_s = time.time() - pose.header.stamp.sec - pose.header.stamp.nanosec / 1e9
        self.setpoints.append((time.monotonic() - age_s, goal))
        if self.mode == "GUIDED" and (self._climbing or self.at[2] <= 0):
            self.broken_rules.append("a setpoint before the take-off was over")
        elif self.mode in ("OFFBOARD", "GUIDED"):
            self._goal = goal

    def _read_waiting_setpoints(self):
        with self._setpoints_in.handle:
            while taken := self._setpoints_in.handle.take_message(PoseStamped, False):
                self._on_setpoint(taken[0])

    def _on_set_mode(self, request, response):
        self.requests.append(request.custom_mode)
        self._read_waiting_setpoints()
        sent_s = [at_s for at_s, _ in self.setpoints]
        recent = [at_s for at_s in sent_s if sent_s[-1] - at_s < 2]
        streaming = len(recent) > 4 and recent[-1] - recent[0] > 1
        if request.custom_mode == "OFFBOARD" and not streaming:
            self.broken_rules.append("OFFBOARD with no stream of setpoints")
        elif request.custom_mode in MODES[self.kind]:
            self.mode, self._goal = request.custom_mode, self.at
        response.mode_sent = True  # As MAVROS says whether or not it was accepted.
        return response

    def _on_take_off(self, request, response):
        self.requests.append("takeoff")
        response.success = self._climbing = self.mode == "GUIDED" and self.armed
        if response.success:
            self._goal = np.array([*self.at[:2], request.altitude])
        return response

    def _move(self):
        self._read_waiting_setpoints()
        step_s, self._moved_s = min(time.monotonic() - self._moved_s, 0.2), time.monotonic()
        if self.mode == "OFFBOARD" and self._moved_s - self.setpoints[-1][0] > 1:
            self.mode = "AUTO.RTL"
        if self.armed and self.mode in ("OFFBOARD", "GUIDED"):
            self.at = self.at + np.clip(3 * (self._goal - self.at), -12, 12) * step_s
            self._climbing &= self.at[2] < 0.6 * self._goal[2]
        elif self.mode.endswith("LAND"):
            self.at = self.at - (0, 0, min(3 * step_s, self.at[2]))
            self.armed &= bool(self.at[2] > 0)
        self.track.append(self.at)
        if self.has_pose:
            pose = PoseStamped()
            pose.header.frame_id, p = "map", pose.pose.position
            p.x, p.y, p.z = (self.at - ON_THE_MAP).tolist()
            self._pose_out.publish(pose)

    def _report(self):
        self._state_out.publish(State(connected=True, armed=self.armed, mode=self.mode))
        self._battery_out.publish(
            BatteryState(percentage=0.9, present=True, charge=math.nan, location="id0")
        )
        at, status = (
            ORIGIN.from_map(Point(*self.at[:2].tolist())),
            NavSatStatus(status=self.has_fix - 1),
        )
        self._fix_out.publish(
            NavSatFix(status=status, latitude=at.lat_deg, longitude=at.lon_deg, altitude=536.0)
        )
