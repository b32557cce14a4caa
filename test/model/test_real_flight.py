"""The form of the energy model, held to a logged quadcopter flight. docs/energy.md quotes this."""

import numpy as np
import pytest

from support import public_data


def test_steady_powers_fitted_to_one_half_predict_the_other():
    log = np.genfromtxt(public_data("flights/arducopter_log171.csv"), delimiter=",", names=True)
    log = log[log["time_s"] >= 7.25]
    step_s, power_w = np.diff(log["time_s"]), log["voltage_v"] * log["current_a"]
    step_j = step_s * (power_w[1:] + power_w[:-1]) / 2
    moving = np.hypot(np.diff(log["x_m"]), np.diff(log["y_m"])) / step_s > 1
    climbing = np.diff(log["z_m"]) / step_s > 0.5
    hover, cruise = ~moving & ~climbing, moving & ~climbing
    first = np.arange(len(step_s)) < len(step_s) / 2

    errors = []
    for fit in (first, ~first):
        hover_w, cruise_w = (step_j[fit & m].sum() / step_s[fit & m].sum() for m in (hover, cruise))
        model_j = step_s * (hover_w * hover + cruise_w * cruise + 1.25 * hover_w * climbing)
        errors.append(model_j[~fit].sum() / step_j[~fit].sum() - 1)
    assert step_j.sum() / 3600 == pytest.approx(9.54, abs=0.01)
    assert errors == pytest.approx([0.007, 0.036], abs=0.001)
