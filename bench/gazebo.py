"""Measure how far ahead of real time the whole graph can fly in Gazebo, at 10 and at 40 heads."""

import random
import threading
import time

from uav_cluster_collect.bringup.simulated_mission import Simulation, fly
from uav_cluster_collect.gazebo.programs import need_gazebo
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.scenario import Head, Scenario
from uav_cluster_collect.model.uav import Uav

ASKED_SPEEDUP = 5.0


def measure(head_count: int) -> str:
    rng = random.Random(head_count)
    places = (Point(rng.uniform(-50, 50), rng.uniform(-50, 50)) for _ in range(head_count))
    heads = tuple(Head(f"h{number}", at) for number, at in enumerate(places))
    scenario = Scenario(Point(0, 0), heads, Uav(range_m=300, altitude_m=5))
    how, started_s = Simulation(1, ASKED_SPEEDUP, {}, gazebo=need_gazebo()), time.monotonic()
    outcome = fly(scenario, SolveOptions(), how, lambda _: None, threading.Event())
    assert outcome
    return (
        f"{head_count} heads: {outcome.sim_time_s / (time.monotonic() - started_s):.1f} times real "
        f"time, with start-up; {len(outcome.collected)} of {len(outcome.plan.tour)} heads collected"
    )


if __name__ == "__main__":
    for count in (10, 40):
        print(measure(count))
