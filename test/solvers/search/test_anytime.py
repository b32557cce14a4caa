"""Search, bounds and proof, each against brute force, on problems with every feature at once."""

import math
import random
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest

from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.problem import Links, Problem
from uav_cluster_collect.solvers.anytime import anytime, warm_up
from uav_cluster_collect.solvers.auto import auto
from uav_cluster_collect.solvers.base import Effort, NoTourError
from uav_cluster_collect.solvers.bounds import floor
from uav_cluster_collect.solvers.exact import ExactTables
from uav_cluster_collect.solvers.forwarding import score
from uav_cluster_collect.solvers.moats.kernels import ascent, growth, overcharge
from uav_cluster_collect.solvers.moats.relaxation import Relaxation
from uav_cluster_collect.solvers.proof.prove import prove
from uav_cluster_collect.solvers.proof.separation import moat_cuts
from uav_cluster_collect.solvers.proof.writing import write_goal
from uav_cluster_collect.solvers.search.kernels import anneal, cuts, merge, reorder, walk
from uav_cluster_collect.solvers.search.landscape import Landscape
from uav_cluster_collect.solvers.search.local_search import Search
from uav_cluster_collect.solvers.standing import Standing

from support import all_pairs, field, subsets_of


def random_problem(seed, size=None):
    """A small grid makes ties, shared spots and exact fits common."""
    rng = random.Random(seed)
    size = size or rng.randint(1, 7)
    points = [(rng.randint(-6, 6), rng.randint(-6, 6)) for _ in range(size + 2)]
    if rng.random() < 0.5:
        points[-1] = points[-2]
    density, skew = rng.choice([1, 0.5, 1.5 / size]), rng.choice([0, 20])
    links = [
        (a, b, math.dist(points[a], points[b]) ** 2 + rng.randint(0, skew))
        for a in range(size)
        for b in range(size + 1)
        if a != b and rng.random() < density
    ]
    sender, receiver, cost = np.array(links).reshape(-1, 3).T
    problem = Problem(
        points=np.array(points, dtype=float),
        visit_cost=np.array([rng.choice([0, 0, 1, 2.5]) for _ in range(size)]) * (seed % 2.0),
        budget=math.dist(*points[-2:]) + rng.randint(0, 20 + 2 * size),
        links=Links(sender.astype(int), receiver.astype(int), cost),
        hop_cost=None,
        weight=np.array([rng.choice([1, 1, 0, 2.5, 70]) for _ in range(size)], dtype=float),
        worth=None,
        required=np.array([rng.random() < 0.6 / size for _ in range(size)]),
    )
    urgency = random.Random(seed).choices([1, 1, 2, 64], k=size) if seed % 3 else 1
    problem = replace(problem, worth=problem.weight * urgency)
    if rng.random() < 0.25:  # Streets, in place of straight lines.
        blocks = abs(problem.points[:, None] - problem.points).sum(axis=2)
        return replace(problem, flight_matrix=blocks, budget=problem.budget + blocks[-1, -2])
    return problem


def every_plan(problem):
    """Return (unserved, energy, cost, tour) for each set of visits that fits, best first."""
    size, links = problem.size, problem.links
    hops = [[0 if a == b else math.inf for b in range(size + 1)] for a in range(size + 1)]
    for a, b, cost in zip(links.sender, links.receiver, links.cost, strict=True):
        hops[a][b] = cost
    path, flight = all_pairs(hops), problem.flight_matrix
    if flight is None:
        flight = [[math.dist(a, b) for b in problem.points] for a in problem.points]
    plans = []
    for subset in subsets_of(size):
        length, tour = min(
            (sum(flight[a][b] for a, b in pairwise([size + 1, *order, size])), order)
            for order in permutations(subset)
        )
        cost = length + sum(problem.visit_cost[head] for head in subset)
        if cost <= problem.limit and set(np.flatnonzero(problem.required)) <= set(subset):
            pays = [
                (problem.weight[i], min(path[i][j] for j in (*subset, size))) for i in range(size)
            ]
            unserved = sum(problem.worth[i] for i in range(size) if pays[i][1] == math.inf)
            energy = sum(weight * each for weight, each in pays if each < math.inf)
            plans.append((unserved, round(energy, 7), cost, list(tour)))
    return sorted(plans)


def score_of(plan):
    return 0, plan[0], plan[1], 0, plan[2]


@pytest.fixture(scope="module")
def solved():
    problems = [random_problem(seed) for seed in range(200)]
    return [(problem, every_plan(problem)) for problem in problems]


@pytest.fixture(scope="module")
def feasible(solved):
    return [(problem, plans) for problem, plans in solved if plans]


def test_the_problems_have_every_feature(solved, feasible):
    assert len(solved) - len(feasible) >= 10
    assert sum(plans[0][0] > 0 for _, plans in feasible) >= 10
    assert sum(problem.required.any() for problem, _ in feasible) >= 10


@pytest.mark.parametrize("solver", [auto, anytime])
def test_the_optimum_with_its_proof(solved, solver):
    for problem, plans in solved:
        if not plans:
            with pytest.raises(NoTourError):
                solver(problem, Effort(iterations=200))
            continue
        solution = solver(problem, Effort(iterations=200))
        assert score(problem, solution.tour) == pytest.approx(score_of(plans[0]))
        assert solution.lower_bound == pytest.approx(plans[0][1])
        assert solution.serves_most


def test_the_search_alone_finds_the_optimum(feasible):
    for problem, plans in feasible:
        search = Search(Landscape(problem), Effort(iterations=3000))
        while not search.over and search.best.score != pytest.approx(score_of(plans[0])):
            search.advance(1)
        assert search.best.score == pytest.approx(score_of(plans[0]))


def test_the_proof_alone_gets_there_from_the_worst_tour(feasible):
    for problem, plans in feasible:
        bounds = []
        effort = Effort(report=lambda energy, bound, bounds=bounds: bounds.append(bound))
        standing = Standing(problem, effort, plans[-1][3])
        prove(standing, effort)
        assert standing.proven
        assert standing.score[:3] == pytest.approx((0, *plans[0][:2]))
        assert max(bounds) <= plans[0][1] + 1e-6


def test_the_proof_agrees_with_held_and_karp_where_it_has_to_branch():
    for seed in range(30):
        problem = replace(random_problem(seed, size=13), required=np.zeros(13, bool))
        tables = ExactTables(problem)
        best = tables.best(tables.feasible())
        standing = Standing(problem, Effort(), [])
        prove(standing, Effort())
        assert standing.proven
        assert standing.score[:3] == pytest.approx((0, tables.unserved[best], tables.energy[best]))


def test_a_proof_that_starts_from_moats_agrees_with_held_and_karp(monkeypatch):
    monkeypatch.setattr("uav_cluster_collect.solvers.proof.prove.FEW_HEADS", 0)
    for seed in range(30):
        problem = replace(random_problem(seed, size=13), required=np.zeros(13, bool))
        tables, standing = ExactTables(problem), Standing(problem, Effort(), [])
        best = tables.best(tables.feasible())
        relaxation = Relaxation(Landscape(problem), standing.floor, [], 3.0)
        max(relaxation.bounds(Effort(), 20))
        prove(standing, Effort(), relaxation.hints())
        assert standing.proven
        assert standing.score[:3] == pytest.approx((0, tables.unserved[best], tables.energy[best]))


def test_the_proof_takes_no_tour_that_is_over_by_less_than_its_tolerance(feasible):
    for problem, plans in feasible[:60]:
        tight = replace(problem, budget=plans[0][2] * (1 - 1e-10))
        if others := [plan for plan in plans if plan[2] <= tight.limit]:
            standing = Standing(tight, Effort(), others[-1][3])
            prove(standing, Effort())
            assert standing.proven
            assert standing.score[:3] == pytest.approx((0, *others[0][:2]))


def test_moats_hold_for_every_plan_that_serves_as_much(feasible):
    useful = 0
    for problem, plans in feasible:
        for unserved in {plans[0][0], plans[-1][0]}:
            least = floor(problem, unserved)
            relaxation = Relaxation(Landscape(problem), least, plans[-1][3], 3.0)
            bound, hints = max(relaxation.bounds(Effort(), 12)), relaxation.hints()
            useful += bound > least.energy.sum()
            for _, energy, _, tour in (plan for plan in plans if plan[0] <= unserved):
                assert bound <= energy + 1e-6
                for leg in pairwise([problem.start, *tour, problem.end]):
                    assert hints.least_energy[leg] <= energy + 1e-6
    assert useful >= 40


def test_the_cuts_that_moats_give_hold_for_every_tour(feasible):
    counted = 0
    for problem, plans in feasible:
        if not (plans[0][1] and plans[0][3]):
            continue
        least = floor(problem, plans[0][0])
        relaxation = Relaxation(Landscape(problem), least, plans[0][3], 3.0)
        max(relaxation.bounds(Effort(), 12))
        program = write_goal(problem, score(problem, plans[0][3]), serving=False).program
        cuts = moat_cuts(program, relaxation.hints().layers)
        counted += len(cuts.low)
        for tour in (plan[3] for plan in plans if plan[3]):
            assert (program.shortfall(cuts, program.values_of(tour)) < 1e-7).all()
    assert counted > 200


def test_the_program_admits_a_tour_that_leaves_part_of_a_dear_band_to_pay():
    """Two clumps far from home, of which the tour enters only the nearer."""
    near = [(1000, y) for y in range(5)]
    beyond = [(1010 + x, y) for x in range(6) for y in range(6)]
    problem = formulate(field(near + beyond, 2100))
    program = write_goal(problem, score(problem, [0]), serving=False).program
    assert (program.values_of([0]) <= program.high).all()


def test_no_plan_has_to_wait_for_the_compiler():
    kernels = anneal.anneal, cuts.grow_sets, merge.merge, reorder.reorder, walk.begin
    warm_up()
    for seed in range(12):
        problem = replace(random_problem(seed, size=20), required=np.zeros(20, bool))
        anytime(problem, Effort(iterations=300))
    of_moats = ascent.ascend, ascent.entries, growth.grow_moats, overcharge.overcharges
    for kernel in (*kernels, *of_moats, ascent.owed, ascent.affordable, growth.promising):
        assert len(kernel.signatures) == 1
