"""Real flights. docs/calibration.md quotes these figures."""

import csv

import numpy as np
import pytest
import yaml

from uav_cluster_collect.model.uav import PRESETS

from support import public_data


def test_the_matrice_preset_is_the_fit_and_plans_the_flights_left_out(cli):
    result = cli("calibrate", public_data("flights/matrice100"), "--json")
    assert "parameters.csv: not a flight log" in result.err
    fitted, held_out = result.json["uav"], result.json["held_out"]
    preset = dict(PRESETS["matrice100"])
    del preset["battery_wh"]
    assert {key: fitted[key] for key in preset} == pytest.approx(preset, rel=0.01)
    assert (len(result.json["flights"]), held_out["flights"]) == (18, 16)
    assert held_out["mean_abs_error"] < 0.03
    assert held_out["min_error"] > -0.06


def test_the_preset_plans_each_level_flight_from_its_programmed_speed_and_height(cli, write):
    folder = public_data("flights/matrice100")
    with open(folder / "parameters.csv") as file:
        flights = [flight for flight in csv.DictReader(file) if flight["route"] == "R1"]
    errors = []
    for flight in flights:
        log = np.genfromtxt(folder / f"flight_{flight['flight']}.csv", delimiter=",", names=True)
        lat, lon = log["position_y"], log["position_x"]
        # The route is a triangle, with one corner to the north and one to the south.
        home, north, south = (
            {"lat": float(lat[row]), "lon": float(lon[row])}
            for row in (0, lat.argmax(), lat.argmin())
        )
        heads = [north | {"id": "n", "required": True}, south | {"id": "s", "required": True}]
        uav = {"speed_mps": float(flight["speed"]), "altitude_m": float(flight["altitude"])}
        scenario = {"fusion_center": home, "heads": heads, "uav": uav | {"preset": "matrice100"}}
        plan = cli("plan", write("flight.yaml", yaml.safe_dump(scenario)), "--json").json
        errors.append(plan["uav_energy_j"] / 3600 / float(flight["energy_wh"]) - 1)
    assert len(errors) == 15
    assert np.abs(errors).mean() < 0.03
    assert min(errors) > -0.05


def test_a_flight_by_hand_that_ends_in_the_air(cli):
    result = cli("calibrate", public_data("flights/arducopter_log171.csv"), "--json").json
    assert result["held_out"] is None
    assert result["uav"]["cruise_power_w"] == pytest.approx(224, rel=0.02)
    assert result["uav"]["hover_power_w"] == pytest.approx(219, rel=0.02)
    assert {"descent_mps", "landing_s"} < set(result["not_fitted"])
