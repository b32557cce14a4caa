"""Whole flights over terrain. The true track is held to the ground's own formula."""

from dataclasses import replace

import numpy as np
import pytest

from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.mission.uav.contour import Contour
from uav_cluster_collect.model.wind import Wind
from uav_cluster_collect.sim.faults import Faults
from uav_cluster_collect.sim.rehearsal import PLANNER, Rehearsal
from uav_cluster_collect.sim.truth import Truth

from hills import clearances_m, cliff, hilly, rolling

GROUNDS = pytest.mark.parametrize("ground", [rolling, cliff])


def land(rehearsal, ground):
    """Return the least height above the ground, away from the pad."""
    track = rehearsal.run(lambda: rehearsal.record.landings, 2000).track
    assert rehearsal.world.aircraft.landed_home
    assert rehearsal.record.landings[0] >= 0.2
    return clearances_m([at for at in track if np.hypot(*at[:2]) > 3], ground).min()


@GROUNDS
def test_it_keeps_its_height_and_drains_what_was_planned(tmp_path, ground):
    rehearsal = Rehearsal(hilly(tmp_path, ground), step_s=0.2)
    assert land(rehearsal, ground) >= 15
    ((_, plan),) = rehearsal.record.plans
    assert rehearsal.flight.status.collected == plan.tour != ()
    assert rehearsal.world.aircraft.drained == pytest.approx(plan.uav_energy_j, rel=0.04)


def test_a_tailwind_that_nobody_forecast_does_not_drive_it_into_a_cliff(tmp_path):
    truth = Truth(wind=Wind(2, 270), gust_mps=0.3)
    assert land(Rehearsal(hilly(tmp_path, cliff), truth=truth, step_s=0.2), cliff) >= 15


@GROUNDS
@pytest.mark.parametrize("turn_s", [70, 130, 190, 290])
def test_the_way_home_from_anywhere_clears_the_ground(tmp_path, ground, turn_s):
    rehearsal = Rehearsal(hilly(tmp_path, ground), step_s=0.2)
    rehearsal.run(lambda: rehearsal.time_s > turn_s)
    rehearsal.flight.return_home()
    assert land(rehearsal, ground) >= 15


def test_the_guard_alone_counts_the_climbs_on_the_way_home(tmp_path):
    def basin(x, y):
        return -np.hypot(x, y) / 4

    uav = "{preset: x500, climb_power_w: 900, battery_wh: 50}"
    scenario = hilly(tmp_path, basin, heads="[{id: low, x: 480, y: 0}]", uav=uav)
    faults = Faults(drain_ratio=lambda now_s: 1.6, outages=((PLANNER, 9, 9999),))
    rehearsal = Rehearsal(scenario, faults, step_s=0.2)
    assert land(rehearsal, basin) >= 15
    assert rehearsal.flight.status.reason == "the energy left is just enough"


def test_the_world_wrecks_a_uav_that_knows_no_terrain(tmp_path):
    scenario = hilly(tmp_path)
    rehearsal = Rehearsal(scenario, told=replace(scenario, terrain=None))
    rehearsal.run(lambda: rehearsal.record.landings, 300)
    assert rehearsal.world.aircraft.crashed


def test_a_uav_that_lags_its_line_climbs_before_it_goes_on(tmp_path):
    scenario = hilly(tmp_path)
    contour = Contour(scenario, scenario.fusion_center, [scenario.heads[0].position])
    assert contour.target(Position(200, 0, 20), 0.1)[:2] == (400, 0)
    assert contour.target(Position(200, 0, 14), 0.1)[:2] == (200, 0)
    assert contour.target(Position(203, 0, 21), 0.1)[:2] == (400, 0)
