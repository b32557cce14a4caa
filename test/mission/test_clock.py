import pytest

from uav_cluster_collect.mission.clock import PatientClock


@pytest.mark.parametrize(
    ("world_s", "patient_s"),
    [
        ([5, 6, 7, 8], 3),
        ([5, 105, 205, 305], 3),
        ([5, 5.5, 6, 6.5], 1.5),
        ([5, 5, 5, 5], 0),
        ([0, 0, 0, 0], 3),
        ([119, 120, 0.5, 1.5], 2),
    ],
    ids=["real", "fast", "slow", "paused", "no clock yet", "looping"],
)
def test_three_real_seconds(world_s, patient_s):
    clock = PatientClock()
    *_, last = (clock.read(at_s, real_s) for real_s, at_s in enumerate(world_s))
    assert last.patient_s == patient_s


def test_ticks_that_come_early_and_late_lose_no_time():
    clock = PatientClock()
    *_, last = (clock.read(1 + n * 0.025, n * 0.025 + n % 2 * 0.02) for n in range(401))
    assert last.patient_s == pytest.approx(10)


def test_a_clock_that_stands_while_the_world_changes_gives_way_to_real_time():
    clock = PatientClock()
    assert clock.read(5, 0).ticking
    assert not clock.read(5, 3).ticking
    clock.on_change(3)
    assert clock.read(5, 10) == (12, 7, False)
    assert clock.read(6, 11) == (6, 8, True)
