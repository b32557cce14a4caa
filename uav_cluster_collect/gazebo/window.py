"""Gazebo's window: the light, a camera that frames the field, and the few tools that help."""

import math
from xml.etree.ElementTree import Element, SubElement

from uav_cluster_collect.gazebo.sdf import Tree, add
from uav_cluster_collect.report.framing import PITCH_RAD, Framing

VIEW = "3D View"
FIELD_OF_VIEW_DEG = 60
_UNSEEN = "GzSceneManager", "InteractiveViewControl", "CameraTracking", "MarkerManager"
_PICKING = "SelectEntities", "EntityContextMenuPlugin"


def add_window(world: Element, view: Framing, altitude_m: float) -> None:
    add(world, {"scene": {"ambient": "0.6 0.6 0.6 1", "grid": "false", "shadows": "false"}})
    sun = SubElement(world, "light", name="sun", type="directional")
    add(sun, {"diffuse": "0.8 0.8 0.8 1", "specular": "0 0 0 1", "direction": "-0.3 0.4 -0.9"})

    gui, away_m = SubElement(world, "gui"), view.camera_m(altitude_m)
    south_m, up_m = away_m * math.cos(PITCH_RAD), away_m * math.sin(PITCH_RAD) + altitude_m / 2
    camera = {
        "engine": "ogre2",
        "scene": "scene",
        "background_color": "0.7 0.8 0.9",
        "camera_pose": (
            view.center.x_m,
            view.center.y_m - south_m,
            up_m,
            0,
            PITCH_RAD,
            math.pi / 2,
        ),
        "camera_clip": {"near": 0.25, "far": 40 * away_m},
        "horizontal_fov": FIELD_OF_VIEW_DEG,
    }
    _add_panel(gui, "MinimalScene", camera, name=VIEW)
    for plugin in (*_UNSEEN, *_PICKING):
        _add_panel(gui, plugin, {}, size=(5, 5))
    _add_panel(gui, "TransformControl", {}, size=(250, 50), corner=("left", "top"))
    buttons = {"play_pause": "true", "step": "false", "start_paused": "false", "use_event": "true"}
    _add_panel(gui, "WorldControl", buttons, size=(72, 72), corner=("left", "bottom"))
    figures = {"sim_time": "true", "real_time_factor": "true"}
    _add_panel(gui, "WorldStats", figures, size=(290, 110), corner=("right", "bottom"))


def _add_panel(
    gui: Element,
    plugin: str,
    settings: Tree,
    *,
    name: str = "",
    size: tuple[int, int] | None = None,
    corner: tuple[str, ...] = (),
) -> None:
    """Add one of the window's plugins. A panel with no size fills the window."""
    panel = SubElement(gui, "plugin", filename=plugin, name=name or plugin)
    frame = SubElement(panel, "gz-gui")
    SubElement(frame, "title").text = name or plugin
    properties = [("bool", "showTitleBar", "false")]
    properties.append(("string", "state", "floating" if size else "docked"))
    if size:
        properties += [("double", "width", str(size[0])), ("double", "height", str(size[1]))]
        properties += [("double", "z", "1"), ("bool", "resizable", "false")]
    for kind, key, value in properties:
        SubElement(frame, "property", type=kind, key=key).text = value
    if corner:
        anchors = SubElement(frame, "anchors", target=VIEW)
        for side in corner:
            SubElement(anchors, "line", own=side, target=side)
    add(panel, settings)
