"""A slice of `make soak`, and proof that its judge can find a fault."""

from dataclasses import replace

import pytest

from uav_cluster_collect.mission.link.custody import Outbox
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Reading
from uav_cluster_collect.mission.planner import when
from uav_cluster_collect.mission.uav.direct import Touchdown
from uav_cluster_collect.mission.uav.guard import Guard
from uav_cluster_collect.mission.uav.navigator import Navigator

import judge
import soak
from campaign import mission

ONCE_BROKEN = (
    326,
    410,
    563,
    945,
    995,
    1766,
    2760,
    3620,
    4895,
    5842,
    9001,
    11369,
    20273,
    21378,
    40530,
)


@pytest.mark.parametrize("seed", [*range(20), *ONCE_BROKEN])
def test_a_slice_of_the_soak(seed):
    verdict = soak.verdict_on(seed)
    assert verdict.broken == ()
    assert verdict.readings >= 6


@pytest.mark.parametrize("seed", range(6))
def test_a_slice_with_spare_packs(seed):
    assert soak.verdict_on(seed, flights=3).broken == ()


def ignore_zones(patch):
    patch.setattr(Navigator, "_way", lambda self, goal, here: [self.aloft(goal)])


def one_key_a_head(patch):
    patch.setattr(Reading, "key", property(lambda self: self.head_id))


def forget_what_has_come(patch):
    patch.setattr(Store, "has_had", lambda self, key: False)


def acknowledge_unstored(patch):
    accept = Outbox.accept

    def forgetful(self, parcels):
        return accept(self, parcels[1:] if parcels and parcels[0].hop_count else parcels)

    patch.setattr(Outbox, "accept", forgetful)
    patch.setattr(Outbox, "acknowledge", lambda self, data: data.acknowledged(data.wanted))


def never_turn_home(patch):
    patch.setattr(Guard, "must_turn_home", lambda *_: False)
    patch.setattr(when, "SHORT", 1.0)


def never_touch_down(patch):
    patch.setattr(Touchdown, "on_height", lambda *_: None)


@pytest.mark.parametrize(
    ("plant", "promise"),
    [
        (ignore_zones, "entered a zone"),
        (one_key_a_head, "lost a reading"),
        (acknowledge_unstored, "lost a reading"),
        (forget_what_has_come, "doubled a reading"),
        (never_turn_home, "landed below the reserve"),
        (never_touch_down, "did not end"),
    ],
)
def test_a_planted_fault_is_caught(monkeypatch, plant, promise):
    plant(monkeypatch)
    monkeypatch.setattr(judge, "LIMIT_S", 600)
    missions = [replace(mission(seed), rounds=1) for seed in range(40)]
    if plant is ignore_zones:
        missions = [each for each in missions if each.scenario.zones]
    assert any(promise in judge.judge(each, judge.fly(each)).broken for each in missions)


def test_the_same_seed_flies_the_same_mission():
    assert soak.verdict_on(3) == soak.verdict_on(3) != soak.verdict_on(4)


@pytest.mark.parametrize("seed", [seed for seed in range(5) if not mission(seed).in_a_gale])
def test_no_round_beats_the_oracle_and_replanning_brings_every_reading_home(seed):
    best_j, flown = soak.against_the_oracle(seed)["wind and drain differ"]
    assert flown.share_home == 1
    assert flown.head_energy_j >= best_j * (1 - 1e-9)
