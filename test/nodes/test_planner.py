"""The planner over real DDS."""

import math

import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import Odometry, Path
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from sensor_msgs.msg import BatteryState, NavSatFix, NavSatStatus
from uav_cluster_collect.msg import PlannerStatus, Route, Tour

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
PAPER_5 = {"ch1": (-8, 5), "ch2": (2, 2), "ch3": (6, 10), "ch4": (-2, -3), "ch5": (-5, -5)}


def pose(x, y, frame="map"):
    message = PoseStamped()
    message.header.frame_id = frame
    message.pose.position.x, message.pose.position.y = float(x), float(y)
    return message


def stops(path):
    return [(p.pose.position.x, p.pose.position.y) for p in path.poses]


def live_field(write, heads):
    listed = ", ".join(f"{{id: {head}}}" for head in heads)
    text = f"fusion_center: {{x: 0, y: 0}}\nheads: [{listed}]\nuav: {{range_m: 30}}"
    return str(write("a field: #1.yaml", text))


def test_a_client_with_standard_messages_gets_the_tour_for_half_a_battery(ros, write):
    ros.start(
        "planner", "site", scenario=live_field(write, PAPER_5), solver="gamedf", time_limit_s=5
    )
    for index, (head, at) in enumerate(PAPER_5.items()):
        ros.stream(f"site/{head}/pose", pose(*at), qos_profile_sensor_data if index % 2 else 10)
    battery = ros.stream("site/uav/battery", BatteryState(percentage=0.5), qos_profile_sensor_data)
    paths = ros.collect(Path, "site/tour/path", LATCHED)
    ros.wait_for(lambda: paths)
    assert paths[0].header.frame_id == "map"
    assert stops(paths[0]) == [(0, 0), (2, 2), (-2, -3), (0, 0)]

    # Late joiners get the same plan.
    tours, routes = (
        ros.collect(Tour, "site/tour", LATCHED),
        ros.collect(Route, "site/ch3/route", LATCHED),
    )
    ros.wait_for(lambda: tours and routes)
    assert (tours[0].head_ids, tours[0].head_energy_j) == (["ch2", "ch4"], 182)
    assert (routes[0].hops, routes[0].plan_id) == (["ch2"], tours[0].plan_id)

    battery.percentage = 1.0
    ros.wait_for(lambda: len(tours) == 2)
    assert tours[1].head_energy_j == 93
    assert tours[1].plan_id > tours[0].plan_id


def test_it_says_what_it_waits_for_and_why(ros, write):
    planner = ros.start("planner", scenario=live_field(write, ["a", "b", "c"]))
    ros.stream("a/pose", pose(0, 0, frame="odom"), 10)
    ros.stream("b/pose", pose(math.nan, 0), 10)
    ros.stream("uav/battery", BatteryState(percentage=-0.01, voltage=65.535, charge=math.nan), 10)
    tours, statuses = (
        ros.collect(Tour, "tour", LATCHED),
        ros.collect(PlannerStatus, "planner/status", LATCHED),
    )
    said = [
        "waiting for uav/battery (its percentage is -0.01, which is unknown; to go by voltage",
        " and a/pose, b/pose, c/pose",
        "ignoring a/pose: the pose is in the frame 'odom', which may start anywhere; publish",
        "ignoring b/pose: the pose is not finite",
    ]
    ros.wait_for(lambda: statuses and all(text in planner.output() for text in said))
    assert (statuses[-1].state, tours) == (PlannerStatus.WAITING, [])
    planner.ask_to_stop()
    assert planner.wait() == 0
    assert "Traceback" not in planner.output()


def test_poses_of_every_type_and_a_battery_of_two_packs(ros, write):
    text = """
fusion_center: {lat: 47, lon: 8}
heads:
  - {id: 007, pose: {topic: tb1/odom, type: Odometry, offset: {x: 10, y: 0, yaw_deg: 90}}}
  - {id: b, pose: {topic: amcl_pose, type: PoseWithCovarianceStamped}}
  - {id: c, pose: {type: NavSatFix}}
uav: {range_m: 1000}
"""
    ros.start("planner", scenario=str(write("a.yaml", text)), battery_pack="id1", moved_m=1)
    odometry, amcl = Odometry(header=pose(0, 0, "odom").header), PoseWithCovarianceStamped()
    odometry.pose.pose, amcl.pose.pose = pose(5, 0).pose, pose(20, 20).pose
    ros.stream("tb1/odom", odometry, qos_profile_sensor_data)
    ros.stream("amcl_pose", amcl, 10)
    fix = ros.stream("c/pose", NavSatFix(status=NavSatStatus(status=-1)), 10)
    ros.stream("uav/battery", BatteryState(percentage=math.nan, location="id0"), 10)
    ros.stream("uav/battery", BatteryState(percentage=80.0, location="id1"), 10)
    tours, reports = (
        ros.collect(Tour, "tour", LATCHED),
        ros.collect(DiagnosticArray, "/diagnostics", 10),
    )
    ros.wait_for(lambda: any("c/pose: there is no fix" in r.status[0].message for r in reports))
    assert (reports[-1].status[0].level, tours) == (DiagnosticStatus.WARN, [])

    fix.status.status, fix.latitude, fix.longitude = 0, 47.001, 8.0
    ros.wait_for(lambda: tours)
    at = {name: (p.x, p.y) for name, p in zip(tours[0].head_ids, tours[0].waypoints, strict=True)}
    assert at == {
        "007": pytest.approx((10, 5)),
        "b": (20, 20),
        "c": pytest.approx((0, 111.17), abs=0.01),
    }
    assert ros.call("planner/replan").success
    ros.wait_for(lambda: len(tours) == 2)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({}, "scenario is not set"),
        ({"scenario": "gone.yaml"}, "gone.yaml: no such file"),
        ({"scenario": "paper_5", "solver": "best"}, "solver must be one of"),
        ({"scenario": "paper_5", "time_limit_s": -1}, "time_limit_s must be at least 0"),
        ({"scenario": "paper_5", "moved_m": -0.5}, "moved_m must be at least 0"),
        ({"scenario": "paper_5", "battery_scale": 10}, "battery_scale must be 1, 100"),
    ],
)
def test_a_bad_parameter_stops_start_up(ros, parameters, message):
    planner = ros.start("planner", **parameters)
    assert planner.wait(60) == 2
    assert message in planner.output()
    assert "Traceback" not in planner.output()
