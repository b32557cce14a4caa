import math
import random

import numpy as np
import pytest

from uav_cluster_collect.mission.energy.drain_meter import DrainMeter
from uav_cluster_collect.mission.energy.odometer import ByTheMetre
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.mission.uav.guard import ROUNDING

from support import field

FIELD = field([(100, 0)], 400)


def zigzag(metre):
    """Legs of 37 m, east and north by turns."""
    legs, rest_m = divmod(metre, 37)
    east_m, north_m = 37 * math.ceil(legs / 2), 37 * (legs // 2)
    return Position(east_m, north_m + rest_m) if legs % 2 else Position(east_m + rest_m, north_m)


def metered(ratio, *, lag=0, clock_s=(1, 1), noise=0.0, sag=0.0):
    """Fly 200 m. Each battery report comes up to `lag` messages after or before its pose."""
    rng, meter, late = random.Random(0), DrainMeter(FIELD), 0
    messages = [(metre, "pose", metre) for metre in range(201)]
    for metre in range(201):
        late = min(max(late + rng.choice((-1, 0, 1)), -lag), lag)
        messages.append((metre + late, "report", metre))
    for _, kind, metre in sorted(messages):
        pose_s, report_s = (start_s and start_s + metre / 5 for start_s in clock_s)
        if kind == "pose":
            meter.on_pose(zigzag(metre), metre / 5, pose_s, holding=False)
        else:
            charge = 1 - ratio * metre / 400 - min(metre / 3, 1) * sag + rng.gauss(0, noise)
            meter.on_charge(float(np.float32(charge)), metre / 5, report_s)
    return meter.estimate(1 - ratio / 2)


@pytest.mark.parametrize("ratio", [1.0, 1.0005, 1.3])
def test_an_exact_battery_shows_no_noise_however_its_messages_interleave(ratio):
    left = metered(ratio, lag=4)
    assert left.ratio == pytest.approx(ratio, abs=1e-6)
    assert left.usable(FIELD, caution=1) == pytest.approx(400 / ratio - 200, abs=ROUNDING * 400)


@pytest.mark.parametrize("clock_s", [(0, 0), (1, 0), (0, 1), (1, 1.7e9), (1.7e9, 1)])
def test_without_stamps_on_one_clock_a_report_goes_with_the_latest_pose(clock_s):
    assert metered(1.3, clock_s=clock_s).usable(FIELD, caution=0) == pytest.approx(140 / 1.3)
    assert metered(1.3, clock_s=clock_s, lag=4).charge_error > 0.002


def test_the_errors_cover_the_truth_and_a_sag_is_no_drain():
    left = metered(1.2, noise=0.003, sag=0.03)
    assert abs(left.ratio - 1.2) < left.ratio_error < 0.05
    assert left.charge_error == pytest.approx(2.5 * 0.003, rel=0.25)
    assert left.charge == pytest.approx(0.4 - 0.03, abs=left.charge_error)


def test_clean_poses_lose_no_corner():
    odometer = ByTheMetre(FIELD)
    for tenth in range(2001):
        odometer.on_pose(zigzag(tenth / 10), tenth / 50, holding=False)
    assert odometer.drain == pytest.approx(0.5)


def test_jitter_is_no_flight():
    rng, odometer = random.Random(0), ByTheMetre(FIELD)
    for tick in range(2000):
        odometer.on_pose(Position(rng.gauss(0, 0.1), rng.gauss(0, 0.1)), tick / 50, holding=False)
    assert odometer.drain < 1 / 400
