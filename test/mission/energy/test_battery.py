import math

import numpy as np
import pytest

from uav_cluster_collect.mission.energy.battery import BatteryGauge, BatteryReport, BatterySettings

R, NAN = BatteryReport, math.nan
VOLTS = {"empty_v": 14, "full_v": 16.8}


@pytest.mark.parametrize(
    ("reports", "settings", "result"),
    [
        ([], {}, "no reading"),
        ([R(0.0)], {}, 0.0),
        ([R(float(np.float32(0.7)))], {}, 0.7),
        ([R(1.02)], {}, 1.0),
        ([R(50), R(1)], {}, 0.01),
        ([R(1)], {"scale": 100}, 0.01),
        ([R(50)], {"scale": 1}, "battery_scale"),
        ([R(116.7)], {}, 1.0),
        ([R(116.7), R(2430)], {}, "battery_scale"),
        ([R(math.inf)], {}, "off the scale"),
        ([R(0.5), R(-0.01, 65.535)], {}, "battery_empty_v"),
        ([R(-0.01, 65.535)], VOLTS, "does not fit battery_full_v"),
        ([R(NAN, 15.4)], VOLTS, 0.5),
        ([R(NAN, 0.0)], VOLTS, "does not fit"),
        ([R(NAN, 15.4, 1.3, 5.2)], {}, 0.25),
        ([R(0.8, charge_ah=0, present=False)], {}, 0.8),
        ([R(0.8), R(0.8, present=False)], {}, "not present"),
        ([R(0.8, present=False)], {"require_present": True}, "not present"),
        ([R(0.3, pack="id0"), R(0.9, pack="id1")], {}, 0.3),
        ([R(0.3, pack="id0"), R(0.9, pack="id1")], {"pack": "id1"}, 0.9),
        ([R(0.3, pack="id0")], {"pack": "main"}, "battery_pack is 'main'"),
        ([R(-0.01, pack="id0"), R(0.9, pack="id1")], {}, "battery_pack picks"),
        ([R(0.0, present=False, pack="slot"), R(0.9, pack="id1")], {}, 0.9),
    ],
)
def test_reports(reports, settings, result):
    gauge = BatteryGauge(BatterySettings(**settings))
    for report in reports:
        gauge.update(report, 0)
    if isinstance(result, str):
        assert gauge.charge is None
        assert result in gauge.how
    else:
        assert gauge.charge == pytest.approx(result, abs=1e-12)


def test_over_full_is_warned_of_once(caplog):
    gauge = BatteryGauge()
    for _ in range(3):
        gauge.update(R(116.7), 0)
    assert caplog.text.count("taken as full") == 1


def test_one_silent_pack_is_a_silent_battery():
    gauge = BatteryGauge()
    gauge.update(R(0.5, pack="a"), 0)
    gauge.update(R(0.5, pack="b"), 9)
    assert gauge.is_silent(10, 9.9)


@pytest.mark.parametrize(("on_ground", "charge"), [(True, 1.0), (False, 0.2)])
def test_a_swapped_pack_is_forgotten_on_the_ground_alone(on_ground, charge):
    gauge = BatteryGauge()
    gauge.update(R(0.2, pack="id1"), 0, on_ground=on_ground)
    gauge.update(R(1.0, pack="id0"), 14, on_ground=on_ground)
    assert gauge.charge == pytest.approx(0.2)
    gauge.update(R(1.0, pack="id0"), 16, on_ground=on_ground)
    assert (gauge.charge, gauge.is_silent(16, 15.9)) == (pytest.approx(charge), not on_ground)


def test_one_of_two_packs_that_falls_silent_is_not_forgotten():
    gauge = BatteryGauge()
    gauge.update(R(1.0, pack="id0"), 0, on_ground=True)
    gauge.update(R(0.2, pack="id1"), 1, on_ground=True)
    gauge.update(R(1.0, pack="id0"), 60, on_ground=True)
    assert gauge.is_silent(60, 58.9)


def test_the_pack_that_mavros_names_late_is_one_pack():
    gauge = BatteryGauge()
    for now_s, name in enumerate(["", *["id0"] * 9, *[""] * 9, *["id0"] * 9]):  # It reconnects.
        gauge.update(BatteryReport(1 - now_s / 100, pack=name), now_s)
        assert (gauge.charge, gauge.is_silent(now_s, 3)) == (pytest.approx(1 - now_s / 100), False)


@pytest.mark.parametrize(("gap_s", "silent_after_s"), [(0.1, 3), (2, 7), (60, 17.5)])
def test_a_slow_battery_gets_more_time(gap_s, silent_after_s):
    gauge = BatteryGauge()
    for count in range(-5, 1):
        gauge.update(BatteryReport(0.9), count * gap_s)
    assert [gauge.is_silent(silent_after_s + off_s, 3) for off_s in (-0.1, 0.1)] == [False, True]
