"""The terrain as a mesh, for Gazebo to draw and to collide with."""

import numpy as np

from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.report.framing import framing

SIDE = 65  # Corners along each side.
PAD_M = 1.5  # So far around the fusion center the ground is level.
SUNK_M = 0.02  # Below the pad, on which the UAV stands.


def format_mesh(scenario: Scenario) -> str:
    """Return a Wavefront OBJ file. Its grid has lines along the edges of the pad."""
    view, pad = framing(scenario), scenario.fusion_center
    half_m = 1.2 * view.radius_m + 2 * scenario.uav.altitude_m
    lines_m = [
        np.union1d(middle_m + np.linspace(-half_m, half_m, SIDE), [at_m - PAD_M, at_m + PAD_M])
        for middle_m, at_m in ((view.center.x_m, pad.x_m), (view.center.y_m, pad.y_m))
    ]
    rows, corners_m = [], []
    for x_m in lines_m[0].tolist():
        for y_m in lines_m[1].tolist():
            on_pad = max(abs(x_m - pad.x_m), abs(y_m - pad.y_m)) <= PAD_M + 1e-6
            z_m = -SUNK_M if on_pad else scenario.ground_m(Point(x_m, y_m))
            rows.append(f"v {x_m:.3f} {y_m:.3f} {z_m:.3f}")
            corners_m.append(round(z_m, 3))
    count = len(lines_m[1])
    heights_m = np.array(corners_m).reshape(-1, count)
    slopes = np.gradient(heights_m, *lines_m)
    normals = np.stack([-slopes[0], -slopes[1], np.ones_like(heights_m)], axis=-1).reshape(-1, 3)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    rows += [f"vn {east:.3f} {north:.3f} {up:.3f}" for east, north, up in normals.tolist()]
    for corner in range(1, heights_m.size - count + 1):  # OBJ counts from 1.
        if corner % count:
            east = corner + count
            for triangle in ((corner, east, east + 1), (corner, east + 1, corner + 1)):
                rows.append("f " + " ".join(f"{each}//{each}" for each in triangle))
    return "\n".join(rows) + "\n"
