"""What RViz and Gazebo's window are given to show."""

import math
import re

import pytest
import yaml
from geometry_msgs.msg import PoseStamped
from shapely import geometry, ops
from uav_cluster_collect.msg import UavStatus
from visualization_msgs.msg import MarkerArray

from uav_cluster_collect.bringup.rviz import format_rviz
from uav_cluster_collect.gazebo.markers import gazebo_marker
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.ros import markers, qos
from uav_cluster_collect.ros.planner.trail import Trail

from fields import with_radii
from support import field, plan_for


def test_the_planner_publishes_frames_the_trail_and_the_heads_collected(ros, need_types):
    need_types("tf2_msgs")
    from tf2_msgs.msg import TFMessage

    ros.start("planner", "farm", scenario="paper_5")
    frames, drawn = (
        ros.collect(TFMessage, "/tf", 100),
        ros.collect(MarkerArray, "farm/markers/flight", qos.LATCHED),
    )
    at = ros.stream("farm/uav/pose", PoseStamped(), qos.STREAM).pose.position
    ros.stream(
        "farm/uav/status",
        UavStatus(phase=UavStatus.FLYING, round=1, collected=["ch2"]),
        qos.LATCHED,
    )

    def places():
        transforms = [each for message in frames for each in message.transforms]
        assert {each.header.frame_id for each in transforms} <= {"map"}
        offsets = {each.child_frame_id: each.transform.translation for each in transforms}
        return {frame: (offset.x, offset.y, offset.z) for frame, offset in offsets.items()}

    ros.wait_for(lambda: len(places()) == 6)
    at.z = 3.0
    ros.wait_for(
        lambda: places()["farm/uav"] == (0, 0, 3) and drawn and len(drawn[-1].markers) == 3
    )
    assert places()["farm/ch2"] == (2, 2, 0)
    assert {m.ns: [(p.x, p.y, p.z) for p in m.points] for m in drawn[-1].markers[1:]} == {
        "trail": [(0, 0, 0), (0, 0, 3)],
        "collected_heads": [(2, 2, 0)],
    }


def test_a_trail_keeps_its_shape_in_few_points():
    track = [Position(n / 10, 0) for n in range(5000)]
    track += [
        Position(500 + 50 * math.sin(n / 500), 50 - 50 * math.cos(n / 500)) for n in range(1500)
    ]
    trail = Trail(tolerance_m=1)
    for at in track:
        trail.add(at)
    line = geometry.LineString([at[:2] for at in trail.points])
    assert len(trail.points) < 15
    assert max(line.distance(geometry.Point(at[:2])) for at in track[::20]) < 2


def test_a_line_becomes_a_ribbon_that_faces_up():
    trail = markers.flight_markers([Position(0, 0, 5), Position(30, 40, 5)], [], size_m=10).markers[
        1
    ]
    found = re.findall(r"point {x: (\S+) y: (\S+)", gazebo_marker(trail, 10))
    corners = [tuple(map(float, corner)) for corner in found]
    triangles = [geometry.Polygon(corners[n : n + 3]) for n in range(0, len(corners), 3)]
    assert all(triangle.exterior.is_ccw for triangle in triangles)
    ribbon = geometry.LineString([(0, 0), (30, 40)]).buffer(1, cap_style=2)
    assert ops.unary_union(triangles).symmetric_difference(ribbon).area < 0.01


def test_rvizs_view_holds_a_field_that_is_far_from_the_pad():
    config = yaml.safe_load(format_rviz(field([(2000, 0), (2000, 1000)], 0)))
    view = config["Visualization Manager"]["Views"]["Current"]
    assert (view["Focal Point"]["X"], view["Focal Point"]["Y"]) == (1000, 500)
    # RViz's camera sees 45 degrees, from the top of its window to the bottom.
    assert view["Distance"] * math.tan(math.pi / 8) == pytest.approx(math.hypot(1000, 500), rel=0.1)


def test_markers_join_each_head_to_its_stop():
    scenario = with_radii(field([(10, 0)], 16), 3)
    drawn = markers.plan_markers(scenario, plan_for(scenario), [])
    points = {m.ns: [(round(p.x, 3), p.z) for p in m.points] for m in drawn.markers}
    assert (points["stops"], points["handovers"]) == ([(8, 20)], [(10, 0), (8, 20)])
