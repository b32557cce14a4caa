"""Heads whose poses come only on movement, or count from their own start."""

import math
import random
from dataclasses import replace
from types import SimpleNamespace as Message

import pytest

from uav_cluster_collect.mission.head.cadence import Cadence
from uav_cluster_collect.mission.head.cluster_head import ClusterHead
from uav_cluster_collect.mission.link.control import Contact, HeadStatus
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.mission.planner.head_watch import HeadWatch
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.pose_source import Offset, PoseSource
from uav_cluster_collect.model.scenario import Head

from support import field

ROVERS = field([(50, 0), (50, 50), (0, 50)], 500)
ZEROS = {"ch1": (0.01, 0.02), "ch2": (-0.03, 0), "ch3": (0.3, -0.1)}


def pose(x, yaw=0.0):
    turn = Message(x=0.0, y=0.0, z=math.sin(yaw / 2), w=math.cos(yaw / 2))
    return Message(pose=Message(position=Message(x=x, y=0.0), orientation=turn))


def places(watch, now_s):
    return {head.id: (head.position.x_m, head.position.y_m) for head in watch.live(now_s, 1)}


def report(name, at, state=Contact.ANSWERS, heard_ago_s=0.0):
    return HeadStatus(name, state, heard_ago_s, hops=1, position=at and Position(*at))


@pytest.mark.parametrize(
    ("poses", "publishers", "holds"),
    [
        ([pose(3)], (True, False), True),
        ([pose(n / 4) for n in range(40)], (True, False), True),
        ([pose(3, yaw=n / 5) for n in range(40)], (True, False), True),
        ([pose(3)], (False, False), False),
        ([pose(3)] * 5, (True, False), False),
        ([pose(n / 20) for n in range(40)], (True, False), False),
        ([Message(latitude=47.0)], (True, False), False),
        ([pose(3)] * 50, (True, True), True),
    ],
    ids=["once", "drives", "turns", "gone", "stands", "streams", "receiver", "latched"],
)
def test_whose_last_pose_holds(poses, publishers, holds):
    told = [False]
    cadence = Cadence(told.append)
    for each in poses:
        cadence.on_pose(each)
    cadence.on_publishers(*publishers)
    assert told[-1] == holds


def test_a_latched_pose_outlasts_its_publisher():
    told = []
    cadence = Cadence(told.append)
    cadence.on_publishers(True, True)
    cadence.on_pose(pose(3))
    cadence.on_publishers(False, False)
    assert told == [True]


@pytest.fixture
def parked():
    """ch1 has driven to (20, 0), with a pose every 2 m, and has said nothing since 10 s."""
    watch = HeadWatch(field([(5, 5)], 500), PlannerSettings())
    watch.on_holds("ch1", True)
    for step in range(1, 11):
        watch.on_pose("ch1", Position(2 * step, 0), step)
        watch.live(step, 1)
    return watch


@pytest.mark.parametrize(
    "status",
    [
        HeadStatus("ch1"),
        HeadStatus("ch1", Contact.SILENT, unanswered=("fusion_center",)),
        report("ch1", None),
        report("ch1", (20, 0)),
    ],
    ids=["no head answers", "it runs no node", "its node came late", "its node reports"],
)
def test_a_parked_robot_is_served_where_it_was_last_seen(parked, status):
    for now_s in (13, 21, 40, 4000):
        parked.on_status(status, now_s)
        assert places(parked, now_s) == {"ch1": (20, 0)}
        assert not parked.live(now_s, 1)[0].cut_from


def test_a_report_from_the_way_does_not_move_it_back_but_a_later_one_moves_it(parked):
    parked.on_status(report("ch1", (12, 0)), 21)
    assert places(parked, 21) == {"ch1": (20, 0)}
    parked.on_status(report("ch1", (90, 0)), 100)
    assert places(parked, 100) == {"ch1": (90, 0)}


def test_a_parked_robot_is_silent_once_its_node_is(parked):
    parked.on_status(report("ch1", (20, 0)), 12)
    parked.on_status(report("ch1", (20, 0), Contact.SILENT, 11), 23)
    assert places(parked, 23) == {}


def test_a_parked_robot_is_silent_once_its_driver_has_gone(parked):
    parked.on_holds("ch1", False)
    assert places(parked, 30) == {}


def test_the_jitter_of_a_slow_latched_receiver_is_no_move():
    rng, watch, seen = random.Random(0), HeadWatch(ROVERS, PlannerSettings()), set()
    watch.on_holds("ch1", True)
    for now_s in range(600):
        if now_s % 5 == 0:
            watch.on_pose("ch1", Position(rng.gauss(50, 1.5), rng.gauss(0, 1.5)), now_s)
        at = places(watch, now_s)["ch1"]
        if now_s > 30:
            seen.add(at)
    assert len(seen) == 1


def test_a_head_reports_the_last_pose_of_a_drive():
    head, told = ClusterHead(ROVERS.heads[0], 0, Store(), ROVERS), []
    head.on_holds(True)
    for now_s in range(1, 120):
        if now_s <= 10:
            head.on_pose(Position(2 * now_s, 0), now_s)
        told += [each.x_m for out in head.step(now_s) for each in getattr(out, "reports", ())]
    assert told[-1] == 20


@pytest.fixture(params=["directly", "in reports"])
def hear(request):
    def hear(watch, now_s, **said):
        for name, at in said.items():
            if request.param == "directly":
                watch.on_pose(name, Position(*at), now_s)
            else:
                watch.on_status(report(name, at), now_s)
        return places(watch, now_s + 2)

    return hear


def test_rovers_that_each_count_from_their_start_are_named_and_not_planned_on(hear):
    watch = HeadWatch(ROVERS, PlannerSettings())
    given = places(watch, 0)
    hear(watch, 0, ch1=ZEROS["ch1"])
    assert hear(watch, 3, **ZEROS) == given
    assert "ch1, ch2, ch3" in watch.own_frames.fault()
    assert "pose: {offset: {x: 50.0, y: 0.0," in watch.own_frames.fault()
    # Nor as they drive off, even through what happens to be a place in the scenario.
    for now_s, east_m in enumerate((10, 50, 70), start=5):
        assert hear(watch, now_s, ch1=(east_m, 0), ch2=(0, east_m)) == given
    assert {name: (at.x_m, at.y_m) for name, at in watch.places().items()} == given


def test_one_that_starts_late_is_named_too(hear):
    watch = HeadWatch(ROVERS, PlannerSettings())
    hear(watch, 0, ch1=(0, 0), ch2=(0, 0))
    hear(watch, 3, ch1=(9, 0), ch2=(9, 0))
    assert hear(watch, 6, ch3=(0, 0))["ch3"] == (0, 50)


def test_of_two_the_one_that_belongs_at_zero_is_not_named(hear):
    watch = HeadWatch(field([(0, 0), (50, 0)], 500), PlannerSettings())
    assert hear(watch, 0, ch1=(0, 0), ch2=(0, 0)) == {"ch1": (0, 0), "ch2": (50, 0)}
    assert watch.own_frames.refused == {"ch2"}


def test_one_alone_is_believed_with_a_doubt(hear):
    watch = HeadWatch(ROVERS, PlannerSettings())
    assert hear(watch, 0, ch1=(0, 0), ch2=(50, 50))["ch1"] == (0, 0)
    (doubt,) = watch.own_frames.doubts()
    assert doubt.startswith("ch1 says")
    assert "offset" in doubt


def test_a_localiser_that_is_then_told_its_place_is_believed(hear):
    watch = HeadWatch(ROVERS, PlannerSettings())
    hear(watch, 0, **ZEROS)
    assert hear(watch, 3, ch1=(48, 1))["ch1"] == (48, 1)
    assert watch.own_frames.refused == {"ch2", "ch3"}


def test_heads_with_no_place_that_stand_in_each_other_are_left_out(hear):
    watch = HeadWatch(replace(ROVERS, heads=(Head("a"), Head("b"))), PlannerSettings())
    hear(watch, 0, a=(0, 0))
    assert hear(watch, 3, a=(0, 0), b=(0.02, 0.01)) == {}
    assert watch.unheard() == ["a", "b"]


DECLARED = tuple(replace(head, pose=PoseSource(offset=Offset())) for head in ROVERS.heads)


@pytest.mark.parametrize(
    ("heads", "steps"),
    [
        (ROVERS.heads, [{"ch1": (80, 3), "ch2": (80, 3.2), "ch3": (-9, 1)}]),
        (ROVERS.heads, [{"ch1": (1, 0), "ch2": (0, 1), "ch3": (-1, 0)}]),
        (ROVERS.heads, [{"ch1": (9, 0), "ch2": (0, 9), "ch3": (5, 5)}, ZEROS]),
        (field([(-1, 0), (1, 0), (0, 1)], 9).heads, [ZEROS]),
        ((Head("a"), Head("b")), [{"a": (0, 0), "b": (0.4, 0)}]),
        (DECLARED, [ZEROS]),
    ],
    ids=["moved", "around the pad", "driven home", "so placed", "side by side", "with offsets"],
)
def test_no_false_alarm(hear, heads, steps):
    watch = HeadWatch(replace(ROVERS, heads=heads), PlannerSettings())
    for number, said in enumerate(steps):
        assert hear(watch, 3 * number, **said) == said
    assert (watch.own_frames.fault(), watch.own_frames.doubts()) == ("", [])


def test_a_refused_rover_still_falls_silent():
    watch = HeadWatch(ROVERS, PlannerSettings())
    for name, at in ZEROS.items():
        watch.on_pose(name, Position(*at), 0)
    watch.on_pose("ch2", Position(0, 0), 20)
    assert [head.position for head in watch.live(21, 1)] == [Point(50, 50)]
