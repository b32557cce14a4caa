"""What stops a take-off: the autopilot's parameters, a doubtful battery, and a tour's limits."""

import re
from dataclasses import replace

import numpy as np
import pytest
from autopilots.airfield import FIRMWARES, Airfield
from autopilots.airframe import LIPO

from uav_cluster_collect import InputError, load_scenario
from uav_cluster_collect.mission.energy.resting import contradiction
from uav_cluster_collect.mission.messages import Phase
from uav_cluster_collect.mission.uav.autopilot.setup import RENAMED
from uav_cluster_collect.model.errors import RefusedError
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import Head

ORCHARD = load_scenario("orchard")
NEAR = replace(ORCHARD, heads=ORCHARD.heads[:1], uav=replace(ORCHARD.uav, speed_mps=6))
READY = "it is not armed"
FENCES = {"px4": {"GF_MAX_HOR_DIST": 300.0, "GF_MAX_VER_DIST": 30.0}}
FENCES["ardupilot"] = {"FENCE_ENABLE": 1, "FENCE_ALT_MAX": 30.0}
WRONG = {
    "px4": "COM_LOW_BAT_ACT COM_OBL_RC_ACT BAT1_CAPACITY MPC_XY_VEL_MAX GF_MAX_HOR_DIST "
    "GF_MAX_VER_DIST",
    "ardupilot": "BATT_FS_LOW_ACT BATT_LOW_VOLT FS_GCS_ENABLE SYSID_MYGCS WPNAV_SPEED "
    "FENCE_RADIUS FENCE_ALT_MAX",
}


def objections(field):
    field.wait(12)
    return dict(field.flight.preflight.objections())


def with_head_at(x_m, **uav):
    heads = (*NEAR.heads, Head("far", Point(x_m, 0), required=True))
    return replace(NEAR, heads=heads, uav=replace(NEAR.uav, battery_wh=500, **uav))


@pytest.mark.parametrize("kind", FIRMWARES)
def test_as_it_ships_it_is_refused_and_the_values_that_are_named_mend_that(kind):
    field = Airfield(ORCHARD, kind, FENCES[kind], as_shipped=True)
    found, before = objections(field), dict(field.autopilot.parameters)
    assert list(found) == WRONG[kind].split()
    field.autopilot.arm()
    field.wait(1.2)
    with pytest.raises(RefusedError, match=".*".join(found)):
        field.flight.start()
    assert (field.autopilot.parameters, field.mavros.requests) == (before, [])
    for name, text in found.items():
        field.autopilot.parameters[name] = float(re.search(r"set it to ([\d.]+)", text)[1])
    assert len(field.fly_round().collected) == 9


@pytest.mark.parametrize("kind", FIRMWARES)
def test_each_can_be_waived_by_its_name(kind):
    *waived, left = WRONG[kind].split()
    field = Airfield(ORCHARD, kind, FENCES[kind], as_shipped=True, waive=set(waived))
    assert list(objections(field)) == [left]
    assert field.refusal().endswith(f"Or waive:={left}")


@pytest.mark.parametrize(
    ("kind", "parameters", "names"),
    [
        ("px4", {"COM_OBL_RC_ACT": 7}, ["COM_OBL_RC_ACT"]),
        ("ardupilot", {"BATT_FS_LOW_ACT": 5}, ["BATT_FS_LOW_ACT"]),
        ("px4", {"COM_OBL_RC_ACT": 5}, ["COM_OBL_RC_ACT"]),
        ("px4", {"COM_OBL_RC_ACT": 4, "COM_LOW_BAT_ACT": 2}, []),
        ("px4", {"GF_MAX_HOR_DIST": 50.0, "GF_ACTION": 1}, []),
        ("px4", {"MPC_Z_VEL_MAX_DN": 1.0}, ["MPC_Z_VEL_MAX_DN"]),
        ("ardupilot", {"WPNAV_ACCEL": 100.0}, ["WPNAV_ACCEL"]),
        ("ardupilot", {"FENCE_RADIUS": 50.0}, []),
        ("ardupilot", {"FENCE_RADIUS": 50.0, "FENCE_AUTOENABLE": 3}, ["FENCE_RADIUS"]),
        ("ardupilot", {"FENCE_RADIUS": 50.0, "FENCE_ENABLE": 1, "FENCE_TYPE": 5}, []),
        ("ardupilot", {"BATT_LOW_VOLT": 0.0, "BATT_LOW_MAH": 500.0}, []),
        ("ardupilot", {"BATT_FS_LOW_ACT": 0, "BATT_FS_CRT_ACT": 1, "BATT_CRT_VOLT": 13.6}, []),
        (
            "ardupilot",
            {"BATT_FS_LOW_ACT": 0, "BATT_FS_CRT_ACT": 1, "BATT_CRT_VOLT": 0.0},
            ["BATT_CRT_VOLT"],
        ),
        ("ardupilot", {"BATT_MONITOR": 0, "BATT_FS_LOW_ACT": None}, ["BATT_MONITOR"]),
        ("ardupilot", {"FS_GCS_ENABLE": None}, ["FS_GCS_ENABLE"]),
    ],
)
def test_other_settings(kind, parameters, names):
    assert list(objections(Airfield(NEAR, kind, parameters))) == names


def test_arducopters_newer_names_are_in_metres():
    field = Airfield(ORCHARD, "ardupilot")
    parameters = field.autopilot.parameters
    for old, new in RENAMED.items():
        parameters[new] = parameters.pop(old) / (100 if "WPNAV" in old else 1)
    text = "WP_SPD is 10, and the plan flies at up to 14 m/s; set it to 14"
    assert objections(field) == {"WP_SPD": text}


def test_it_waits_for_the_parameters_after_a_reconnect():
    field = Airfield(NEAR, "px4")
    field.mavros.link_up = False
    assert "MAVROS" in field.refusal()
    field.mavros.link_up = True
    field.wait(6)
    assert "parameters have not been read" in field.flight.why_not_ready()
    assert field.refusal() == READY


@pytest.mark.parametrize("cells", [3, 4, 6, 12])
def test_a_half_empty_pack_that_reads_full_is_refused(cells):
    field = Airfield(NEAR, "ardupilot", {"BATT_LOW_VOLT": 3.5 * cells})
    field.airframe.cells = cells
    assert field.refusal() == READY
    field.airframe.charge = 0.5
    field.autopilot.boot()
    assert field.refusal().startswith(
        f"the battery reads 100%, but {3.84 * cells:.1f} V on {cells}"
    )


@pytest.mark.parametrize("cells", [2, 3, 4, 6, 8, 12])
def test_a_true_percentage_is_never_doubted_and_a_false_one_is(cells):
    for charge in np.linspace(0, 1, 51):
        cell_v = float(np.interp(charge, *LIPO))
        by_px4 = float(np.interp(cell_v, (3.6, 4.05), (0, 1)))
        assert not contradiction(charge, cells * (cell_v - 0.05), 0)
        assert not contradiction(by_px4, cells * cell_v, 0)
        assert bool(contradiction(1.0, cells * cell_v, 0)) == (charge < 0.79)


@pytest.mark.parametrize(("voltage_v", "cells"), [(17.4, 4), (21.0, 5), (float("nan"), 4), (0, 0)])
def test_other_packs_pass_as_full(voltage_v, cells):
    assert not contradiction(1.0, voltage_v, cells)


@pytest.mark.parametrize(
    ("sent", "settings", "refusal"),
    [
        (with_head_at(-280), {}, READY),
        (with_head_at(-900), {}, "the tour goes 900 m out, and max_distance_m allows 288"),
        (with_head_at(-900), {"max_distance_m": 1000}, READY),
        (NEAR, {"max_distance_m": 100}, "the tour goes 125 m out, and max_distance_m allows 100"),
        (
            with_head_at(-50, altitude_m=200),
            {},
            "the tour goes 200 m up, and max_height_m allows 40",
        ),
    ],
)
def test_a_tour_is_held_to_a_distance_and_a_height(sent, settings, refusal):
    field = Airfield(replace(NEAR, uav=replace(NEAR.uav, battery_wh=500)), "px4", **settings)
    field.send_tour(sent)
    assert field.refusal() == refusal


def test_the_way_around_a_zone_counts_against_a_distance_that_is_given():
    hidden = replace(NEAR, heads=(Head("beyond", Point(390, 150), required=True),))
    assert "max_distance_m" in Airfield(hidden, "px4", max_distance_m=425).refusal()
    assert Airfield(hidden, "px4", max_distance_m=440).refusal() == READY


def test_a_height_limit_under_the_altitude_is_a_bad_parameter():
    with pytest.raises(InputError, match="max_height_m is 20, which is under"):
        Airfield(NEAR, "px4", max_height_m=20)


def test_a_hill_counts_toward_the_height(tmp_path):
    pytest.importorskip("rasterio")
    from hills import hilly

    scenario = hilly(tmp_path)
    assert Airfield(scenario, "px4").refusal() == READY
    assert "max_height_m allows 50" in Airfield(scenario, "px4", max_height_m=50).refusal()
    assert list(objections(Airfield(scenario, "px4", {"GF_MAX_VER_DIST": 50.0}))) == [
        "GF_MAX_VER_DIST"
    ]


@pytest.mark.parametrize(("x_m", "parameters"), [(-900, {}), (-250, {"GF_MAX_HOR_DIST": 200.0})])
def test_a_tour_that_comes_in_flight_loses_what_is_beyond_the_limits(x_m, parameters):
    field = Airfield(replace(NEAR, uav=replace(NEAR.uav, battery_wh=500)), "px4", parameters)
    field.take_off()
    field.run(lambda: field.phase == Phase.FLYING)
    field.send_tour(with_head_at(x_m))
    field.run(lambda: field.phase == Phase.CHARGING)
    assert field.flight.status.collected == ("gate",)
    assert min(x for x, _, _ in field.track) > -5
