"""Heights over terrain, in plans and in every export, held to the ground's own formula."""

import csv
import json
from dataclasses import replace
from itertools import combinations, pairwise, permutations
from xml.etree import ElementTree

import numpy as np
import pytest
from pymavlink import mavwp

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.allowance import least_allowance
from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.ground.place import LatLon
from uav_cluster_collect.model.itinerary import Waypoint, drain, flight_line

from hills import LAT, LON, SEA_M, clearances_m, cliff, hilly, rolling
from support import plan_for, public_data


def line_of(scenario):
    return [
        (p.stop.at.x_m, p.stop.at.y_m, p.z_m) for p in flight_line(scenario, plan_for(scenario))
    ]


def on_our_map(rows):
    """From latitudes, longitudes and heights."""
    places = [(LatLon(LAT, LON).to_map(LatLon(lat, lon)), z) for lat, lon, z in rows]
    return [(at.x_m, at.y_m, z) for at, z in places]


@pytest.mark.parametrize(("altitude_m", "sag_m"), [(8, 2), (20, 5), (60, 5)])
def test_it_follows_rolling_ground_with_few_points(tmp_path, altitude_m, sag_m):
    line = line_of(
        hilly(tmp_path, uav=f"{{preset: x500, descent_mps: 2.5, altitude_m: {altitude_m}}}")
    )
    above_m = clearances_m(line, rolling)
    assert altitude_m - sag_m <= above_m.min() < above_m.max() <= altitude_m + sag_m + 1
    assert len(line) <= 5 + 50 / sag_m


@pytest.mark.parametrize("wind", ["", "wind: {speed_mps: 2, from_deg: 270}"])
def test_at_a_cliff_it_is_only_as_high_as_its_rates_force(tmp_path, wind):
    scenario = hilly(tmp_path, cliff, more=wind)
    line, uav = np.array(line_of(scenario)), scenario.uav
    assert clearances_m(line, cliff).min() >= 15
    times_s = [0.0]
    for a, b in pairwise(line):
        east, north, up = b - a
        seconds = np.hypot(east, north) / scenario.wind.ground_speed_mps(5, east, north)
        assert -uav.descent_mps - 1e-6 <= up / seconds <= uav.climb_mps + 1e-6
        times_s.append(times_s[-1] + seconds)
    # By brute force: the height that each moment of the flight forces on every other.
    at_s = np.arange(0, times_s[-1], 0.2)
    x, y, z = (np.interp(at_s, times_s, part) for part in line.T)
    ahead_s = at_s - at_s[:, None]
    eased_m = np.where(ahead_s > 0, uav.climb_mps * ahead_s, -uav.descent_mps * ahead_s)
    assert (z <= (cliff(x + 6, y) + 20 - eased_m).max(axis=1) + 5).all()  # A cell is 5 m wide.


def test_climbs_are_in_the_energy(tmp_path):
    scenario = hilly(tmp_path)
    climbed_m = np.maximum(np.diff(np.array(line_of(scenario))[:, 2]), 0).sum()
    more_j = (
        plan_for(scenario).uav_energy_j - plan_for(replace(scenario, terrain=None)).uav_energy_j
    )
    assert climbed_m > 80
    assert more_j == pytest.approx(climbed_m / 2.5 * 0.25 * 247, rel=0.1)


@pytest.mark.parametrize("battery_wh", range(22, 50, 2))
def test_a_plan_fits_with_its_climbs_and_its_bound_holds_by_brute_force(tmp_path, battery_wh):
    uav = f"{{preset: x500, climb_power_w: 700, battery_wh: {battery_wh}}}"
    scenario = hilly(tmp_path, uav=uav)
    plan, at = plan_for(scenario), scenario.positions()

    def fits(tour):
        way = [Waypoint(at[name], name) for name in (*tour, "fusion_center")]
        return (
            drain(scenario, scenario.start, 0, way) + least_allowance(scenario, way)
            <= scenario.available
        )

    def energy_j(visited):
        cost = dict.fromkeys((*visited, "fusion_center"), 0.0)
        for _ in at:
            cost = {a: min(c + at[a].distance_m(at[b]) ** 2 for b, c in cost.items()) for a in at}
        return sum(cost.values())

    ids = [head.id for head in scenario.heads]
    subsets = [
        s
        for n in range(4)
        for s in combinations(ids, n)
        if not s or any(map(fits, permutations(s)))
    ]
    best_j = min(map(energy_j, subsets))
    assert not plan.tour or fits(plan.tour)
    assert plan.lower_bound <= best_j * (1 + 1e-9)
    assert not plan.optimal or plan.head_energy_j == pytest.approx(best_j)


def test_a_required_head_that_only_the_climb_puts_out_of_reach_is_refused_for_that(tmp_path):
    heads, uav = (
        "[{id: top, x: 400, y: 0, required: true}]",
        "{preset: x500, climb_power_w: 2000, battery_wh: 30}",
    )
    scenario = hilly(tmp_path, heads=heads, uav=uav)
    assert plan_for(replace(scenario, terrain=None)).tour == ("top",)
    with pytest.raises(NoPlanError, match="with its climbs over the terrain"):
        plan_for(scenario)


def test_every_export_has_the_same_heights(cli, tmp_path):
    line, file = line_of(hilly(tmp_path)), tmp_path / "field.yaml"

    def exported(suffix):
        assert cli("export", file, "-o", tmp_path / f"a.{suffix}").status == 0
        return tmp_path / f"a.{suffix}"

    mission, loader = json.loads(exported("plan").read_text())["mission"], mavwp.MAVWPLoader()
    items = [loader.wp(n) for n in range(1, loader.load(str(exported("waypoints"))))]
    features = json.loads(exported("geojson").read_text())["features"]
    tour = next(f["geometry"]["coordinates"] for f in features if f["properties"]["role"] == "tour")
    kml = next(
        ElementTree.parse(exported("kml")).iterfind(".//{*}LineString[{*}altitudeMode='absolute']")
    )
    corners = [[*map(float, at.split(","))] for at in kml.find("{*}coordinates").text.split()]
    rows = [row for row in csv.DictReader(exported("csv").read_text().splitlines()) if row["order"]]
    for theirs in (
        [item["params"][4:] for item in mission["items"] if item["command"] in (16, 22)],
        [(item.x, item.y, item.z) for item in items if item.command in (16, 22)],
        [(lat, lon, z - SEA_M) for lon, lat, z in tour],
        [(lat, lon, z - SEA_M) for lon, lat, z in corners],
        [[float(row[key]) for key in ("lat", "lon", "z_m")] for row in rows],
    ):
        assert np.array(on_our_map(theirs)) == pytest.approx(np.array(line), abs=0.1)
    assert mission["plannedHomePosition"][2] == pytest.approx(SEA_M, abs=0.1)
    assert cli("plot", file, "-o", tmp_path / "a.svg").status == 0
    assert "<image" in (tmp_path / "a.svg").read_text()
    assert "along the flight" in (tmp_path / "a.svg").read_text()


def test_elevations_only_raise_the_flight_also_over_a_head_that_is_passed(write, caplog):
    text = """
    fusion_center: {x: 0, y: 0, elevation_m: 412}
    heads:
      - {id: low, x: 0, y: -300, elevation_m: 380}
      - {id: peak, x: 200, y: 0, elevation_m: 497, data_bits: 0}
      - {id: far, x: 400, y: 0, elevation_m: 420}
    uav: {preset: x500, hover_s: 300, battery_wh: 95}
    """
    scenario = load_scenario(write("a.yaml", text))
    assert "raise the flight by up to 85 m, and the ground between them is unknown" in caplog.text
    assert set(plan_for(scenario).tour) == {"low", "far"}
    line = line_of(scenario)
    assert [z for x, y, z in line if y == -300] == [pytest.approx(20, abs=0.01)]
    assert max(z for x, y, z in line if (round(x / 4), y) == (50, 0)) == pytest.approx(105, abs=1)
    assert min(z for _, _, z in line) >= 20 - 1e-9


@pytest.mark.parametrize("name", ["cookfarm_dem_10m.asc", "cookfarm_predictors_2012-03-25.tif"])
def test_a_mission_over_cook_farm_clears_every_cell(cli, tmp_path, name):
    import pyproj

    options = "--crs=EPSG:26911", "--preset=x500", "--iterations=300", "-o", tmp_path / "a.plan"
    table, raster = public_data("sensors/cookfarm_loggers.csv"), public_data(f"terrain/{name}")
    assert cli("export", table, "--terrain", raster, *options).status == 0
    items = json.loads((tmp_path / "a.plan").read_text())["mission"]["items"]
    lat, lon, z = np.array([i["params"][4:] for i in items if i["command"] in (16, 22)]).T
    east, north = pyproj.Transformer.from_crs(4326, 26911).transform(lat, lon)
    cells = np.loadtxt(public_data("terrain/cookfarm_dem_10m.asc"), skiprows=6)

    def ground(x, y):
        return cells[((5181132.219 - y) // 10).astype(int), ((x - 493178.954) // 10).astype(int)]

    above_m = clearances_m(np.column_stack([east, north, z + ground(east[0], north[0])]), ground)
    assert 15 <= above_m.min() < above_m.max() <= 27
    assert len(z) < 60


@pytest.mark.parametrize("name", ["a.geojson", "a.kml"])
def test_a_tables_elevations_raise_its_mission_and_survive_a_map(cli, write, tmp_path, name):
    table = write("a.csv", "id,lat,lon,elevation_m\nbase,44.2,5.1,412\ns1,44.203,5.101,497\n")
    assert cli("export", table, "--preset=x500", "-o", tmp_path / name).status == 0
    for source in (table, tmp_path / name):
        done = cli("export", source, "--preset=x500", "-o", tmp_path / "a.plan")
        assert "which is 20 to 105 m above home" in done.out
