"""Orders and reports in whole missions, on a radio that reaches only the neighbours."""

import math
from dataclasses import replace

import pytest

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.mission.link.control import Contact
from uav_cluster_collect.mission.messages import Phase, Position
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV
from uav_cluster_collect.sim.faults import Faults
from uav_cluster_collect.sim.rehearsal import PLANNER, Rehearsal

from support import field

ORCHARD = load_scenario("orchard")
FOREVER = math.inf


def statuses(rehearsal):
    return {status.head_id: status for status in rehearsal.ground.statuses()}


def causes(rehearsal):
    return [cause for cause, _ in rehearsal.record.plans]


def at_home(rehearsal, head_id):
    return sum(head == head_id for head, _ in rehearsal.record.delivered)


def chain(count, max_range_m=25):
    """No flight, and heads every 10 m."""
    points = [(10 * number, number % 2) for number in range(1, count + 1)]
    return field(points, 0, radio=Radio(max_range_m=max_range_m))


def test_all_of_the_orchard_arrives_and_control_costs_under_two_percent():
    rehearsal = Rehearsal(ORCHARD, sensing_rounds=5)
    record, meter = rehearsal.run(rehearsal.all_home, 3000), rehearsal.world.meter
    assert list(record.delivered.values()) == [1] * 5 * 36
    assert causes(rehearsal) == [f"round {number}" for number in range(1, 6)]
    assert 0 < meter.control_energy_j < 0.02 * meter.head_energy_j
    heads = statuses(rehearsal)
    away = {name for name, status in heads.items() if status.state == Contact.AWAY}
    assert away == {name for name in heads if heads[name].by_uav} == {"pond", "east", "fence"}
    assert all(status.has_route and status.backlog_bits == 0 for status in heads.values())
    assert (heads["mast"].hops, heads["mast"].position) == (6, Position(610, 520))
    assert heads["ridge"].answering == ("hives", "mast")


@pytest.mark.parametrize("loss", [0, 0.3])
def test_a_relay_with_no_pose_that_dies_is_routed_around_and_named(loss):
    faults = Faults(loss=loss, outages=(("ch2", 30, FOREVER),), without_pose=("ch2",))
    rehearsal = Rehearsal(chain(5), faults, sensing_rounds=20, step_s=0.25)
    rehearsal.run(lambda: rehearsal.time_s > 200)
    disk = rehearsal.stores["ch2"]  # What it had taken on comes only if it does.
    with_it = {(r.head_id, r.id) for r in (disk.get(key).reading for key in disk.index())}
    assert rehearsal.record.accepted - with_it <= rehearsal.record.delivered.keys()
    assert min(at_home(rehearsal, head) for head in ("ch1", "ch3", "ch4", "ch5")) >= 57
    assert rehearsal.record.plans[0][1].routes["ch3"][0] == "ch2"
    last = rehearsal.record.plans[-1][1]
    assert (last.routes["ch3"], last.unserved) == (("ch1", FUSION_CENTER), ("ch2",))
    assert last.warnings[-1] == "NOT SERVED, since they are silent: ch2"
    assert statuses(rehearsal)["ch2"].state == Contact.SILENT


def test_the_neighbours_route_around_a_dead_relay_with_no_planner():
    rehearsal = Rehearsal(chain(4), step_s=0.25)
    rehearsal.run(rehearsal.all_home)
    rehearsal.faults = Faults(outages=((PLANNER, 0, FOREVER), ("ch2", 0, FOREVER)))
    rehearsal.step()
    rehearsal.hand_in_some("ch4", 1)
    died_s = rehearsal.time_s
    rehearsal.run(lambda: at_home(rehearsal, "ch4") == 4, 100)
    assert rehearsal.time_s - died_s < 8
    assert rehearsal.heads["ch3"].next_hop == "ch1"


def test_a_chain_is_found_where_the_scenario_says_that_all_hear_all():
    names = [FUSION_CENTER, "ch1", "ch2", "ch3", "ch4"]
    cuts = tuple({a, b} for n, a in enumerate(names) for b in names[n + 2 :])
    scenario = replace(chain(4), radio=Radio(model="first_order"))  # One long hop is the cheapest.
    rehearsal = Rehearsal(scenario, Faults(cuts=cuts), sensing_rounds=3, step_s=0.25)
    rehearsal.run(rehearsal.all_home, 300)
    assert len(rehearsal.record.delivered) == 3 * 12
    assert rehearsal.record.plans[-1][1].routes["ch4"] == ("ch3", "ch2", "ch1", FUSION_CENTER)


def test_a_head_that_has_heard_nothing_makes_up_its_rounds():
    rehearsal = Rehearsal(chain(3, 12), Faults(outages=(("ch2", 0, 60),)), sensing_rounds=4)
    rehearsal.run(lambda: rehearsal.time_s >= 59)
    assert (rehearsal.flight.status.round > 4, at_home(rehearsal, "ch3")) == (True, 0)
    record = rehearsal.run(rehearsal.all_home, 300)
    assert list(record.delivered.values()) == [1] * 4 * 9


def test_heads_with_no_place_in_the_scenario_tell_theirs_over_the_hops():
    known = chain(3, 12)
    unknown = replace(known, heads=tuple(replace(head, position=None) for head in known.heads))
    rehearsal = Rehearsal(known, told=unknown)
    rehearsal.run(rehearsal.all_home, 100)
    assert rehearsal.record.plans[0][1].routes["ch3"] == ("ch2", "ch1", FUSION_CENTER)
    assert len(rehearsal.record.delivered) == 9


def test_a_head_that_drives_out_of_the_grounds_range_is_alive_where_it_now_is():
    rehearsal = Rehearsal(field([(10, 0), (0, 10)], 0, radio=Radio(max_range_m=12)))
    rehearsal.run(rehearsal.all_home)
    rehearsal.world.place("ch2", Position(20, 0))
    rehearsal.run(lambda: rehearsal.time_s > 120)
    assert rehearsal.record.plans[-1][1].routes["ch2"] == ("ch1", FUSION_CENTER)
    assert statuses(rehearsal)["ch2"].hops == 2


def test_a_planner_that_has_lost_its_store_is_obeyed():
    rehearsal = Rehearsal(chain(3, 12), Faults(outages=((PLANNER, 40, 42),)), sensing_rounds=12)
    rehearsal.run(lambda: rehearsal.time_s > 40)
    rehearsal.stores[PLANNER].write_notes(serial=0)
    rehearsal.run(rehearsal.all_home, 200)
    assert len(rehearsal.record.delivered) == 12 * 9


def test_the_uavs_silence_changes_no_plan_and_the_heads_that_it_drops_get_to_know():
    rehearsal = Rehearsal(ORCHARD, Faults(drain_ratio=lambda now_s: 1.4))
    heard_at_plans = []

    def flown():
        if len(heard_at_plans) < len(rehearsal.record.plans):
            heard_at_plans.append(rehearsal.world.hears_the_ground(UAV))
        return rehearsal.flight.status.round > 1

    record = rehearsal.run(flown)
    assert all(heard_at_plans)
    assert len(rehearsal.record.landings) == 1
    assert record.landings[0] >= 0.2
    assert len(record.delivered) == 36
    assert [plan.unserved for _, plan in record.plans] == [()] * len(record.plans)


def test_a_uav_that_turns_home_names_only_the_heads_that_it_has_not_collected():
    scenario = field([(100, 0), (100, 100), (0, 100), (-80, 80)], 900, radio=Radio(max_range_m=50))
    rehearsal = Rehearsal(scenario)
    rehearsal.run(lambda: len(rehearsal.flight.status.collected) == 2)
    collected = rehearsal.flight.status.collected
    rehearsal.flight.return_home()
    rehearsal.run(lambda: rehearsal.flight.status.phase == Phase.CHARGING)
    cause, plan = rehearsal.record.plans[-1]
    assert cause == "the UAV has turned home"
    assert sorted(plan.unserved + collected) == ["ch1", "ch2", "ch3", "ch4"]


def test_a_dead_island_is_named_and_is_served_again_once_it_is_back():
    scenario = field([(100, 0), (0, 100)], 900, radio=Radio(max_range_m=50))
    rehearsal = Rehearsal(scenario, Faults(outages=(("ch2", 0, 300),)), sensing_rounds=2)
    rehearsal.run(lambda: rehearsal.flight.status.plan_id and rehearsal.flight.status.round == 2)
    assert statuses(rehearsal)["ch2"].state == Contact.SILENT
    assert rehearsal.record.plans[-1][1].unserved == ("ch2",)
    rehearsal.run(rehearsal.all_home, 2000)
    assert at_home(rehearsal, "ch2") == 6


def test_planned_and_metered_energy_agree_with_the_repeats():
    radio = Radio(model="first_order", delivery=((40, 1), (120, 0.4)))
    points = [(90, 0), (170, 30), (240, -20), (60, 80), (120, 150), (-100, 20)]
    scenario = replace(field(points, 0, radio=radio), members_per_head=1)
    rehearsal = Rehearsal(scenario, sensing_rounds=0)
    rehearsal.run(lambda: all(status.has_route for status in rehearsal.ground.statuses()))
    rounds = 400
    for number in range(1, rounds + 1):
        for head in scenario.heads:
            rehearsal.hand_in_some(head.id, 1, size_bits=head.data_bits)
        rehearsal.run(lambda number=number: len(rehearsal.record.delivered) == 6 * number, FOREVER)
    meter, plan = rehearsal.world.meter, rehearsal.record.plans[0][1]
    assert meter.retry_energy_j > 0.4 * meter.head_energy_j
    spent_j = meter.head_energy_j + meter.retry_energy_j
    assert spent_j == pytest.approx(rounds * plan.head_energy_j, rel=0.05)


def test_control_traffic_for_a_head_grows_no_faster_than_its_hops():
    def packets_a_head(side):
        points = [(10 * (1 + n % side), 10 * (n // side)) for n in range(side * side)]
        rehearsal = Rehearsal(field(points, 0, radio=Radio(max_range_m=12)), sensing_rounds=0)
        rehearsal.run(lambda: rehearsal.time_s > 40)
        assert all(status.state == Contact.ANSWERS for status in rehearsal.ground.statuses())
        return rehearsal.world.meter.control_packets / len(points)

    assert packets_a_head(9) < 3 * packets_a_head(3)  # Nine times the heads.


@pytest.mark.parametrize(("max_range_m", "round_"), [(100, 3), (None, 10)])
def test_a_head_behind_a_wall_is_named_and_then_tried_by_the_uav(max_range_m, round_):
    scenario = field([(90, 0), (-60, 0)], 200, radio=Radio(max_range_m=max_range_m))
    scenario = replace(
        scenario, heads=(replace(scenario.heads[0], data_bits=99), scenario.heads[1])
    )
    rehearsal = Rehearsal(scenario, Faults(cuts=({"ch2", FUSION_CENTER}, {"ch2", "ch1"})), step_s=1)
    rehearsal.run(rehearsal.all_home, 3000)
    assert "ch2 has fallen silent" in causes(rehearsal)
    assert (at_home(rehearsal, "ch2"), rehearsal.flight.status.round) == (3, round_)


def test_a_planner_that_restarts_leaves_the_heads_their_spares():
    rehearsal = Rehearsal(chain(3), step_s=0.25)
    rehearsal.run(lambda: rehearsal.heads["ch3"].next_hop == "ch2" and rehearsal.time_s > 5)
    rehearsal.faults = Faults(outages=((UAV, 0, FOREVER), (PLANNER, 0, 7), ("ch2", 8, FOREVER)))
    rehearsal.world.hears_the_ground = lambda name: name == "ch1"  # So no new plan is made.
    rehearsal.run(lambda: rehearsal.time_s > 8)
    rehearsal.hand_in_some("ch3", 1)
    rehearsal.run(lambda: rehearsal.time_s > 18)
    assert rehearsal.record.accepted == rehearsal.record.delivered.keys()
