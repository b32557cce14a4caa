"""Ground robots' drivers as they ship, over real DDS."""

import json
import math
import subprocess

import pytest
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy, qos_profile_sensor_data
from sensor_msgs.msg import BatteryState, NavSatFix, NavSatStatus
from std_msgs.msg import String
from uav_cluster_collect.msg import HeadStatus, PlannerStatus, Tour

from uav_cluster_collect.formats.bags.reader import open_bag
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.ros import qos
from uav_cluster_collect.ros.drivers import FIRST_LOOKS, LOOK_S, MOST_QUERIES, Drivers, DriverTopic

from support import UAV_COLLECT

HISTORY = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
AMCL = "pose: {type: PoseWithCovarianceStamped}"


def pose(x, y, kind=PoseStamped):
    message = kind()
    message.header.frame_id = "map"
    at = getattr(message.pose, "pose", message.pose).position
    at.x, at.y = float(x), float(y)
    return message


def publish(ros, topic, message, profile=qos.LATCHED):
    publisher = ros.node.create_publisher(type(message), topic, profile)
    publisher.publish(message)
    return publisher


def scenario(write, *heads):
    listed = ", ".join(f"{{{head}}}" for head in heads)
    center = "origin: {lat: 47, lon: 8}\nfusion_center: {x: 0, y: 0}"
    return str(write("a.yaml", f"{center}\nheads: [{listed}]\nuav: {{range_m: 2000}}"))


def stops(tour):
    return {name: (p.x, p.y) for name, p in zip(tour.head_ids, tour.waypoints, strict=True)}


def doctor(ros, file):
    command = [*UAV_COLLECT, "doctor", "--scenario", file, "--seconds=4"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as run:
        ros.wait_for(lambda: run.poll() is not None)
        return " ".join(run.stdout.read().split())


def test_each_message_is_passed_on_once_and_of_a_history_only_the_newest(ros):
    def battery(percentage):
        return BatteryState(percentage=percentage, voltage=math.nan)

    def settle():
        until = len(looks) + 4
        ros.wait_for(lambda: len(looks) >= until)

    latched = publish(ros, "battery", battery(1.0), HISTORY)
    latched.publish(battery(2.0))
    live, kept, looks, drivers = [], [], [], Drivers(ros.node)
    drivers.listen(DriverTopic(BatteryState, "battery", live.append, kept.append))
    ros.node.create_timer(LOOK_S, lambda: looks.append(drivers.look()))
    ros.wait_for(lambda: live or kept)
    settle()
    assert [each.percentage for each in live + kept] == [2]

    volatile = ros.node.create_publisher(BatteryState, "battery", qos_profile_sensor_data)
    ros.wait_for(volatile.get_subscription_count)
    for publisher, percentage in ((latched, 3.0), (volatile, 4.0), (latched, 5.0)):
        publisher.publish(battery(percentage))
        settle()
    assert [each.percentage for each in kept + live] == [2, 3, 4, 5]


def test_a_volatile_driver_costs_no_second_subscription(ros):
    told, drivers = [], Drivers(ros.node)
    publish(ros, "pose", PoseStamped(), 10)
    drivers.listen(DriverTopic(PoseStamped, "pose", print, print, lambda *said: told.append(said)))
    ros.wait_for(lambda: drivers.look() or (True, False) in told)
    assert ros.node.count_subscribers("pose") == 1


def test_every_one_of_many_quiet_topics_has_its_turn(ros):
    heard, drivers, topics = [], Drivers(ros.node), [f"h{n}/pose" for n in range(3 * MOST_QUERIES)]
    for topic in topics:
        drivers.listen(DriverTopic(PoseStamped, topic, heard.append, heard.append))
    for _ in range(FIRST_LOOKS):
        drivers.look()
    for number, topic in enumerate(topics):
        publish(ros, topic, pose(number, 0))
    ros.wait_for(lambda: drivers.look() or all(ros.node.count_subscribers(t) == 2 for t in topics))
    ros.wait_for(lambda: drivers.look() or len(heard) >= len(topics))
    assert sorted(each.pose.position.x for each in heard) == list(range(len(topics)))


def test_what_was_latched_before_is_heard_by_all_and_replays(ros, write, cli, tmp_path):
    file = scenario(write, f"id: a, {AMCL}", "id: b, x: 9, y: 9", "id: c, x: 0, y: 70")
    publish(ros, "a/pose", pose(30, 40, PoseWithCovarianceStamped))
    publish(ros, "b/pose", pose(-20, 5))
    publish(ros, "uav/pose", pose(1, 2))
    publish(ros, "uav/battery", BatteryState(percentage=0.75, voltage=math.nan))
    mute = ros.node.create_publisher(PoseStamped, "c/pose", 10)
    streaming = ros.node.create_timer(0.1, lambda: mute.publish(pose(0, 60)))
    planner = ros.start("planner", scenario=file, head_timeout_s=2, repeatable=True)
    recorder = ros.start("recorder", scenario=file, record_dir=str(tmp_path / "bag"))
    ros.start("cluster_head", scenario=file, head_ids="b")
    plans = ros.collect(String, "plan", qos.LATCHED)
    tours = ros.collect(Tour, "tour", qos.LATCHED)
    reports = ros.collect(HeadStatus, "b/status", qos.LATCHED)
    everyone = {"a": (30, 40), "b": (-20, 5), "c": (0, 60)}
    ros.wait_for(lambda: plans and tours and stops(tours[-1]) == everyone)
    record = json.loads(plans[-1].data)
    assert (record["inputs"]["charge"], record["inputs"]["uav_position"]) == (0.75, [1, 2])
    assert record["iterations"] == 10_000  # In place of the time limit, so that it repeats.
    ros.wait_for(lambda: reports and reports[-1].position.x == -20)

    # Only the head that has streamed is missed.
    streaming.cancel()
    ros.wait_for(lambda: "c" in tours[-1].unserved)
    assert stops(tours[-1]) == {"a": (30, 40), "b": (-20, 5)}

    said = doctor(ros, file)
    assert "QoS matches, latched, 0.0 Hz, frame 'map', at (30.0, 40.0) ok" in said
    assert "latched, 0.0 Hz, 75% by percentage, from 0 to 1 fix: publish it at" in said

    for process in (planner, recorder):
        process.ask_to_stop()
        assert process.wait() == 0
        assert "incompatible" not in process.output()
    with open_bag(tmp_path / "bag") as bag:
        topics = "/a/pose", "/b/pose", "/uav/pose", "/uav/battery"
        assert [bag.topics[topic].messages for topic in topics] == [1, 1, 1, 1]
    checked = cli("replay", tmp_path / "bag", "--check")
    assert (checked.status, "journal" in checked.err) == (0, False)
    last = cli("replay", tmp_path / "bag", "--json").json[-1]
    assert (sorted(last["tour"]), last["unserved"]) == (["a", "b"], ["c"])


def test_the_doctor_tells_why_a_latched_pose_does_not_come(ros, write):
    profile = QoSProfile(
        depth=1,
        durability=DurabilityPolicy.TRANSIENT_LOCAL,
        reliability=ReliabilityPolicy.BEST_EFFORT,
    )
    publish(ros, "a/pose", pose(3, 4), profile)
    said = doctor(ros, scenario(write, "id: a"))
    # Another DDS may deliver it.
    assert "best-effort, no message fix: make it reliable" in said or "at (3.0, 4.0)" in said


def test_a_parked_robot_is_served_for_as_long_as_its_driver_is_there(ros, write):
    file = scenario(write, f"id: a, x: 9, y: 9, {AMCL}", "id: clock, x: 0, y: 70")
    ros.start("planner", scenario=file, head_timeout_s=2)
    ros.stream("uav/battery", BatteryState(percentage=1.0), 10)
    amcl = ros.node.create_publisher(PoseWithCovarianceStamped, "a/pose", 10)
    other = ros.node.create_publisher(PoseStamped, "clock/pose", 10)
    streaming = ros.node.create_timer(0.1, lambda: other.publish(pose(0, 60)))
    tours = ros.collect(Tour, "tour", qos.LATCHED)
    ros.wait_for(lambda: tours and amcl.get_subscription_count())
    amcl.publish(pose(30, 40, PoseWithCovarianceStamped))
    ros.wait_for(lambda: stops(tours[-1]) == {"a": (30, 40), "clock": (0, 60)})
    streaming.cancel()  # Once this one is silent, the timeout has passed for both.
    ros.wait_for(lambda: "clock" in tours[-1].unserved)
    assert stops(tours[-1]) == {"a": (30, 40)}
    ros.node.destroy_publisher(amcl)
    ros.wait_for(lambda: "a" in tours[-1].unserved)


def test_rovers_that_each_call_their_start_map_are_named(ros, write):
    given = {"a": (50, 0), "b": (50, 50), "c": (0, 50)}
    file = scenario(write, *(f"id: {name}, x: {x}, y: {y}" for name, (x, y) in given.items()))
    poses = [ros.stream(f"{name}/pose", pose(0.02 * n, 0), 10) for n, name in enumerate(given)]
    named = "ignoring the poses of a, b, c"
    assert f"FAULT the heads' frames not one map fix: {named}" in doctor(ros, file)

    planner = ros.start("planner", scenario=file)
    ros.stream("uav/battery", BatteryState(percentage=1.0), 10)
    tours = ros.collect(Tour, "tour", qos.LATCHED)
    statuses = ros.collect(PlannerStatus, "planner/status", qos.LATCHED)
    ros.wait_for(lambda: tours and statuses and named in statuses[-1].text)
    ros.wait_for(lambda: named in planner.output())  # Its first warning may precede c's pose.
    assert "offset" in statuses[-1].text

    for message in poses:  # A doctor that comes now has only the planner's word for it.
        message.pose.position.x += 7
    assert named in doctor(ros, file)
    assert stops(tours[-1]) == given


def test_a_fix_whose_status_was_never_set_needs_its_setting(ros, write):
    accepting = "pose: {type: NavSatFix, accept_unset_status: true}"
    heads = "id: a, pose: {type: NavSatFix}", f"id: b, {accepting}", f"id: c, {accepting}"
    planner = ros.start("planner", scenario=scenario(write, *heads), pose_wait_s=1)
    for name, status in (("a", -2), ("b", -2), ("c", -1)):
        fix = NavSatFix(status=NavSatStatus(status=status), latitude=47.001, longitude=8.0)
        ros.stream(f"{name}/pose", fix, 10)
    ros.stream("uav/battery", BatteryState(percentage=1.0), 10)
    tours = ros.collect(Tour, "tour", qos.LATCHED)
    said = "a/pose: the fix's status is not set", "accept_unset_status: true", "c/pose: there is no"
    ros.wait_for(lambda: tours and all(text in planner.output() for text in said))
    assert stops(tours[-1]) == {"b": pytest.approx((0, 111.17), abs=0.01)}


@pytest.mark.parametrize("flying", [False, True])
def test_the_uav_takes_what_was_latched_only_on_the_ground(ros, tmp_path, flying):
    store = Store(tmp_path / "uav.sqlite3")
    store.write_notes(flying=flying, round=1)
    store.close()
    publish(ros, "uav/pose", pose(0, 0))
    publish(ros, "uav/battery", BatteryState(percentage=0.75))
    ros.start("uav", scenario="paper_5", store_dir=str(tmp_path))
    reports = ros.collect(DiagnosticArray, "/diagnostics", 10)
    ros.wait_for(lambda: ros.node.count_subscribers("uav/battery") == 2)
    seen = len(reports)
    ros.wait_for(lambda: len(reports) >= seen + 3)
    status = reports[-1].status[0]
    assert {v.key: v.value for v in status.values}["charge"] == ("None" if flying else "0.75")
