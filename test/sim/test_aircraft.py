"""The simulated aircraft against figures worked out by hand."""

import statistics
from dataclasses import replace

import pytest

from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.model.wind import Wind
from uav_cluster_collect.sim.air import Air
from uav_cluster_collect.sim.aircraft import Aircraft
from uav_cluster_collect.sim.truth import Truth

from support import field

UAV = Uav(battery_wh=100, cruise_power_w=200, speed_mps=10, accel_mps2=2, settle_s=0)


def go(aircraft, *target):
    """Return the seconds that it takes."""
    aircraft.fly_to(Position(*target))
    steps = 0
    while aircraft.busy_s() and not (aircraft.landed and target[2] <= 0):
        aircraft.advance(0.02)
        steps += 1
    return steps * 0.02


def aloft(**truth):
    aircraft = Aircraft(replace(field([], 0), uav=UAV), Truth(**truth))
    go(aircraft, 0, 0, 20)
    return aircraft


@pytest.mark.parametrize(
    ("truth", "east_m", "seconds"),
    [
        ({}, 8, 4),
        ({}, 600, 60 + 5),
        ({"sluggishness": 2}, 600, 60 + 10),
        ({"wind": Wind(2, 270)}, 600, 50 + 6),
        ({"wind": Wind(6, 0)}, 600, 75 + 4),
        ({"wind": Wind(2, 270), "holds_ground_speed": True}, 600, 60 + 5),
    ],
)
def test_a_legs_time(truth, east_m, seconds):
    assert go(aloft(**truth), east_m, 0, 20) == pytest.approx(seconds, abs=0.1)


def test_one_that_holds_its_ground_speed_pays_for_a_headwind_in_power():
    aircraft = aloft(wind=Wind(10, 90), holds_ground_speed=True, drag_doubles_mps=20)
    aircraft.fly_to(Position(1000, 0, 20))
    aircraft.advance(10)
    before_j = aircraft.drained
    aircraft.advance(1)
    assert aircraft.drained - before_j == pytest.approx(200 * 2 / 1.125)


def test_its_pose_shows_an_error_of_its_hold_and_hides_one_of_its_receiver():
    aircraft = aloft(hold_error_m=Position(1, 0), pose_error_m=Position(0, 2))
    assert (aircraft.pose, aircraft.position) == ((1, 0, 20), (1, -2, 20))


def test_it_lands_on_the_slope():
    aircraft = aloft(slope=(0.05, 0))
    go(aircraft, 100, 0, 20)
    go(aircraft, 100, 0, 0)
    assert (aircraft.landed, aircraft.landed_home, aircraft.position.z_m) == (True, False, 5)


def test_gusts_have_their_size_and_leave_the_mean():
    air = Air(Wind(3, 270), gust_mps=0.5, seed=0)
    east_mps = [air.advance(1) or air.wind_mps.real for _ in range(20_000)]
    assert statistics.mean(east_mps) == pytest.approx(3, abs=0.03)
    assert statistics.stdev(east_mps) == pytest.approx(0.5, abs=0.03)
