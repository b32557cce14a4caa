"""The ROS-free logic of every robot, wired straight to the built-in world."""

import random
from dataclasses import replace

import pytest

from uav_cluster_collect.formats.load import load_scenario
from uav_cluster_collect.mission import orders
from uav_cluster_collect.mission.flight import Flight, FlightSettings
from uav_cluster_collect.mission.fusion import FusionCenter
from uav_cluster_collect.mission.head import ClusterHead
from uav_cluster_collect.mission.messages import Phase, SensingTask
from uav_cluster_collect.model.place import Point
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import FUSION_CENTER, UAV
from uav_cluster_collect.sim.aircraft import Aircraft
from uav_cluster_collect.sim.world import World

from support import field, plan_for


def fly(scenario, plan, rounds=1, loss=0.0, dead=(), seconds=600):
    rng, world, center = random.Random(0), World(scenario), FusionCenter()
    flight = Flight(scenario, world.aircraft, FlightSettings(rounds, ready_charge=1.0))
    heads = {h.id: ClusterHead(h, scenario.members_per_head) for h in scenario.heads}
    delivered, air = [], []
    due = rounds * scenario.members_per_head * (len(heads) - len(dead))
    for tick in range(seconds * 10):
        now_s, round_ = tick / 10, flight.status.round
        flight.on_tour(orders.tour_of(scenario, plan, round_, round_))
        for route in orders.routes_of(plan, round_, round_):
            heads[route.head_id].on_route(route)
        flight.battery.update(world.aircraft.charge)
        flight.step(now_s)
        readings = world.advance(0.1, 1.0)
        sent, air = [*air, *flight.courier.step(flight.status, now_s)], []
        sent += [
            out for name, head in heads.items() if name not in dead for out in head.step(now_s)
        ]
        for out in sent:
            if isinstance(out, SensingTask):
                readings += world.assign(out)
            elif not world.transmit(out) or rng.random() < loss:
                continue
            elif out.receiver == UAV:
                flight.courier.on_packet(out)
            elif out.receiver == FUSION_CENTER:
                delivered += center.receive(out)
                air.append(out.acknowledged())
            else:
                heads[out.receiver].on_packet(out, now_s)
        for reading in readings:
            heads[reading.head_id].on_reading(reading)
        if flight.status.phase == Phase.FINISHED and len(delivered) >= due:
            break
    return world, flight, delivered


@pytest.mark.parametrize("loss", [0, 0.2])
@pytest.mark.parametrize("range_m", [0, 10, 30, 50])
def test_every_reading_arrives_once_at_the_planned_cost(range_m, loss):
    scenario = load_scenario("paper_10", range_m=range_m)
    plan = plan_for(scenario)
    world, flight, delivered = fly(scenario, plan, rounds=2, loss=loss)
    assert flight.status.phase == Phase.FINISHED
    assert world.aircraft.landed_home
    assert sorted(reading.id for reading in delivered) == sorted(world.members.taken)
    assert len(delivered) == 2 * 10 * 3
    assert sum(reading.size_bits for reading in delivered) == pytest.approx(2 * 10)
    assert world.meter.head_energy_j == pytest.approx(2 * plan.head_energy_j)
    assert 0.9 * plan.tour_length_m <= world.aircraft.flown_m / 2 <= plan.tour_length_m + 1e-9


def test_a_physical_flight_keeps_off_the_zone_and_drains_what_was_planned(monkeypatch):
    scenario, track, advance = load_scenario("orchard"), [], Aircraft.advance

    def advance_and_note(aircraft, step_s):
        advance(aircraft, step_s)
        track.append(Point(*aircraft.position[:2]))

    monkeypatch.setattr(Aircraft, "advance", advance_and_note)
    plan = plan_for(scenario)
    world, _, delivered = fly(scenario, plan)
    assert len(delivered) == 36
    assert world.aircraft.drained == pytest.approx(plan.uav_energy_j, rel=0.01)
    assert world.meter.head_energy_j == pytest.approx(plan.head_energy_j)
    assert 4.5 < scenario.zones.clearance_m(*track) < 8


def test_an_unserved_head_keeps_its_data_and_the_others_are_collected():
    scenario = field([(3, 4), (90, 0)], 10, radio=Radio(max_range_m=20))
    plan = plan_for(scenario)
    assert plan.unserved == ("ch2",)
    assert "NOT SERVED: ch2" in plan.warnings[0]
    assert {reading.head_id for reading in fly(scenario, plan, seconds=60)[2]} == {"ch1"}


def test_a_tour_beyond_the_battery_is_refused(caplog):
    scenario = field([(3, 4)], 10)
    world, flight, _ = fly(scenario.with_range(9), plan_for(scenario), seconds=5)
    assert (flight.status.phase, world.aircraft.flown_m) == (Phase.READY, 0)
    assert caplog.text.count("refusing a tour of 10.0 m") == 1


def test_a_silent_head_does_not_keep_the_uav(caplog):
    scenario = field([(3, 4), (-3, 4)], 20)
    world, flight, delivered = fly(scenario, plan_for(scenario), dead={"ch1"})
    assert world.aircraft.landed_home
    assert flight.status.collected == ("ch2",)
    assert {reading.head_id for reading in delivered} == {"ch2"}
    assert "leaving ch1" in caplog.text


def test_the_meter_does_not_trust_the_plan():
    scenario = field([(3, 4), (6, 8)], 0)
    plan = plan_for(scenario)
    direct = replace(plan, routes=dict.fromkeys(plan.routes, (FUSION_CENTER,)))
    assert plan.head_energy_j == 75
    assert fly(scenario, direct)[0].meter.head_energy_j == pytest.approx(125)
