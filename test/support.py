"""For several tests: small fields, and a brute force that shares no code with the package."""

import math
import os
import sys
from itertools import combinations, pairwise, permutations
from pathlib import Path

import pytest

from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.scenario import Head, Scenario
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.solvers.planning import make_plan

ROOT = Path(__file__).parents[1]
UAV_COLLECT = [sys.executable, "-m", "uav_cluster_collect.cli.main"]


def field(points, range_m, center=(0, 0), **more):
    """Heads are named ch1, ch2 and so on."""
    heads = tuple(Head(f"ch{n}", Point(*point)) for n, point in enumerate(points, start=1))
    return Scenario(Point(*center), heads, Uav(range_m), **more)


def box(west, south, east, north):
    return Point(west, south), Point(east, south), Point(east, north), Point(west, north)


def plan_for(scenario, solver="auto", **options):
    return make_plan(scenario, SolveOptions(solver, **options))


def public_data(name):
    folder = os.environ.get("UAV_COLLECT_DATA")
    if not folder:
        pytest.skip("set UAV_COLLECT_DATA to the folder of public fields")
    return Path(folder, name)


def all_pairs(cost):
    """Floyd and Warshall, on a square list of lists."""
    cost = [list(row) for row in cost]
    for via in range(len(cost)):
        for a in range(len(cost)):
            for b in range(len(cost)):
                cost[a][b] = min(cost[a][b], cost[a][via] + cost[via][b])
    return cost


def subsets_of(count):
    return (subset for size in range(count + 1) for subset in combinations(range(count), size))


def brute_force(scenario):
    """Return the least head energy and then the shortest flight, or None if nothing fits."""
    heads = scenario.heads
    at = [(p.x_m, p.y_m) for p in (*(h.position for h in heads), scenario.fusion_center)]
    start = scenario.start.x_m, scenario.start.y_m
    path = all_pairs([[scenario.radio.c_ch * math.dist(a, b) ** 2 for b in at] for a in at])
    plans = []
    for subset in subsets_of(len(heads)):
        length = min(
            sum(math.dist(a, b) for a, b in pairwise([start, *(at[i] for i in order), at[-1]]))
            for order in permutations(subset)
        )
        missed = any(head.required and i not in subset for i, head in enumerate(heads))
        if length <= scenario.uav.range_m * (1 + 1e-13) and not missed:
            costs = (
                h.data_bits * min(path[i][j] for j in (*subset, -1)) for i, h in enumerate(heads)
            )
            plans.append((round(sum(costs), 7), length))
    return min(plans, default=None)
