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
    assert [clock.read(at_s, real_s) for real_s, at_s in enumerate(world_s)][
        -1
    ].patient_s == patient_s
