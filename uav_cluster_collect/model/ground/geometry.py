"""The plane: which points are neighbours, and how far apart they are in a wind."""

import numpy as np
from scipy.spatial import Delaunay

from uav_cluster_collect.model.problem import Floats, Ints
from uav_cluster_collect.model.wind import Wind


def delaunay_pairs(points: Floats, *, gabriel: bool = False) -> Ints:
    """Return the edges of a Delaunay triangulation, each in both directions.

    With `gabriel`, leave out those that have a third point inside the circle on their diameter.
    """
    # A frame, too far out to lie in any such circle, lets Qhull take points on one line.
    frame = np.array([(-4, -4), (4, -4), (4, 4), (-4, 4)]) * (np.abs(points).max() or 1.0)
    framed = np.vstack([points, frame])
    mesh = Delaunay(framed)
    a, b, third = (np.roll(mesh.simplices, turn, axis=1).ravel() for turn in range(3))
    twins = mesh.coplanar[:, [0, 2]]  # Points left out, each with the vertex that it stands on.
    edges = np.vstack([np.column_stack([a, b]), twins]).astype(np.int64)
    keys = np.stack([edges @ (len(framed), 1), edges @ (1, len(framed))])
    obtuse = ((framed[a] - framed[third]) * (framed[b] - framed[third])).sum(axis=1) < 0
    kept = np.setdiff1d(keys, keys[:, np.flatnonzero(obtuse & gabriel)])
    pairs = np.column_stack(np.divmod(kept, len(framed)))
    return pairs[(pairs < len(points)).all(axis=1)]


def air_metres(wind: Wind, airspeed_mps: float) -> tuple[Floats, Floats]:
    """Return a matrix A and a vector b: the leg d takes |d A| + d · b metres through the air.

    The second term adds up to the same on every way from one place to another.
    """
    ratio, toward = wind.speed_mps / airspeed_mps, np.array(wind.toward)
    across, along = (1 - ratio**2) ** -0.5, 1 / (1 - ratio**2)
    return across * np.eye(2) + (along - across) * np.outer(toward, toward), -ratio * along * toward
