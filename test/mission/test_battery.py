import math

import numpy as np
import pytest

from uav_cluster_collect.mission.battery import BatteryGauge


@pytest.mark.parametrize(
    ("reports", "charge"),
    [
        ([], None),
        ([0.0], 0.0),
        ([float(np.float32(0.7))], 0.7),
        ([1.02], 1.0),
        ([0.5, -0.01], None),
        ([math.nan], None),
        ([math.inf], None),
        ([50, 1], 0.01),
        ([116.7], 1.0),
        ([116.7, 2430], None),
    ],
)
def test_reports(reports, charge):
    gauge = BatteryGauge()
    for percentage in reports:
        gauge.update(percentage)
    assert gauge.charge == charge
    assert bool(gauge.doubt) == (charge is None)
