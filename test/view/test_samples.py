"""The page's samples, its clock and its marks."""

import pytest

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.link.control import Contact, HeadStatus
from uav_cluster_collect.mission.messages import Phase, Position, UavStatus
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.view.clock import PageClock
from uav_cluster_collect.view.marks import status_marks
from uav_cluster_collect.view.mission import MissionView
from uav_cluster_collect.view.samples import Sample, Samples


@pytest.fixture
def view():
    return MissionView(load_scenario("paper_5"), "")


def values(view, series):
    return [sample.value for sample in view.samples.after()[1] if sample.series == series]


def test_a_fast_series_is_thinned_and_its_last_value_is_not_lost():
    samples = Samples()
    for tick in range(96):
        samples.add(Sample("a", tick / 10, tick), spacing_s=1.0)
    assert [sample.value for sample in samples.after()[1]] == list(range(0, 96, 10))
    samples.release(9.9)
    assert samples.after()[1][-1].value == 90
    samples.release(10.0)
    assert samples.after()[1][-1] == ("a", 9.5, 95)


def test_a_long_watch_drops_old_samples_but_no_series_and_tells_the_reader():
    samples = Samples(most=100)
    samples.add(Sample("rare", 0, "kept"))
    edition, first = samples.after()
    samples.add(Sample("often", 0, 0))
    assert samples.after(edition, len(first)) == (edition, [("often", 0, 0)])
    for tick in range(1000):
        samples.add(Sample("often", tick, tick))
    newer, rest = samples.after(edition, 2)
    assert newer != edition
    assert (rest[0].value, rest[-1].value, len(rest) <= 100) == ("kept", 999, True)
    assert min(sample.time_s for sample in rest) >= 900


def test_the_clock_follows_a_simulation_and_never_runs_backward():
    clock = PageClock()
    clock.advance(3)
    for tick in range(101):  # At 40 times real time, and it starts afresh half way.
        clock.advance(3 + tick / 10)
        clock.on_tick(1000 + 4 * tick if tick <= 50 else 4 * tick)
    assert clock.now_s == pytest.approx(3 + 4 * 99)
    assert clock.before_s(2.0) == pytest.approx(clock.now_s - 80, abs=4.1)
    assert clock.before_s(20.0) == pytest.approx(-7)
    clock.advance(25)  # The simulation has gone, which takes 2 s to tell.
    assert clock.now_s == pytest.approx(3 + 4 * 99 + 10)


@pytest.mark.parametrize(
    ("before", "after", "marks"),
    [
        ((Phase.READY, ""), (Phase.FLYING, ""), ["Took off"]),
        ((Phase.COLLECTING, ""), (Phase.RETURNING, ""), ["Turned home: no visit is left"]),
        ((Phase.FLYING, ""), (Phase.RETURNING, "low"), ["Turned home: low"]),
        ((Phase.RETURNING, "low"), (Phase.RETURNING, "far"), ["Landing early: far"]),
        ((Phase.RETURNING, "low"), (Phase.LANDING, "low"), []),
        ((Phase.FLYING, ""), (Phase.CHARGING, "low"), ["Turned home: low", "Landed"]),
        ((Phase.FLYING, ""), (Phase.SUSPENDED, "a pilot"), ["No longer commanded: a pilot"]),
        ((Phase.SUSPENDED, "a pilot"), (Phase.FLYING, ""), ["Commanded again"]),
        ((Phase.SUSPENDED, "a pilot"), (Phase.RETURNING, "told"), ["Turned home: told"]),
        (None, (Phase.TAKING_OFF, ""), ["Took off"]),
        (None, (Phase.FLYING, ""), ["First heard, in the air"]),
    ],
)
def test_each_turn_is_marked_with_its_cause(before, after, marks):
    before, after = (s and UavStatus(s[0], 1, reason=s[1]) for s in (before, after))
    said = [": ".join(filter(None, mark[1:])) for mark in status_marks(after, before)]
    assert said == marks


def test_a_silent_uav_leaves_a_gap_and_no_figure_that_looks_fresh(view):
    for time_s in (0, 1, 4, 8, 9):
        view.advance(time_s)
        if time_s not in (4, 8):
            view.uav.on_pose(Position(time_s, 0, 3))
            view.uav.on_battery(BatteryReport(90 - time_s))
    assert values(view, "track") == [[0, 0, 3], [1, 0, 3], None, [9, 0, 3]]
    assert values(view, "charge") == [[0.9], [0.89], None, [0.81]]


def test_a_battery_that_cannot_be_read_says_why(view):
    view.uav.on_battery(BatteryReport(voltage_v=15))
    assert "battery_empty_v" in values(view, "why no charge")[0]
    assert values(view, "charge") == []


def test_a_head_moves_with_its_poses_and_not_with_their_jitter_or_an_older_report(view):
    for second in range(60):
        view.advance(second)
        view.heads.on_pose("ch1", Point(40 * (second >= 30) + 0.2 * (second % 2), 0))
        view.heads.on_status(HeadStatus("ch1", Contact.ANSWERS, 0.0, position=Position(7, 7)))
    view.heads.on_status(HeadStatus("a stranger", Contact.SILENT))
    assert values(view, "place 0") == [[0, 0], [40, 0]]


def test_a_mission_that_starts_afresh_has_collected_nothing(view):
    view.on_uav_status(UavStatus(Phase.FLYING, 1, collected=("ch1", "a stranger")))
    view.on_uav_status(UavStatus(Phase.FINISHED, 1, collected=("ch1",)))
    view.on_uav_status(UavStatus(Phase.READY, 1))
    assert values(view, "collected 0") == [1, None]
