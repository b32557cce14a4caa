from dataclasses import replace

import pytest

from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.model.wind import Wind
from uav_cluster_collect.sim.metered_aircraft import MeteredAircraft
from uav_cluster_collect.sim.truth import Truth

from support import field

QUAD = Uav(battery_wh=10, speed_mps=10, cruise_power_w=180, hover_power_w=200, climb_power_w=300)


@pytest.mark.parametrize(
    ("uav", "wind_mps", "to", "drained"),
    [
        (QUAD, 0, (0, 0, 0), 2000),
        (QUAD, 0, (0, 0, 25), 3000),
        (QUAD, 0, (100, 0, 0), 1800),
        (QUAD, 2, (120, 0, 0), 1800),
        (QUAD, 10, (-100, 0, 0), 1800 * 2 / 1.125),
        (Uav(range_m=500, speed_mps=10), 0, (30, 40, 25), 49.5),
        (Uav(range_m=500, speed_mps=10), 2, (120, 0, 0), 99),
    ],
)
def test_ten_seconds_by_hand(uav, wind_mps, to, drained):
    truth = Truth(Wind(wind_mps, 270), drag_doubles_mps=20)
    aircraft = MeteredAircraft(replace(field([], 0), uav=uav), truth)
    aircraft.rotors_turn = True
    aircraft.on_position(Position(*to), 10)
    assert aircraft.drained == pytest.approx(drained)


@pytest.mark.parametrize(("east_m", "charge"), [(1, 1), (10, 0.505)])
def test_it_recharges_to_full_on_the_pad_alone(east_m, charge):
    aircraft = MeteredAircraft(field([], 2 * east_m), Truth())
    aircraft.rotors_turn = True
    aircraft.on_position(Position(east_m, 0), 1)
    aircraft.rotors_turn = False
    aircraft.on_position(Position(east_m, 0), 60)
    assert aircraft.charge == pytest.approx(charge)
