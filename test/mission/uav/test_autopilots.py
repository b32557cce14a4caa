"""Whole flights on the stand-ins of test/autopilots/, with no ROS."""

import math
from dataclasses import replace

import numpy as np
import pytest
from autopilots import firmware
from autopilots.airfield import FIRMWARES, Airfield

from uav_cluster_collect import load_scenario
from uav_cluster_collect.mission.messages import Phase
from uav_cluster_collect.model.ground.place import LatLon, Point
from uav_cluster_collect.model.pose_source import Offset
from uav_cluster_collect.model.scenario import Head, Scenario
from uav_cluster_collect.model.uav import Uav

ORCHARD = load_scenario("orchard")
FAST = {"px4": {"MPC_XY_VEL_MAX": 14.0}, "ardupilot": {"WPNAV_SPEED": 1400.0}}
UAV = Uav(battery_wh=60, speed_mps=10, cruise_power_w=125, hover_power_w=140, hover_s=2)

each_autopilot = pytest.mark.parametrize("kind", FIRMWARES)


def one_head(x_m=200, y_m=0, lat_deg=47):
    return Scenario(Point(0, 0), (Head("a", Point(x_m, y_m)),), UAV, origin=LatLon(lat_deg, 8))


def at_speed(field):
    field.take_off()
    field.run(lambda: abs(field.airframe.velocity_mps) > 9.5)
    return field


@each_autopilot
def test_the_orchard_is_flown_as_planned(kind):
    field = Airfield(ORCHARD, kind, FAST[kind])
    assert field.fly_round().collected == field.plan.tour
    assert len(field.plan.tour) == 9
    assert field.airframe.drained_j == pytest.approx(field.plan.uav_energy_j, rel=0.1)
    assert abs(field.airframe.at_m) < 1
    assert all(ORCHARD.zones.clearance_m(Point(x, y)) for x, y, _ in field.track[::10])


def test_with_positions_alone_arducopter_misses_most_of_the_orchard_and_still_gets_home():
    field = Airfield(ORCHARD, "ardupilot", FAST["ardupilot"])
    field.link.vehicle.takes_velocity = False
    assert 0 < len(field.fly_round().collected) < 6
    assert (abs(field.airframe.at_m) < 2, field.airframe.charge > 0.2) == (True, True)


def test_the_setpoint_waits_for_an_aircraft_that_is_slower_than_planned():
    field = Airfield(one_head(400), "px4", {"MPC_XY_VEL_MAX": 6.0}, waive={"MPC_XY_VEL_MAX"})
    assert field.fly_round().collected == ("a",)
    assert max(x_m for x_m, _, _ in field.track) < 401.5


@each_autopilot
def test_it_keeps_its_height_over_hills(kind, tmp_path):
    pytest.importorskip("rasterio")
    from hills import clearances_m, hilly, rolling

    field = Airfield(hilly(tmp_path, heads="[{id: top, x: 400, y: 0}]"), kind)
    field.airframe.ground_m = rolling
    assert field.fly_round().collected == ("top",)
    away = [at for at in field.track if math.hypot(*at[:2]) > 5]
    assert clearances_m(away, rolling).min() > 15


@each_autopilot
@pytest.mark.parametrize(
    ("scenario", "align"), [(one_head(2000, 0), "gps"), (one_head(0, 2000, lat_deg=0), "pad")]
)
def test_a_waypoint_two_kilometres_out_is_reached_within_a_metre(kind, scenario, align):
    field, at = Airfield(scenario, kind, align=align), scenario.heads[0].position
    before_m = field.autopilot.local[0]
    field.take_off()
    field.run(lambda: field.phase == Phase.RETURNING)
    assert field.misses_m["a"] < 1
    by_its_own_metres = field.autopilot.local[0] - before_m
    assert abs(by_its_own_metres - complex(at.x_m, at.y_m)) > 2.5


@each_autopilot
def test_a_second_round_needs_nothing_but_arming_and_start(kind):
    field = Airfield(one_head(60), kind, ready_charge=0.5)
    first_mode = field.autopilot.mode
    for round_ in (1, 2):
        status = field.fly_round()
        assert (status.round, status.collected) == (round_, ("a",))
        field.run(lambda: field.phase == Phase.READY)
        assert field.autopilot.mode == first_mode
        field.send_tour(field.scenario)


@each_autopilot
@pytest.mark.parametrize("armed_for_s", [8.5, 9.6, 10.1])
def test_arming_that_lapses_leaves_the_round_unflown_and_ready(kind, armed_for_s):
    field = Airfield(one_head(60), kind)
    field.wait(12.2)
    field.autopilot.arm()
    field.wait(armed_for_s)
    field.flight.start()
    field.wait(8)
    status = field.flight.status
    assert (status.phase, status.round, status.reason) == (Phase.READY, 1, "it is not armed")
    assert (field.airframe.z_m, field.store.note("flying")) == (0, False)
    field.autopilot.broken_rules.clear()
    assert field.fly_round().collected == ("a",)


@each_autopilot
@pytest.mark.parametrize("off_s", [3, 15])
def test_it_asks_for_its_streams_again_after_a_reboot(kind, off_s):
    field = Airfield(one_head(60), kind)
    field.wait(12)
    asked = dict(field.autopilot.rates_hz)
    assert asked[firmware.LOCAL_POSITION] == 10
    field.mavros.link_up = False
    field.wait(off_s)
    field.autopilot.boot()
    field.mavros.link_up = True
    assert field.fly_round().collected == ("a",)
    assert field.autopilot.rates_hz == asked


def test_a_stream_that_is_fast_enough_is_left_alone():
    field = Airfield(one_head(), "px4")
    field.autopilot.rates_hz |= {firmware.LOCAL_POSITION: 30, firmware.GLOBAL_POSITION: 50}
    field.wait(20)
    rates_hz = field.autopilot.rates_hz
    assert (rates_hz[firmware.LOCAL_POSITION], rates_hz[firmware.GLOBAL_POSITION]) == (30, 50)


@pytest.mark.parametrize(("kind", "name"), [("px4", "MAV_n_MODE"), ("ardupilot", "SRn_POSITION")])
def test_a_link_that_cannot_carry_the_pose_is_refused_with_the_parameter(kind, name):
    field = Airfield(one_head(), kind)
    field.mavros.most_hz = 1
    assert field.refusal().startswith("its pose comes at only 1.0 Hz")
    assert name in field.refusal()


@each_autopilot
@pytest.mark.parametrize("rate_hz", [1, 2])
def test_on_a_slow_link_a_lost_message_stops_nothing(kind, rate_hz):
    field = Airfield(one_head(), kind, waive={"pose_rate"})
    field.mavros.most_hz = rate_hz
    field.mavros.set_rate(firmware.BATTERY_STATUS, 0.5)
    asks = field.mavros.set_rate
    field.mavros.set_rate = lambda n, hz: n != firmware.BATTERY_STATUS and asks(n, hz)
    at_speed(field)
    for message_id, gap_s in ((firmware.BATTERY_STATUS, 2), (firmware.LOCAL_POSITION, 1 / rate_hz)):
        field.mavros.lost = {message_id}
        field.wait(gap_s)
        field.mavros.lost = set()
        field.wait(gap_s)
    field.run(lambda: field.phase not in (Phase.FLYING, Phase.COLLECTING))
    status = field.flight.status
    assert (status.phase, status.collected, status.reason) == (Phase.RETURNING, ("a",), "")


@each_autopilot
def test_with_no_pose_it_stops_short_of_its_waypoint_and_then_goes_on(kind):
    field = at_speed(Airfield(one_head(100), kind))
    field.run(lambda: field.airframe.at_m.real > 55)
    field.mavros.lost = {firmware.LOCAL_POSITION}
    field.wait(15)
    assert (field.phase, field.autopilot.mode in ("OFFBOARD", "GUIDED")) == (Phase.SUSPENDED, True)
    assert abs(field.airframe.velocity_mps) < 0.1
    assert field.airframe.at_m.real < 100
    field.mavros.lost = set()
    field.run(lambda: field.phase == Phase.CHARGING)
    assert field.flight.status.collected == ("a",)


@each_autopilot
@pytest.mark.parametrize("align", ["gps", "pad"])
def test_a_node_that_restarts_far_out_lands_on_the_pad(kind, align):
    field = at_speed(Airfield(one_head(900), kind, align=align))
    field.run(lambda: field.airframe.at_m.real > 800)
    field.restart_node()
    field.run(lambda: not field.autopilot.armed)
    assert abs(field.airframe.at_m) < 1.5


@each_autopilot
def test_a_pilot_who_takes_over_is_sent_nothing(kind):
    field = at_speed(Airfield(one_head(), kind))
    field.autopilot.set_mode({"px4": "POSCTL", "ardupilot": "LOITER"}[kind])
    field.wait(1.2)
    requests = list(field.mavros.requests)
    field.mavros.set_target = lambda *_: pytest.fail("a setpoint")
    field.wait(10)
    assert (field.phase, field.mavros.requests) == (Phase.SUSPENDED, requests)


@each_autopilot
def test_it_climbs_before_it_travels_and_cruises_at_the_planned_speed(kind):
    field = Airfield(replace(one_head(), uav=replace(UAV, speed_mps=7)), kind)
    field.fly_round()
    track = np.array(field.track)
    assert track[np.hypot(*track[:, :2].T) > 1.5, 2].min() > 18.5
    speeds_mps = abs(np.diff(track[::20, 0]))
    assert np.median(speeds_mps[speeds_mps > 5]) == pytest.approx(7, rel=0.02)


@each_autopilot
@pytest.mark.parametrize("after_s", [0, 2, 6])
def test_a_take_off_can_be_called_off_even_beside_the_pad(kind, after_s):
    field = Airfield(one_head(), kind)
    field.airframe.at_m = 3 + 0j
    field.take_off()
    field.wait(after_s)
    height_m = field.airframe.z_m
    field.flight.return_home()
    field.run(lambda: not field.autopilot.armed)
    assert max(z_m for _, _, z_m in field.track) <= (height_m + 4 if height_m else 0.3)
    field.wait(3)
    assert field.autopilot.arm()


def test_arducopter_flies_on_from_a_take_off_that_ends_below_the_height_that_we_read():
    field = Airfield(one_head(60), "ardupilot", align=Offset(30, -12, -3.5))
    assert field.fly_round().collected == ("a",)
