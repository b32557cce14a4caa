"""The UAV node over real DDS, with this test as its driver and its planner."""

import sqlite3
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import BatteryState, NavSatFix, NavSatStatus
from std_msgs.msg import Header
from uav_cluster_collect.msg import Packet, Tour, UavStatus

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.mission.link import packets
from uav_cluster_collect.mission.link.store import stored_readings
from uav_cluster_collect.mission.messages import Reading
from uav_cluster_collect.mission.planner import orders
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.scenario import UAV
from uav_cluster_collect.ros import convert, qos

from support import plan_for

FIELD = """
origin: {lat: 47, lon: 8}
fusion_center: {x: 0, y: 0}
heads: [{id: ch1, x: 0, y: 100}]
uav: {preset: x500}
uav_pose: {topic: fix, type: NavSatFix}
"""


class Driver:
    def __init__(self, ros, file, folder):
        self.ros, self._parameters = ros, {"scenario": str(file), "store_dir": str(folder)}
        fix = NavSatFix(status=NavSatStatus(status=0), latitude=47.0, longitude=8.0, altitude=500.0)
        self.fix = ros.stream("fix", fix, qos.STREAM)
        ros.stream("uav/battery", BatteryState(percentage=1.0, present=True), qos.STREAM)
        self.setpoints = ros.collect(PoseStamped, "uav/setpoint", qos.EVERY_STREAMED)
        self.statuses = ros.collect(UavStatus, "uav/status", qos.LATCHED)
        scenario = load_scenario(file)
        plan = plan_for(scenario)
        tour = convert.tour_msg(Header(), orders.tour_of(scenario, plan, 1, 1), plan)
        ros.node.create_publisher(Tour, "tour", qos.LATCHED).publish(tour)
        self.start_node()
        ros.wait_for(lambda: ros.call("uav/start").success)
        self.fix.altitude += 20
        self.wait_for(UavStatus.FLYING)

    def start_node(self):
        self.node = self.ros.start("uav", **self._parameters)

    def wait_for(self, phase):
        self.ros.wait_for(lambda: self.statuses and self.statuses[-1].phase == phase)

    def wait_for_setpoints(self, count):
        self.setpoints.clear()
        self.ros.wait_for(lambda: len(self.setpoints) >= count)
        return self.setpoints[-1].pose.position


def test_a_restart_in_flight_does_not_take_its_first_fix_for_the_ground(ros, write, tmp_path):
    driver = Driver(ros, write("field.yaml", FIELD), tmp_path)
    driver.fix.latitude += 0.0005
    driver.wait_for_setpoints(10)
    driver.node.kill()
    before = len(driver.statuses)
    driver.start_node()
    driver.wait_for(UavStatus.RETURNING)
    assert UavStatus.READY not in [status.phase for status in driver.statuses[before:]]
    target = driver.wait_for_setpoints(3)
    assert (target.x, target.y, target.z) == (0, 0, 20)


def test_setpoints_go_on_while_the_store_cannot_be_written(ros, write, tmp_path):
    driver, store = Driver(ros, write("field.yaml", FIELD), tmp_path), tmp_path / "uav.sqlite3"
    inbox = ros.node.create_publisher(Packet, "uav/inbox", qos.EVENTS)
    ros.wait_for(inbox.get_subscription_count)
    with closing(sqlite3.connect(store)) as lock:
        lock.execute("BEGIN IMMEDIATE")
        for number in range(64):
            parcel = packets.Parcel(Reading(str(number), "ch1", payload=bytes(32_000)))
            data = packets.Packet(packets.Kind.DATA, "ch1", UAV, 1, (parcel,))
            inbox.publish(convert.packet_msg(data))
        driver.wait_for_setpoints(20)
        assert not list(stored_readings(store))
    ros.wait_for(lambda: driver.statuses[-1].readings_aboard == 64)
    assert driver.statuses[-1].phase == UavStatus.FLYING


def test_a_node_that_waits_for_the_clock_says_so(ros):
    node = ros.start("uav", scenario="paper_5", use_sim_time=True)
    ros.wait_for(lambda: "waiting for /clock" in node.output())
    assert not ros.call("uav/start").success


def test_a_node_that_stalls_in_a_fast_simulation_still_flies_the_whole_tour(ros, tmp_path):
    scenario = load_scenario("paper_10")
    file = graph.write_simulated(scenario, tmp_path)
    specs = graph.simulation(file, SolveOptions(), tmp_path, rounds=1, speedup=50)
    (uav,) = (spec for spec in specs if spec.executable == "uav")
    for spec in specs:
        if spec is not uav:
            ros.start_spec(spec)
    stalling = replace(uav, program=Path(__file__).with_name("stalling.py"))
    ros.start_spec(stalling, prefix=[sys.executable])
    statuses = ros.collect(UavStatus, "uav/status", qos.LATCHED)
    ros.wait_for(lambda: statuses and statuses[-1].phase == UavStatus.FINISHED)
    assert statuses[-1].reason == ""
    assert set(statuses[-1].collected) == set(plan_for(scenario).tour)
