"""Which points of a plane are neighbours."""

import numpy as np
from scipy.spatial import Delaunay

from uav_cluster_collect.model.problem import Floats, Ints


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
