"""The fields that are measured: generated from a seed, or public."""

import csv
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import minimum_spanning_tree

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.ground.geometry import delaunay_pairs
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.zones import Zones, circle_outline
from uav_cluster_collect.model.scenario import Head, Scenario
from uav_cluster_collect.model.uav import Uav

SHARES = (0.25, 0.45, 0.7)  # The range, as a share of what a tour of all heads needs, roughly.
FIRST_SEED = 30  # The solvers were tuned on seeds below this, so they are measured from here.


@dataclass(frozen=True)
class Field:
    name: str
    scenario: Scenario
    listed_j: float | None = None  # The best energy that its source knows.


def generated(kind: str, heads: int, seed: int) -> Field:
    """A square kilometre of `uniform` or `clumped` heads; the fusion center is one more of them."""
    rng = np.random.default_rng([heads, seed, kind == "clumped"])
    points = rng.uniform(0, 1000, (heads + 1, 2))
    if kind == "clumped":
        clumps = max(3, round(heads**0.5 / 1.5))
        points = points[rng.integers(clumps, size=heads + 1)]
        points += rng.normal(0, 150 / clumps**0.5, points.shape)
    a, b = delaunay_pairs(points - points[0]).T
    tree_m = minimum_spanning_tree(csr_matrix((np.hypot(*(points[a] - points[b]).T), (a, b)))).sum()
    center, *rest = (Point(x, y) for x, y in points.round(2).tolist())
    uav = Uav(round(1.15 * tree_m * SHARES[seed % len(SHARES)]))
    field = Scenario(center, tuple(Head(str(n), at) for n, at in enumerate(rest)), uav)
    return Field(f"{kind} {heads}/{seed}", field)


def among_zones(field: Field, count: int, circles: bool) -> Field:
    """Strew keep-out zones of 6 m across over a generated field, with a margin of 2 m."""
    places = (Point(*xy) for xy in np.random.default_rng(count).uniform(0, 1000, (2 * count, 2)))
    clear = [at for at in places if at.distance_m(field.scenario.fusion_center) > 30][:count]
    corners = (-3, -3), (3, -3), (3, 3), (-3, 3)
    outlines = (
        circle_outline(at, 3, keep_in=False)
        if circles
        else tuple(Point(at.x_m + east, at.y_m + north) for east, north in corners)
        for at in clear
    )
    scenario = replace(field.scenario, zones=Zones(tuple(outlines), margin_m=2))
    return Field(f"{count} {'circles' if circles else 'squares'}", scenario)


def with_radii(scenario: Scenario, radius_m: float) -> Scenario:
    heads = (replace(head, collect_radius_m=radius_m) for head in scenario.heads)
    return replace(scenario, heads=tuple(heads))


def public() -> Iterator[Field]:
    """Yield the fields of cases.csv in the folder UAV_COLLECT_DATA, if that is set."""
    if folder := os.environ.get("UAV_COLLECT_DATA"):
        for row in csv.DictReader(Path(folder, "cases.csv").read_text().splitlines()):
            path = Path(folder, row["field"])
            scenario = load_scenario(path, range_m=float(row["range_m"]))
            yield Field(f"{path.stem} at {row['range_m']} m", scenario, float(row["best_energy"]))
