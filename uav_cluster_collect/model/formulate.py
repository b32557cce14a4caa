"""From a scenario to the problem that solvers see."""

import numpy as np

from uav_cluster_collect.model.geometry import delaunay_pairs
from uav_cluster_collect.model.problem import Floats, Ints, Links, Problem
from uav_cluster_collect.model.scenario import Scenario


def formulate(scenario: Scenario) -> Problem:
    """Costs of flight are in metres, and costs of links in joules a bit."""
    stops = [*scenario.positions().values(), scenario.start]
    local = [stop.seen_from(scenario.fusion_center) for stop in stops]
    points = np.array([(point.x_m, point.y_m) for point in local])
    size = len(scenario.heads)

    def hop_cost(sender: Ints, receiver: Ints) -> Floats:
        step = points[sender] - points[receiver]
        return scenario.radio.hop_j_per_bit(step[..., 0], step[..., 1])

    pairs = _neighbour_pairs(points[: size + 1])
    sender, receiver = pairs[pairs[:, 0] < size].T
    return Problem(
        points=points,
        visit_cost=np.zeros(size),
        budget=scenario.uav.range_m,
        links=Links(sender, receiver, hop_cost(sender, receiver)),
        hop_cost=hop_cost,
        weight=np.array([head.data_bits for head in scenario.heads], dtype=float),
        required=np.array([head.required for head in scenario.heads], dtype=bool),
    )


def _neighbour_pairs(points: Floats) -> Ints:
    """Return ordered pairs of points that hold every cheapest path under the d² cost.

    A relay inside the circle on a hop's diameter makes that hop cheaper, so only edges of the
    Gabriel graph count, and those are among the 3n edges of a Delaunay triangulation.
    """
    if len(points) <= 32:
        return np.argwhere(~np.eye(len(points), dtype=bool))
    return delaunay_pairs(points, gabriel=True)
