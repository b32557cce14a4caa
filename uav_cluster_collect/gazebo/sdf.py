"""Writing the elements of an SDF file."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement

from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.pose_source import FRAME

GRASS, WHITE, GREY = "0.06 0.09 0.05 1", "0.95 0.95 0.95 1", "0.4 0.4 0.4 1"
RED, YELLOW, ORANGE = "0.8 0.1 0.1 1", "1 0.85 0.1 1", "0.9 0.5 0.1 1"

Tree = Mapping[str, object]


def add_odometry(model: Element, rate_hz: int) -> None:
    """Make a model publish its pose. Gazebo gives that in the world, whatever the frame's name."""
    settings = {
        "odom_frame": FRAME,
        "robot_base_frame": model.get("name"),
        "odom_publish_frequency": rate_hz,
        "dimensions": 3,
    }
    add_plugin(model, "odometry-publisher", "OdometryPublisher", settings)


def add_model(
    world: Element, name: str, at: Point, z_m: float = 0, *, static: bool = True
) -> Element:
    """Add a model of one link, and return the link."""
    model = SubElement(world, "model", name=name)
    add(model, {"static": str(static).lower(), "pose": (at.x_m, at.y_m, z_m, 0, 0, 0)})
    return SubElement(model, "link", name="body")


def add_shape(
    link: Element,
    geometry: Tree,
    colour: str,
    pose: tuple[float, ...] = (0,) * 6,
    *,
    solid: bool = False,
) -> Element:
    if solid:
        add(SubElement(link, "collision", name="collision"), {"geometry": geometry})
    visual = SubElement(link, "visual", name=f"visual_{len(link)}")
    add(
        visual,
        {"pose": pose, "geometry": geometry, "material": {"ambient": colour, "diffuse": colour}},
    )
    return visual


def inertial(mass_kg: float, level_kg_m2: float, upright_kg_m2: float) -> Tree:
    return {
        "mass": mass_kg,
        "inertia": {"ixx": level_kg_m2, "iyy": level_kg_m2, "izz": upright_kg_m2},
    }


def add_plugin(parent: Element, file: str, name: str, settings: Tree) -> None:
    add(
        SubElement(
            parent, "plugin", filename=f"gz-sim-{file}-system", name=f"gz::sim::systems::{name}"
        ),
        settings,
    )


def add(parent: Element, tree: Tree) -> None:
    """Add a tree of tags. A list repeats its tag, and a tuple is numbers with spaces between."""
    for tag, values in tree.items():
        for value in values if isinstance(values, list) else [values]:
            child = SubElement(parent, tag)
            if isinstance(value, Mapping):
                add(child, value)
            else:
                child.text = " ".join(map(str, value)) if isinstance(value, tuple) else str(value)
