"""Moves the member robots in Gazebo, and draws RViz's markers in its window."""

import math
from functools import partial

from visualization_msgs.msg import MarkerArray

from uav_cluster_collect.gazebo import markers
from uav_cluster_collect.gazebo.services import Services
from uav_cluster_collect.gazebo.world import WORLD, member_models
from uav_cluster_collect.mission import topics
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.report.framing import framing
from uav_cluster_collect.ros import qos
from uav_cluster_collect.ros.base import MissionNode

MOVED_M = 0.01
# A window that is still opening misses moves, and Gazebo tells it only of changes. So now and then
# every member is put in its place again, a little higher or lower.
AGAIN_S, NUDGE_M = 5.0, 0.002


class SceneNode(MissionNode):
    """A request that gets no answer is made again, since Gazebo's window may open late."""

    def __init__(self, services: Services) -> None:
        super().__init__("gazebo_scene")
        self._gazebo, self._robot_m = services, framing(self.scenario).robot_m
        self._members = list(member_models(self.scenario))
        self._places: dict[str, tuple[float, float]] = {}  # By model: where it should be,
        self._placed: dict[str, tuple[float, float]] = {}  # and where it has been put.
        self._height_m = 0.0
        self._layers: dict[str, dict[str, str]] = {}  # By topic and layer: what should be drawn,
        self._drawn: dict[str, str] = {}  # and by layer, what has been.
        self.create_subscription(MarkerArray, topics.MEMBER_MARKERS, self._on_members, qos.LATCHED)
        self.every(0.1, self._move)
        if self.flag_parameter("draw", False, "Draw the plan and the flight in Gazebo's window"):
            for topic in (topics.PLAN_MARKERS, topics.FLIGHT_MARKERS):
                on_markers = partial(self._on_markers, topic)
                self.create_subscription(MarkerArray, topic, on_markers, qos.LATCHED)
            self.every(0.2, self._draw)
            self.every(AGAIN_S, self._place_again)

    def _on_members(self, array: MarkerArray) -> None:
        places = ((at.x, at.y) for marker in array.markers for at in marker.points)
        self._places = dict(zip(self._members, places, strict=False))

    def _on_markers(self, topic: str, array: MarkerArray) -> None:
        self._layers[topic] = {
            marker.ns: markers.gazebo_marker(
                marker, self._robot_m, over_terrain=bool(self.scenario.terrain)
            )
            for marker in array.markers
            if marker.ns in markers.LAYERS and marker.points
        }

    def _place_again(self) -> None:
        self._placed, self._height_m = {}, NUDGE_M - self._height_m

    def _move(self) -> None:
        moved = {
            name: at
            for name, at in self._places.items()
            if name not in self._placed or math.dist(at, self._placed[name]) > MOVED_M
        }
        request = " ".join(
            f'pose {{name: "{name}" position {{{self._in_text(x_m, y_m)}}} orientation {{w: 1}}}}'
            for name, (x_m, y_m) in moved.items()
        )
        if moved and self._gazebo.call(f"/world/{WORLD}/set_pose_vector", "Pose_V", request):
            self._placed |= moved

    def _in_text(self, x_m: float, y_m: float) -> str:
        z_m = self.scenario.ground_m(Point(x_m, y_m)) + self._height_m
        return f"x: {x_m:.2f} y: {y_m:.2f} z: {z_m:.3f}"

    def _draw(self) -> None:
        wanted = {name: text for layers in self._layers.values() for name, text in layers.items()}
        for name in sorted(wanted.keys() | self._drawn.keys()):
            text = wanted.get(name) or markers.erased(name)
            is_new = text != self._drawn.get(name)
            if is_new and self._gazebo.call("/marker_array", "Marker_V", text):
                self._drawn[name] = text
