"""What the ground station shows of a flight: the trail, the heads collected, and tf."""

from typing import Any

from geometry_msgs.msg import Quaternion, Transform, TransformStamped, Vector3
from visualization_msgs.msg import MarkerArray

from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.messages import Phase, Position, UavStatus
from uav_cluster_collect.mission.poses import pose_in
from uav_cluster_collect.model.scenario import UAV
from uav_cluster_collect.report.framing import framing
from uav_cluster_collect.ros import markers, qos
from uav_cluster_collect.ros.base import MissionNode
from uav_cluster_collect.ros.planner.trail import Trail

try:
    from tf2_msgs.msg import TFMessage
except ImportError:  # The ROS wheels have none, and no RViz either.
    TFMessage = None

UAV_TF_S, HEADS_TF_S, MARKERS_S = 0.1, 1.0, 0.2


class Display:
    def __init__(self, node: MissionNode) -> None:
        self._node, self._size_m = node, framing(node.scenario).robot_m
        self._heads = {
            head.id: Position(head.position.x_m, head.position.y_m)
            for head in node.scenario.heads
            if head.position
        }
        self._uav: tuple[Position, Quaternion] | None = None
        self._phase, self._trail = Phase.READY, Trail(self._size_m / 5)
        self._collected: dict[str, None] = {}  # In this round, whatever its later tours say.
        self._drawn: object = None
        self._markers_out = node.create_publisher(MarkerArray, topics.FLIGHT_MARKERS, qos.LATCHED)
        node.every(MARKERS_S, self._draw)
        about = "Publish the UAV and the heads as frames in map"
        if node.flag_parameter("publish_tf", True, about) and TFMessage:
            self._tf_out = node.create_publisher(TFMessage, topics.TF, qos.EVENTS)
            node.every(UAV_TF_S, self._send_uav)
            node.every(HEADS_TF_S, self._send_heads)

    def on_head_pose(self, head_id: str, at: Position) -> None:
        self._heads[head_id] = at

    def on_uav_pose(self, at: Position, message: Any) -> None:
        """A fix has no attitude, and a pose with an offset has it on other axes."""
        attitude = Quaternion()
        if hasattr(message, "pose") and not self._node.scenario.uav_pose.offset:
            given = pose_in(message).orientation
            is_unit = abs(given.x**2 + given.y**2 + given.z**2 + given.w**2 - 1) < 0.01
            attitude = given if is_unit else attitude
        self._uav = at, attitude
        self._trail.add(at)

    def on_uav_status(self, status: UavStatus) -> None:
        if status.phase == Phase.TAKING_OFF and self._phase != Phase.TAKING_OFF:
            self._trail, self._collected = Trail(self._size_m / 5), {}
        self._phase = status.phase
        self._collected |= dict.fromkeys(status.collected)

    def _draw(self) -> None:
        collected = [self._heads[head] for head in self._collected if head in self._heads]
        shown = self._trail.points, collected
        if shown != self._drawn and self._markers_out.get_subscription_count():
            self._drawn = shown
            self._markers_out.publish(markers.flight_markers(*shown, self._size_m))

    def _send_uav(self) -> None:
        if self._uav and self._tf_out.get_subscription_count():
            self._tf_out.publish(TFMessage(transforms=[self._transform(UAV, *self._uav)]))

    def _send_heads(self) -> None:
        if self._heads and self._tf_out.get_subscription_count():
            heads = [self._transform(head, at, Quaternion()) for head, at in self._heads.items()]
            self._tf_out.publish(TFMessage(transforms=heads))

    def _transform(self, robot: str, at: Position, attitude: Quaternion) -> TransformStamped:
        place = Vector3(x=float(at.x_m), y=float(at.y_m), z=float(at.z_m))
        return TransformStamped(
            header=self._node.header(),
            child_frame_id=f"{self._node.get_namespace()}/{self._node.names[robot]}".lstrip("/"),
            transform=Transform(translation=place, rotation=attitude),
        )
