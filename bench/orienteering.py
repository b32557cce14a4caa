"""With a radio that reaches nobody, the problem is (team) orienteering. Race PyVRP on it."""

import csv
import os
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, cast

import numpy as np

from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.scenario import Head, Scenario
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.solvers.auto import auto, prepare
from uav_cluster_collect.solvers.base import Effort
from uav_cluster_collect.solvers.search.local_search import cores

from fields import generated
from measuring import row

LIMITS_S = 2, 10
# To PyVRP, a mean prize is worth this many mean legs, so that length hardly counts.
PRIZE_LEGS = 20


class Case(NamedTuple):
    """The depot comes first, and distances are rounded, as OPLib has it."""

    name: str
    places: Floats
    prizes: Ints
    limit: int
    flights: int = 1
    listed: int | None = None

    @property
    def distances(self) -> Ints:
        return np.floor(np.hypot(*(self.places[:, None] - self.places).T) + 0.5).astype(int)

    def score(self, flights: list[list[int]]) -> int:
        """Check the flights and return their prizes, in the same way for both solvers."""
        ways, visits = [[0, *f, 0] for f in flights], [stop for f in flights for stop in f]
        assert len(flights) <= self.flights
        assert len(set(visits)) == len(visits)
        assert all(self.distances[way[:-1], way[1:]].sum() <= self.limit for way in ways)
        return int(self.prizes[[0, *visits]].sum())


def public() -> list[Case]:
    folder, cases = Path(os.environ["UAV_COLLECT_DATA"], "orienteering"), []
    for best in csv.DictReader((folder / "best_known.csv").read_text().splitlines()):
        lines = (folder / f"{best['instance']}.oplib").read_text().splitlines()
        rows = [line.split()[1:] for line in lines if line.strip()[:1].isdigit()]
        places = np.array([each for each in rows if len(each) == 2], float)
        prizes = np.array([each[0] for each in rows if len(each) == 1], int)
        limit, listed = int(best["cost_limit"]), int(best["best_verified"])
        cases.append(Case(best["instance"], places, prizes, limit, listed=listed))
    return cases


def teams() -> list[Case]:
    """Each public case shares 1.3 times its limit among two to four flights. Four are larger."""
    cases = []
    for number, case in enumerate(public()):
        flights = 2 + number % 3
        limit = round(1.3 * case.limit / flights)
        cases.append(case._replace(limit=limit, flights=flights, listed=None))
    for kind, heads, flights in (
        ("uniform", 300, 3),
        ("clumped", 300, 4),
        ("uniform", 1000, 6),
        ("clumped", 1000, 3),
    ):
        field = generated(kind, heads, 31)
        *at, depot = field.scenario.positions().values()
        places = np.array([(p.x_m, p.y_m) for p in (depot, *at)])
        prizes = np.random.default_rng(heads).integers(1, 101, heads + 1)
        limit = round(1.3 * field.scenario.available / flights)
        cases.append(Case(field.name, places, prizes, limit, flights))
    return cases


def ours(case: Case, seconds: float) -> int:
    depot, *places = (Point(*at) for at in case.places.tolist())
    heads = tuple(Head(str(n), at, float(case.prizes[n])) for n, at in enumerate(places, start=1))
    prepare(len(heads))
    effort, uav = Effort(time.monotonic() + seconds), Uav(case.limit, flights=case.flights)
    stops = [*range(1, len(case.places)), 0, 0]
    problem = replace(
        formulate(Scenario(depot, heads, uav, Radio(max_range_m=1e-6))),
        flight_matrix=case.distances[np.ix_(stops, stops)].astype(float),
    )
    flights = problem.split(auto(problem, effort).tour)
    return case.score([[head + 1 for head in flight] for flight in flights])


def theirs(case: Case, seconds: float) -> int:
    """PyVRP uses one core, so it gets a run on each, and the best counts."""
    with ProcessPoolExecutor(cores()) as pool:
        return max(pool.map(_pyvrp, [case] * cores(), [seconds] * cores(), range(cores())))


def _pyvrp(case: Case, seconds: float, seed: int) -> int:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    scale = round(PRIZE_LEGS * case.distances.mean() / case.prizes.mean())
    prizes, distances = (scale * case.prizes).tolist(), cast("Any", case.distances)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(*at) for at in case.places.tolist()],
        clients=[pyvrp.Client(n, prize=prizes[n], required=False) for n in range(1, len(prizes))],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(case.flights, max_distance=case.limit)],
        distance_matrices=[distances],
        duration_matrices=[np.zeros_like(distances)],
    )
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, display=False).best
    flights = [[a.idx + 1 for a in route if a.is_client()] for route in best.routes()]
    return case.score(flights if best.is_feasible() else [])


def race(title: str, cases: list[Case], seconds: float) -> None:
    scores = [(ours(case, seconds), theirs(case, seconds)) for case in cases]
    gains = [mine / other - 1 for mine, other in scores]
    counts = (sum(np.sign(gain) == sign for gain in gains) for sign in (1, 0, -1))
    row(title, f"{seconds} s", *counts, f"{statistics.mean(gains):+.2%}", f"{min(gains):+.2%}")
    pairs = zip(cases, scores, strict=True)
    if listed := [mine - case.listed for case, (mine, _) in pairs if case.listed]:
        print(f"Over the listed scores: {listed}")


if __name__ == "__main__":
    print("| Cases | Time | Wins | Ties | Losses | Mean gain | Least gain |")
    race("One flight", public(), LIMITS_S[0])
    for limit_s in LIMITS_S:
        race("Teams", teams(), limit_s)
