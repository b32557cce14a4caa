"""The close-enough travelling salesman: the shortest way that hears every head."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from scipy.spatial import cKDTree

from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.solvers.base import Effort
from uav_cluster_collect.solvers.search.local_search import cores
from uav_cluster_collect.solvers.standoff.kernels.basics import MODULUS
from uav_cluster_collect.solvers.standoff.kernels.cover import Cover, improve, mend, tighten
from uav_cluster_collect.solvers.standoff.pacing import paced

NEIGHBOURS = 60
HOT, COLD = 0.5, 0.01  # Temperatures, in units of the heads' usual spacing.
STEPS_A_HEAD = 150  # In one run.
RUNS = 8
STEPS_AN_ITERATION = 10


def shortest_cover(spots: Floats, radii: Floats, effort: Effort) -> tuple[list[int], Floats]:
    """Return the heads in the order of the shortest way found, and the stop for each.

    `spots` has a row for each head, and then the end and the start.
    """
    size = len(spots) - 2
    tree = cKDTree(spots[:size])
    spacing, near = tree.query(spots[:size], [*range(1, min(size, NEIGHBOURS) + 1)])
    step = float(spacing[:, :4].mean()) or float(np.ptp(spots)) or 1.0
    steps = STEPS_A_HEAD * size
    if effort.iterations:
        steps = min(steps, math.ceil(effort.iterations * STEPS_AN_ITERATION / 2))
    runs = min(RUNS, effort.iterations * STEPS_AN_ITERATION // steps) if effort.iterations else RUNS
    run = partial(_run, spots, radii, near.astype(np.int64), step, steps, effort)
    with ThreadPoolExecutor(cores()) as pool:
        found = [each for each in pool.map(run, range(max(1, runs))) if each]
    return _with_every_head(min(found, key=lambda cover: cover.lengths[1]))


def _run(
    spots: Floats, radii: Floats, near: Ints, step: float, steps: int, effort: Effort, number: int
) -> Cover | None:
    if number and not effort.seconds_left():
        return None
    size = len(near)
    order = np.array([size + 1, size, *[0] * size, 2])
    cover = Cover(
        spots,
        radii,
        near,
        order=order,
        at=spots.copy(),
        saved_order=order.copy(),
        saved_at=spots.copy(),
        best_order=order.copy(),
        best_at=spots.copy(),
        lengths=np.full(2, np.inf),
        after=np.zeros(size + 2, int),
        covering=np.full(size, size + 1),
        restless=np.zeros(size + 2, bool),
        missed=np.zeros(size, int),
        luck=np.random.default_rng([effort.seed, number]).integers(1, MODULUS, 1),
    )
    for progress, batch in paced(steps, effort):
        heat = HOT * (COLD / HOT) ** progress
        improve(cover, step * heat, step * heat / 10, batch)
    for _ in range(10):  # Polish the best way, with a much finer tolerance.
        cover.order[:], cover.at[:], cover.restless[:] = cover.best_order, cover.best_at, True
        tighten(cover, 50, step * 1e-7)
        if (length := mend(cover, step * 1e-7)) < cover.lengths[1]:
            cover.lengths[1], cover.best_order[:], cover.best_at[:] = length, cover.order, cover.at
    return cover


def _with_every_head(cover: Cover) -> tuple[list[int], Floats]:
    """Return all heads in order, and their stops. One with no turn gets the way's nearest point."""
    turns, size = cover.best_order[: cover.best_order[-1]], len(cover.near)
    starts, legs = cover.best_at[turns[:-1]], np.diff(cover.best_at[turns], axis=0)
    places, along = np.zeros((size, 2)), np.zeros(size)
    for head in range(size):
        way = cover.spots[head] - starts
        shares = np.clip((way * legs).sum(1) / np.maximum((legs * legs).sum(1), 1e-300), 0, 1)
        leg = int(np.square(shares[:, None] * legs - way).sum(axis=1).argmin())
        places[head], along[head] = starts[leg] + shares[leg] * legs[leg], leg + shares[leg]
    places[turns[1:-1]], along[turns[1:-1]] = cover.best_at[turns[1:-1]], range(1, len(turns) - 1)
    order = np.argsort(along, kind="stable")
    return order.tolist(), places[order]
