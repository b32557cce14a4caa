"""The planner over real DDS."""

import math

import pytest
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data
from sensor_msgs.msg import BatteryState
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
        "waiting for uav/battery (its percentage is -0.01, which is unknown)",
        " and a/pose, b/pose, c/pose",
        "ignoring a/pose: the pose is in the frame 'odom'; publish it in 'map'",
        "ignoring b/pose: the pose is not finite",
    ]
    ros.wait_for(lambda: statuses and all(text in planner.output() for text in said))
    assert (statuses[-1].state, tours) == (PlannerStatus.WAITING, [])
    planner.ask_to_stop()
    assert planner.wait() == 0
    assert "Traceback" not in planner.output()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({}, "scenario is not set"),
        ({"scenario": "gone.yaml"}, "gone.yaml: no such file"),
        ({"scenario": "paper_5", "solver": "best"}, "solver must be one of"),
        ({"scenario": "paper_5", "time_limit_s": -1}, "time_limit_s must be at least 0"),
    ],
)
def test_a_bad_parameter_stops_start_up(ros, parameters, message):
    planner = ros.start("planner", **parameters)
    assert planner.wait(60) == 2
    assert message in planner.output()
    assert "Traceback" not in planner.output()
