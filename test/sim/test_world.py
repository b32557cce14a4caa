import pytest

from uav_cluster_collect.mission.link.packets import Kind, Packet
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.scenario import UAV
from uav_cluster_collect.sim.world import World

from support import field


def test_only_horizontal_metres_drain_and_the_pad_recharges():
    world = World(field([(3, 4)], 20))
    for target, charge in [((0, 0, 9), 1), ((3, 4, 9), 0.75), ((0, 0, 0), 0.5), ((0, 0, 0), 1)]:
        world.aircraft.fly_to(Position(*target))
        world.advance(1, speedup=1000)
        assert (world.aircraft.position, world.aircraft.charge) == (target, pytest.approx(charge))
    assert world.aircraft.flown_m == pytest.approx(10)


def test_an_empty_battery_brings_the_uav_down():
    world = World(field([], 10))
    world.aircraft.fly_to(Position(100, 0, 5))
    for _ in range(100):
        world.advance(0.1, speedup=1)
    assert world.aircraft.landed
    assert not world.aircraft.landed_home
    assert world.aircraft.flown_m < 11


def test_time_is_real_while_nothing_moves():
    world = World(field([], 10))
    world.advance(0.5, speedup=100)
    assert world.now_ns == 5e8


def test_the_uav_is_heard_only_from_overhead():
    world, poll = World(field([(30, 40)], 200)), Packet(Kind.POLL, UAV, "ch1")
    assert not world.transmit(poll)
    world.aircraft.fly_to(Position(30, 40, 20))
    world.advance(1, speedup=1000)
    assert world.transmit(poll)
    assert not world.transmit(Packet(Kind.POLL, UAV, "nobody"))
