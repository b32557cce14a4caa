"""A Gazebo world for a scenario, all from primitives."""

import math
from itertools import pairwise
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from uav_cluster_collect.gazebo.ground import PAD_M
from uav_cluster_collect.gazebo.quadrotor import add_quadrotor
from uav_cluster_collect.gazebo.sdf import (
    GRASS,
    GREY,
    ORANGE,
    RED,
    WHITE,
    add,
    add_model,
    add_odometry,
    add_plugin,
    add_shape,
)
from uav_cluster_collect.gazebo.window import add_window
from uav_cluster_collect.mission.head.sensing import member_ids
from uav_cluster_collect.mission.topics import Names
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.zones import Outline
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.wind import Wind
from uav_cluster_collect.report.framing import framing

WORLD = "field"
STEP_S = 0.01  # Every head's odometry wakes a thread at each step, so a finer one is dear.
# Gazebo's drag is the mass, times the airspeed, times a factor. The default factor of 1 blows a
# quadrotor away. Ours gives a drag of DRAG_MPS2 at cruise, but is at most MOST_DRAG_HZ.
DRAG_MPS2, MOST_DRAG_HZ = 0.8, 0.1


def head_model(names: Names, head_id: str) -> str:
    return f"head_{names[head_id]}"


def member_models(scenario: Scenario) -> dict[str, str]:
    """Return each member's model and its head's id, in the order that `Members` has them."""
    names = Names(head.id for head in scenario.heads)
    return {
        f"member_{names[head.id]}_{member}": head.id
        for head in scenario.heads
        for member in member_ids(scenario.members_per_head)
    }


def format_world(scenario: Scenario, wind: Wind, speedup: float, mesh: Path | None = None) -> str:
    """`wind` is the one that really blows, and `mesh` the file of the terrain."""
    root, view = Element("sdf", version="1.9"), framing(scenario)
    world = SubElement(root, "world", name=WORLD)
    physics = SubElement(world, "physics", name="default", type="ignored")
    add(physics, {"max_step_size": STEP_S, "real_time_factor": speedup})
    add_plugin(world, "physics", "Physics", {})
    add_plugin(world, "user-commands", "UserCommands", {})
    add_plugin(world, "scene-broadcaster", "SceneBroadcaster", {"dynamic_pose_hertz": 30})
    add(world, {"wind": {"linear_velocity": (*wind.velocity_mps, 0)}})
    drag_hz = min(MOST_DRAG_HZ, DRAG_MPS2 / scenario.uav.speed_mps)
    add_plugin(
        world, "wind-effects", "WindEffects", {"force_approximation_scaling_factor": drag_hz}
    )
    add_window(world, view, scenario.uav.altitude_m)

    at, names = scenario.positions(), Names(head.id for head in scenario.heads)
    side_m = 40 * (view.radius_m + scenario.uav.altitude_m)  # To the horizon.
    ground = {"plane": {"normal": "0 0 1", "size": (side_m, side_m)}}
    if mesh:
        relief = {"mesh": {"uri": mesh.resolve().as_uri()}}
        add_shape(add_model(world, "ground", Point(0, 0)), relief, GRASS, solid=True)
        slab = {"box": {"size": (2 * PAD_M, 2 * PAD_M, 1)}}
        add_shape(add_model(world, "pad", scenario.fusion_center, -0.5), slab, GREY, solid=True)
    else:
        add_shape(add_model(world, "ground", view.center), ground, GRASS, solid=True)
        pad = {"cylinder": {"radius": 1, "length": 0.004}}
        add_shape(add_model(world, "pad", scenario.fusion_center), pad, GREY)
    z_m = {name: scenario.ground_m(point) for name, point in at.items()}
    for head in scenario.heads:
        _add_head(world, head_model(names, head.id), at[head.id], z_m[head.id], view.robot_m)
    for name, head_id in member_models(scenario).items():
        body = {"cylinder": {"radius": 0.12, "length": 0.12}}
        add_shape(
            add_model(world, name, at[head_id], z_m[head_id]), body, ORANGE, (0, 0, 0.06, 0, 0, 0)
        )
    for number, outline in enumerate((*scenario.zones.keep_out, *scenario.zones.keep_in), start=1):
        _add_zone(world, f"zone_{number}", outline, scenario)
    add_quadrotor(world, scenario, view.robot_m)
    indent(root)
    return f'<?xml version="1.0"?>\n{tostring(root, "unicode")}\n'


def _add_head(world: Element, name: str, at: Point, z_m: float, size_m: float) -> None:
    """A rover, and above it a ball that can be seen, and dragged, with the whole field in view."""
    link = add_model(world, name, at, z_m)
    add_shape(link, {"box": {"size": "0.5 0.35 0.2"}}, WHITE, (0, 0, 0.15, 0, 0, 0))
    for y_m in (0.2, -0.2):
        add_shape(link, {"box": {"size": "0.5 0.06 0.16"}}, GREY, (0, y_m, 0.08, 0, 0, 0))
    add_shape(
        link, {"sphere": {"radius": 0.3 * size_m}}, WHITE, (0, 0, 0.3 + 0.4 * size_m, 0, 0, 0)
    )
    add_odometry(world[-1], 1)


def _add_zone(world: Element, name: str, outline: Outline, scenario: Scenario) -> None:
    link = add_model(world, name, Point(0, 0))
    for a, b in pairwise([*outline, outline[0]]):
        low_m, high_m = sorted(map(scenario.ground_m, (a, b)))
        height_m = high_m - low_m + 1.5 * scenario.uav.altitude_m
        middle = (a.x_m + b.x_m) / 2, (a.y_m + b.y_m) / 2, low_m + height_m / 2
        pose = (*middle, 0, 0, math.atan2(b.y_m - a.y_m, b.x_m - a.x_m))
        wall = {"box": {"size": (a.distance_m(b) or 0.1, 0.1, height_m)}}
        add(add_shape(link, wall, RED, pose), {"transparency": 0.6})
