"""What the battery shows of a wind that the UAV's progress does not.

An aircraft that holds its ground speed draws less power downwind and more upwind. To first order,
what it has saved so far depends only on where it is, and it pays that back on the way home. So the
charge is fitted to the modelled drain and the place together.
"""

import math

import numpy as np

from uav_cluster_collect.model.allowance import drag_factor
from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.model.scenario import Scenario

LEAST_SAMPLES = 20
LEAST_ERROR = 0.002  # Of a full battery: what the model's own form misses, however exact the gauge.


def homeward_drag(scenario: Scenario, samples: Floats, ratio: float, charge_error: float) -> float:
    """Return the most that the power on the way home may be, over the power so far.

    A sample is the modelled drain, the charge, and metres east and north of the fusion center.
    """
    uav, margin_mps = scenario.uav, scenario.wind_margin_mps
    flown, _, east_m, north_m = samples[-1]
    drain_a_second = uav.cruise_rate / (uav.capacity or 1.0)  # In shares of a full battery.
    away_m, ground_speed_mps = math.hypot(east_m, north_m), scenario.wind.ground_speed_mps
    home, out = (  # The modelled drain straight home, and straight out to here.
        away_m * drain_a_second / ground_speed_mps(uav.speed_mps, *way)
        for way in ((-east_m, -north_m), (east_m, north_m))
    )
    # Until the fit can tell, a tailwind is taken to have helped all the way out.
    helped = (1 - drag_factor(uav.speed_mps, -margin_mps)) * min(1.0, out / (flown or 1.0))
    assumed = drag_factor(uav.speed_mps, margin_mps) / (1 - helped)
    if len(samples) < LEAST_SAMPLES or home < LEAST_ERROR:
        return assumed

    scale = np.array([1.0, drain_a_second / uav.speed_mps, drain_a_second / uav.speed_mps])
    centred = samples - samples.mean(axis=0)
    causes = centred[:, [0, 2, 3]] * scale
    inverse = np.linalg.inv(causes.T @ causes + 1e-9 * np.eye(3))
    way = np.array([home, -east_m, -north_m]) * scale
    drain = -float(way @ inverse @ (causes.T @ centred[:, 1]))
    # As in the meter's line, errors are not trusted to average out.
    error = max(charge_error, LEAST_ERROR) * math.sqrt(len(samples) * (way @ inverse @ way))
    least, most = ((drain + off) / (max(ratio, 1.0) * home) for off in (-error, error))
    return max(1.0, most if least > assumed else min(most, assumed))
