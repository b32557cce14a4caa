"""The ways around zones, against a brute force that asks shapely about every leg."""

import math
from functools import cache
from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall
from shapely import geometry, ops
from shapely.prepared import prep

from uav_cluster_collect.model.ground import airspace as module
from uav_cluster_collect.model.ground.airspace import GAP_M, Airspace
from uav_cluster_collect.model.ground.geometry import air_metres
from uav_cluster_collect.model.ground.outlines import offset
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.zones import Zones, circle_outline, polygon
from uav_cluster_collect.model.stopping import NO_STOPPING, Stopping
from uav_cluster_collect.model.wind import Wind

from support import box, field, plan_for

HOME, SPEED_MPS = Point(0, 390), 10.0


@pytest.fixture(params=["few", "many"])
def is_taut(request, monkeypatch):
    """Take the method for many corners to fields that are small enough for brute force."""
    if request.param == "many":
        monkeypatch.setattr(module, "FEW_CORNERS", 0)
    for name in ("_sightlines", "_allowed"):  # What they keep is for one method only.
        monkeypatch.setattr(module, name, cache(getattr(module, name).__wrapped__))
    return request.param == "many"


def some_zones(rng):
    """Boxes in line with each other, stars and a circle, some of which overlap."""
    zones = [circle_outline(Point(*rng.uniform(-200, 200, 2)), 50, keep_in=False)]
    for x, y in rng.integers(-6, 6, (5, 2)) * 40.0:
        zones.append(box(x - 20, y - 20, x + 20 * rng.integers(1, 6), y + 20))
    for x, y in rng.uniform(-230, 230, (2, 2)):
        rays = rng.uniform(10, 120, 9) * np.exp(1j * math.tau * np.arange(9) / 9)
        zones.append(tuple(Point(x + ray.real, y + ray.imag) for ray in rays))
    bay = Point(420, 10), Point(150, 0), Point(420, -10)
    fence = (Point(-420, -420), Point(-420, 420), Point(420, 420), *bay, Point(420, -420))
    return Zones(tuple(zones), (fence,) * rng.integers(2), float(rng.choice([0, 5, 12])))


def leg_m(a, b, wind, stopping):
    straight_m = math.hypot(*(np.subtract(a, b) @ air_metres(wind, SPEED_MPS)[0]))
    return straight_m + stopping.scaled(SPEED_MPS).extra(straight_m)


def brute_force_m(zones, places, wind, stopping):
    def allowed(margin_m):
        fences = [offset(polygon(each), -margin_m) for each in zones.keep_in]
        grown = [offset(polygon(each), margin_m) for each in zones.keep_out]
        return [*fences, geometry.box(-1e4, -1e4, 1e4, 1e4)][0].difference(ops.unary_union(grown))

    area, walled = allowed(zones.margin_m + GAP_M), prep(allowed(zones.margin_m + GAP_M / 2))
    rings = [r for p in getattr(area, "geoms", [area]) for r in (p.exterior, *p.interiors)]
    at = [*places, *(xy for ring in rings for xy in ring.coords[:-1])]
    legs, count = np.full((len(at), len(at)), np.inf), len(places)
    for a, b in combinations(range(len(at)), 2):
        if walled.covers(geometry.LineString([at[a], at[b]])):
            legs[a, b] = legs[b, a] = leg_m(at[a], at[b], wind, stopping)
    to_corner, between = legs[:count, count:], floyd_warshall(legs[count:, count:])
    to_last = (to_corner[:, :, None] + between).min(axis=1)
    lengths = np.minimum(legs[:count, :count], (to_last[:, None] + to_corner).min(axis=2))
    return lengths * (1 - np.eye(count))


@pytest.mark.parametrize("seed", range(12))
def test_ways_are_the_cheapest_and_keep_their_margin(seed, is_taut):
    rng = np.random.default_rng(seed)
    zones, wind = some_zones(rng), Wind(4, 30) if seed % 2 else Wind()
    stopping = NO_STOPPING if seed % 3 else Stopping(3, 1)
    space = Airspace(zones, HOME, wind, SPEED_MPS, stopping)
    scattered = [Point(*xy) for xy in rng.uniform(-350, 350, (40, 2)).tolist()]
    # Those that are not allowed move to the very edge of what is.
    points = list(dict.fromkeys([at, *space.way_out(at)][-1] for at in scattered))
    places = [(at.x_m, at.y_m) for at in points]
    lengths, least = space.lengths(points), brute_force_m(zones, places, wind, stopping)
    assert (lengths >= least - 1e-6).all()
    if is_taut and any(stopping):
        assert lengths.mean() < 1.03 * least.mean()
    else:
        assert lengths == pytest.approx(least, abs=GAP_M if is_taut else 1e-6)
    for a, b in rng.integers(len(points), size=(60, 2)):
        way = [points[a], *space.corners(points[a], points[b]), points[b]]
        legs = pairwise((at.x_m, at.y_m) for at in way)
        assert sum(leg_m(*leg, wind, stopping) for leg in legs) == pytest.approx(lengths[a, b])
        assert zones.clearance_m(*way) > zones.margin_m


@pytest.mark.parametrize("off_m", [GAP_M / 2, GAP_M * 0.75, GAP_M])
def test_a_place_on_the_very_edge_looks_along_it_and_not_through(off_m, is_taut):
    space = Airspace(Zones((box(40, -50, 60, 90),), (), 0), HOME, Wind(), SPEED_MPS, NO_STOPPING)
    start = Point(40 - off_m, 0)
    assert space.allows(start)
    expected = Point(40 - GAP_M, -50 - GAP_M), Point(60 + GAP_M, -50 - GAP_M)
    assert space.corners(start, Point(100, 0)) == expected


def test_a_fence_with_no_corner_to_turn_at(is_taut):
    zones = Zones(keep_in=(circle_outline(HOME, 100, keep_in=True),))
    space = Airspace(zones, HOME, Wind(), SPEED_MPS, NO_STOPPING)
    assert space.lengths([HOME, Point(30, 430)]).tolist() == [[0, 50], [50, 0]]
    assert space.corners(HOME, Point(30, 430)) == ()


def test_hundreds_of_circles_are_planned_around():
    rng = np.random.default_rng(0)
    masts = [circle_outline(Point(*xy), 8, keep_in=False) for xy in rng.uniform(30, 1500, (300, 2))]
    zones = Zones(tuple(masts))
    plan = plan_for(
        field(rng.uniform(0, 1500, (60, 2)).tolist(), 6000, zones=zones), iterations=200
    )
    assert len(plan.tour) > 20
    assert len(plan.detours) > 5  # The checker has held them to the margin.
