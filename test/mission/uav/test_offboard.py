"""When the aircraft may be taken back. test/ros/vehicles/ has whole flights."""

import pytest

from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.mission.uav.autopilot.offboard import Offboard, TakeOff

from support import field


def hear(vehicle, now_s, *, mode="GUIDED", height_m=None):
    vehicle.on_state(connected=True, armed=True, mode=mode, now_s=now_s)
    if height_m is not None:
        vehicle.on_pose(Position(0, 0, height_m), now_s, now_s)
    return vehicle.step(now_s)


@pytest.fixture
def lost_at_take_off():
    vehicle = Offboard(field([], 100), "ardupilot")
    vehicle.unaligned = ""
    hear(vehicle, 0, height_m=0)
    vehicle.engage()
    vehicle.fly_to(Position(0, 0, 20))
    assert hear(vehicle, 0.1, height_m=0) + hear(vehicle, 0.2, height_m=0) == [TakeOff(20)]
    hear(vehicle, 2)
    assert vehicle.lost == "its pose has gone stale"
    return vehicle


@pytest.mark.parametrize(("height_m", "may_retake"), [(None, True), (0, False), (5, True)])
def test_a_take_off_that_went_on_unseen_is_still_guarded(lost_at_take_off, height_m, may_retake):
    hear(lost_at_take_off, 3, height_m=height_m)
    assert lost_at_take_off.may_retake == may_retake


def test_a_pilot_keeps_the_aircraft_even_after_switching_back(lost_at_take_off):
    hear(lost_at_take_off, 3, mode="LOITER")
    assert hear(lost_at_take_off, 4, height_m=5) == []
    assert not lost_at_take_off.may_retake


def test_over_terrain_its_setpoints_are_on_the_map_and_a_valley_is_no_landing(tmp_path):
    pytest.importorskip("rasterio")
    from hills import hilly, rolling

    vehicle, ground_m = Offboard(hilly(tmp_path), "ardupilot"), rolling(-150, 260)
    vehicle.unaligned = ""
    for now_s in (0, 0.1, 0.2, 0.3, 0.4):
        vehicle.on_state(connected=True, armed=True, mode="GUIDED", now_s=now_s)
        vehicle.on_pose(Position(-150, 260, ground_m + 20), now_s, now_s)
        if not now_s:
            vehicle.engage()
            vehicle.fly_to(Position(-150, 260, 20))
        commands = vehicle.step(now_s)
    assert (ground_m + 20 < 0, vehicle.landed) == (True, False)
    assert [each.at for each in commands] == [pytest.approx((-150, 260, ground_m + 20), abs=0.1)]
