import random
from itertools import combinations

import pytest
from pyproj import Geod

from uav_cluster_collect.model.ground.place import LatLon

GEOD = Geod(ellps="WGS84")


@pytest.mark.parametrize(
    "origin", [(46.78, -117.08), (-35.4, 149.2), (-17, 179.99), (0, 0), (89.9, 30)]
)
def test_distances_agree_with_the_geodesic_over_fifty_kilometres(origin):
    rng, origin = random.Random(0), LatLon(*origin)
    ends = (
        GEOD.fwd(origin.lon_deg, origin.lat_deg, rng.uniform(0, 360), rng.uniform(0, 5e4))
        for _ in range(20)
    )
    places = [LatLon(lat, lon) for lon, lat, _ in ends]
    for a, b in combinations(places, 2):
        geodesic_m = GEOD.inv(a.lon_deg, a.lat_deg, b.lon_deg, b.lat_deg)[2]
        assert origin.to_map(a).distance_m(origin.to_map(b)) == pytest.approx(geodesic_m, rel=2e-5)
        back = origin.from_map(origin.to_map(a))
        assert GEOD.inv(a.lon_deg, a.lat_deg, back.lon_deg, back.lat_deg)[2] < 1e-3


def test_east_is_east_across_the_date_line_in_the_south():
    at = LatLon(-17, 179.999).to_map(LatLon(-16.999, -179.999))
    assert (at.x_m, at.y_m) == pytest.approx((213.0, 110.7), abs=0.1)
