"""Every row of the flight's table, with an aircraft that does only what the test says."""

import pytest

from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.link.packets import Kind, Packet, Parcel
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import ORIGIN, Phase, Position, Reading, Tour
from uav_cluster_collect.mission.uav import flight
from uav_cluster_collect.mission.uav.phases import TRANSITIONS, Event
from uav_cluster_collect.mission.uav.settings import FlightSettings
from uav_cluster_collect.model.errors import RefusedError
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.zones import Zones
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV

from support import field

WALL = Point(40, -10), Point(60, -10), Point(60, 10), Point(40, 10)
FIELD = field([(100, 0), (0, 50)], 1000, zones=Zones((WALL,)))  # The wall hides ch1.
PAD, HOLD_S = Position(0, 0, 20), 4.0


def tour(plan_id, *head_ids):
    at = FIELD.positions()
    stops = tuple(Position(at[head].x_m, at[head].y_m, 20) for head in head_ids)
    return Tour(plan_id, 1, head_ids, stops, PAD, (HOLD_S,) * len(stops), ((),) * (len(stops) + 1))


class Puppet:
    """Both the `Vehicle` and the test's hands on the flight. Each move ends with one step."""

    def __init__(self, store=None, at=ORIGIN, **settings):
        self.position = self.target = at
        self.refusal = self.lost = ""
        self.may_retake = False
        self.stamp_s, self.time_s, self.charge, self.store = 0.0, 100.0, 0.9, store or Store()
        self.flight = flight.Flight(FIELD, self, self.store, FlightSettings(**settings))
        self.wait(0)

    @property
    def landed(self):
        return self.position.z_m == 0

    @property
    def phase(self):
        return self.flight.status.phase

    def objections(self, extent, cells=0):
        return []

    fences = objections

    def engage(self, *, resuming=False):
        self.lost = ""

    def fly_to(self, target):
        self.target = target

    def land(self, at):
        self.target, self.lost = at._replace(z_m=0), ""

    def wait(self, seconds):
        self.time_s += seconds
        self.flight.on_battery(BatteryReport(self.charge), Now.at(self.time_s))
        self.flight.step(Now.at(self.time_s))

    def arrive(self):
        self.position = self.target
        self.wait(0)

    def start(self, *head_ids):
        self.flight.on_tour(tour(1, *head_ids))
        self.flight.start()

    def hear(self, kind, *reading_ids):
        parcels = tuple(Parcel(Reading(reading_id, "ch1")) for reading_id in reading_ids)
        self.flight.collector.on_packet(Packet(kind, "ch1", UAV, 1, parcels))
        self.wait(0)

    def finish_hold(self):
        self.hear(Kind.DATA, "a")
        self.hear(Kind.DONE)
        self.wait(HOLD_S)

    def unload(self):
        for packet in self.flight.collector.cargo.send(FUSION_CENTER, self.time_s):
            self.flight.collector.on_packet(packet.acknowledged(packet.wanted))
        self.wait(0)

    def lose_control(self):
        self.lost = "the pilot has it"
        self.wait(0)

    def lose_pose(self):
        self.lost = self.refusal = "its pose has gone stale"
        self.may_retake = True
        self.wait(0)

    def until(self, phase):
        """Fly the round to ch1 as planned, and stop where this phase begins."""
        moves = {
            Phase.READY: lambda: self.start("ch1"),
            Phase.COLLECTING: self.finish_hold,
            Phase.UNLOADING: self.unload,
        }
        for _ in range(20):
            if self.phase == phase:
                return self
            moves.get(self.phase, self.arrive)()
        raise AssertionError(f"it is stuck in {self.phase!r}")


@pytest.fixture
def rows(monkeypatch):
    """The rows of the table that have been used, in order."""
    used = []

    class Noting(dict):
        def __getitem__(self, row):
            used.append(row)
            return super().__getitem__(row)

    monkeypatch.setattr(flight, "TRANSITIONS", Noting(TRANSITIONS))
    return used


def test_a_round_as_planned(rows):
    uav = Puppet().until(Phase.CHARGING)
    assert uav.flight.status.collected == ("ch1",)
    uav.charge = 1.0
    uav.wait(5)
    assert [event.name for _, event in rows] == [
        *("CLEARED", "AT_HEIGHT", "AT_CORNER", "AT_CORNER", "OVER_HEAD", "HOLD_OVER"),
        *("NO_VISIT_LEFT", "AT_CORNER", "AT_CORNER", "OVER_PAD", "TOUCHED_DOWN", "UNLOADED"),
        "RECHARGED",
    ]
    assert (uav.phase, uav.flight.status.round, uav.flight.status.collected) == (Phase.READY, 2, ())


def test_the_last_round_finishes():
    uav = Puppet(rounds=1).until(Phase.FINISHED)
    with pytest.raises(RefusedError, match="the UAV is finished"):
        uav.flight.start()


def test_an_empty_tour_ends_the_round_on_the_ground():
    uav = Puppet()
    uav.start()
    uav.wait(0)
    assert (uav.phase, uav.target.z_m) == (Phase.CHARGING, 0)


@pytest.mark.parametrize("phase", [Phase.TAKING_OFF, Phase.FLYING, Phase.COLLECTING])
@pytest.mark.parametrize(
    ("charge", "reason"), [(0.0, "the energy left is just enough"), (-1.0, "its charge is unknown")]
)
def test_the_guard_turns_it_home_from_each_outbound_phase(phase, charge, reason):
    uav = Puppet().until(phase)
    uav.charge = charge
    uav.wait(0)
    assert uav.phase in (Phase.RETURNING, Phase.LANDING, Phase.CHARGING)
    assert uav.flight.status.reason.startswith(reason)


@pytest.mark.parametrize("phase", list(Phase)[Phase.TAKING_OFF : Phase.UNLOADING])
def test_lost_control_suspends_it_until_it_is_told_to_return(phase):
    uav = Puppet().until(phase)
    uav.position = Position(-5, 0, 20)
    uav.lose_control()
    uav.wait(1000)
    assert (uav.phase, uav.flight.status.reason) == (Phase.SUSPENDED, "the pilot has it")
    uav.flight.return_home()
    assert (uav.phase, uav.target) == (Phase.RETURNING, PAD)


@pytest.mark.parametrize(
    ("phase", "then"), [(Phase.COLLECTING, Phase.COLLECTING), (Phase.RETURNING, Phase.RETURNING)]
)
def test_it_takes_the_aircraft_back_when_a_fault_has_passed(phase, then):
    uav = Puppet().until(phase)
    uav.lose_pose()
    uav.wait(10)
    assert uav.phase == Phase.SUSPENDED
    uav.refusal = ""
    uav.wait(0)
    assert (uav.phase, uav.flight.status.reason) == (then, "")


def test_with_no_pose_it_lands_where_it_is_at_the_reserve():
    uav = Puppet().until(Phase.COLLECTING)
    uav.lose_pose()
    uav.charge = 0.0
    uav.wait(1)
    assert (uav.phase, uav.target) == (Phase.LANDING, Position(100, 0, 0))
    assert uav.flight.status.reason == "it can wait no longer: its pose has gone stale"


def test_an_aircraft_that_gets_nowhere_turns_home_and_then_lands():
    uav = Puppet().until(Phase.COLLECTING)
    uav.flight.on_tour(tour(2, "ch2"))
    uav.finish_hold()
    reasons = []
    while uav.phase != Phase.LANDING and len(reasons) < 100:
        uav.wait(1)
        reasons.append(uav.flight.status.reason)
    assert list(dict.fromkeys(reasons)) == [
        "",
        "it gets no nearer its next stop",
        "it gets no nearer home",
    ]
    assert uav.target == Position(100, 0, 0)


def test_it_does_not_start_inside_a_keep_out():
    uav = Puppet(at=Position(50, 0, 0))
    with pytest.raises(RefusedError, match="it stands in a keep-out zone"):
        uav.start("ch2")
    assert uav.phase == Phase.READY


def test_it_does_not_start_with_no_clock():
    uav = Puppet()
    uav.flight.step(Now(0.0, uav.time_s, ticking=False))
    with pytest.raises(RefusedError, match="something has to publish /clock"):
        uav.start("ch2")


def test_a_pilots_landing_ends_a_suspended_flight():
    uav = Puppet().until(Phase.RETURNING)
    uav.lose_control()
    uav.position = Position(7, 7, 0)
    uav.wait(0)
    assert uav.phase == Phase.UNLOADING


@pytest.mark.parametrize(("height_m", "phase"), [(20, Phase.RETURNING), (0, Phase.UNLOADING)])
def test_a_restart_in_mid_round(height_m, phase):
    before = Puppet().until(Phase.RETURNING)
    assert Puppet(before.store, at=Position(-30, 0, height_m)).phase == phase


def test_a_round_that_an_earlier_process_left_is_not_one_of_ours():
    uav = Puppet(Puppet().until(Phase.FLYING).store, rounds=1)
    assert uav.phase == Phase.CHARGING


@pytest.mark.parametrize(("heads", "phase"), [(["ch2"], Phase.FLYING), ([], Phase.RETURNING)])
def test_a_new_tour_waits_for_the_end_of_a_pause(heads, phase):
    uav = Puppet().until(Phase.FLYING)
    uav.flight.pause()
    uav.flight.on_tour(tour(2, *heads))
    uav.position = uav.target
    uav.wait(0)
    assert (uav.phase, uav.target) == (phase, uav.position)
    uav.flight.resume()
    assert uav.target == (Position(0, 50, 20) if heads else PAD)


def test_return_home_ends_a_pause_on_the_way_home():
    uav = Puppet().until(Phase.RETURNING)
    uav.flight.pause()
    uav.flight.return_home()
    assert (uav.phase, uav.flight.status.paused) == (Phase.RETURNING, False)
    assert uav.target != uav.position


@pytest.mark.parametrize("jump_s", [0, -90])
def test_the_wait_for_a_silent_head_counts_from_its_last_reading(jump_s):
    uav = Puppet(collect_timeout_s=30).until(Phase.COLLECTING)
    uav.wait(HOLD_S + 20)
    uav.hear(Kind.DATA, "late")
    uav.wait(jump_s)
    uav.wait(29)
    assert uav.phase == Phase.COLLECTING
    uav.wait(1)
    assert (uav.phase, uav.flight.status.collected) == (Phase.RETURNING, ())


@pytest.mark.parametrize("jump_s", [0, -90])
def test_the_rest_counts_from_unloading(jump_s):
    uav = Puppet(rest_s=5).until(Phase.UNLOADING)
    uav.charge = 1.0
    uav.wait(60)
    uav.unload()
    uav.wait(jump_s)
    uav.wait(4.5)
    assert uav.phase == Phase.CHARGING
    uav.wait(0.5)
    assert uav.phase == Phase.READY


@pytest.mark.parametrize(
    ("phase", "awaited"),
    [
        (Phase.UNLOADING, "still unloading: waiting for the fusion center to take 1 reading(s)"),
        (
            Phase.CHARGING,
            "still charging: waiting for a charge of 95% (ready_charge), and it is 90",
        ),
    ],
)
def test_a_long_wait_on_the_ground_goes_on_and_is_explained_ever_more_rarely(
    caplog, phase, awaited
):
    uav = Puppet().until(phase)
    uav.wait(0)
    warned_s = []
    for waited_s in range(10, 1800, 10):
        caplog.clear()
        uav.wait(10)
        if caplog.messages:
            assert [text.startswith(awaited) for text in caplog.messages] == [True]
            warned_s.append(waited_s)
    assert warned_s == [60, 120, 240, 480, 960, 1560]
    assert uav.phase == phase


def test_a_rest_on_a_full_battery_is_not_warned_of(caplog):
    uav = Puppet(rest_s=500).until(Phase.CHARGING)
    uav.charge = 1.0
    for _ in range(10):
        uav.wait(100)
    assert (uav.phase, caplog.messages) == (Phase.READY, [])


def test_every_phase_but_the_last_has_a_way_out_and_every_event_a_use():
    leaving = {phase for (phase, _), after in TRANSITIONS.items() if after != phase}
    assert leaving == set(Phase) - {Phase.FINISHED}
    assert set(TRANSITIONS.values()) == set(Phase)
    assert {event for _, event in TRANSITIONS} == set(Event)
