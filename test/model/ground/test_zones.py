import math
import re

import numpy as np
import pytest
from shapely import geometry

from uav_cluster_collect.model.errors import FieldError
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.zones import (
    MAX_CORNERS,
    MAX_OUTLINE_CORNERS,
    Zones,
    circle_outline,
    polygon,
    zones_within_limit,
)


def box(west, south, east, north):
    return Point(west, south), Point(east, south), Point(east, north), Point(west, north)


def ragged(seed, corners, radius_m=800.0, noise_m=1.0, at=0j):
    """A boundary as it is walked with a GPS: bays, and noise on top."""
    rng, angles = np.random.default_rng(seed), np.linspace(0, math.tau, corners, endpoint=False)
    bays = sum(
        np.sin(k * angles + rng.uniform(0, 6)) * rng.uniform(0, 0.3) / k for k in range(2, 30)
    )
    radii_m = radius_m * (1 + bays) + rng.uniform(-noise_m, noise_m, corners)
    return tuple(Point(z.real, z.imag) for z in (at + radii_m * np.exp(1j * angles)).tolist())


@pytest.mark.parametrize("keep_in", [False, True])
@pytest.mark.parametrize(
    ("seed", "corners", "noise_m"), [(0, 501, 0), (1, 2000, 0), (2, 2000, 3), (3, 20_000, 1)]
)
def test_a_long_outline_is_simplified_on_the_safe_side(seed, corners, noise_m, keep_in, caplog):
    outline = ragged(seed, corners, noise_m=noise_m)
    zones = zones_within_limit(*(((), (outline,)) if keep_in else ((outline,), ())), 7.0)
    (simple,) = zones.keep_in if keep_in else zones.keep_out
    inner, outer = map(polygon, (simple, outline) if keep_in else (outline, simple))
    assert len(simple) <= MAX_OUTLINE_CORNERS
    assert zones.margin_m == 7
    assert outer.covers(inner)
    said_m = float(re.search(r"up to about ([\d.]+) m", caplog.text)[1])
    assert said_m < 3 + 5 * noise_m
    assert inner.buffer(1.1 * said_m).covers(outer)


def test_many_detailed_zones_share_the_limit_and_circles_stay():
    circles = [circle_outline(Point(100 * n, -200), 10, keep_in=False) for n in range(300)]
    ponds = [ragged(n, 100, 20, 0.2, 100 * n) for n in range(200)]
    zones = zones_within_limit([*circles, *ponds], [], 5)
    assert list(zones.keep_out[:300]) == circles
    assert sum(map(len, zones.keep_out)) <= MAX_CORNERS
    for pond, simple in zip(ponds, zones.keep_out[300:], strict=True):
        assert polygon(simple).covers(polygon(pond))
        assert polygon(simple).area < 1.6 * polygon(pond).area


def test_small_zones_stay_as_they_are(caplog):
    keep_out, keep_in = (box(0, 0, 9, 9), ragged(0, 500)), (ragged(1, 40),)
    assert zones_within_limit(keep_out, keep_in, 2) == Zones(keep_out, keep_in, 2)
    assert not caplog.text


def test_a_fence_that_falls_apart_keeps_the_piece_at_home():
    fields = geometry.Point(0, 0).buffer(100, 300).union(geometry.Point(900, 0).buffer(500, 300))
    ring = fields.union(geometry.box(0, -0.01, 900, 0.01)).exterior
    fence = tuple(Point(*xy) for xy in ring.coords[:-1])
    assert zones_within_limit((), (fence,), 5, Point(0, 0)).clearance_m(Point(0, 0)) > 99
    assert zones_within_limit((), (fence,), 5).clearance_m(Point(900, 0)) > 499


def test_what_cannot_be_simplified_is_refused():
    with pytest.raises(FieldError, match="3,000 zones with 12,000 corners are too many"):
        zones_within_limit([box(9 * n, 0, 9 * n + 1, 1) for n in range(3000)], (), 5)
    outline = ragged(0, 2000)
    with pytest.raises(FieldError, match="sides cross") as error:
        zones_within_limit((), (box(0, 0, 1, 1), outline[:900] + outline[:899:-1]), 5)
    assert error.value.path == ("keep_in", 1)


@pytest.mark.parametrize(
    "others", [[box(20, 0, 30, 10)], [box(10, 0, 20, 10)], [box(8, 0, 20, 10), box(12, 0, 15, 10)]]
)
def test_fences_that_do_not_overlap_say_so(others):
    with pytest.raises(FieldError, match="fences do not overlap") as error:
        zones_within_limit((), (box(0, 0, 10, 10), *others), 5)
    assert error.value.path == ("keep_in", len(others))


def test_clearance_is_to_the_nearest_of_many_zones():
    rng = np.random.default_rng(0)
    ponds = [ragged(n, 9, 30, 5, complex(*rng.uniform(0, 2000, 2))) for n in range(60)]
    for path in rng.uniform(0, 2000, (100, 1, 2)) + rng.uniform(0, 90, (100, 3, 2)):
        expected_m = min(polygon(pond).distance(geometry.LineString(path)) for pond in ponds)
        assert Zones(tuple(ponds)).clearance_m(*(Point(*xy) for xy in path)) == expected_m
