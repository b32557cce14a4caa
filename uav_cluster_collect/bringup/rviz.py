"""RViz's configuration, with its view fitted to a field."""

import math

import yaml

from uav_cluster_collect.formats.bundled import share_folder
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.report.framing import PITCH_RAD, framing


def format_rviz(scenario: Scenario) -> str:
    config = yaml.safe_load((share_folder() / "config" / "mission.rviz").read_bytes())
    manager, view = config["Visualization Manager"], framing(scenario)
    altitude_m = scenario.uav.altitude_m
    middle = {"X": view.center.x_m, "Y": view.center.y_m, "Z": 0.0}
    manager["Views"]["Current"] |= {
        "Distance": view.camera_m(altitude_m),
        "Pitch": PITCH_RAD,
        "Focal Point": middle | {"Z": altitude_m / 2},
    }
    cell_m = 10.0 ** math.floor(math.log10(view.radius_m / 2))
    grid = next(display for display in manager["Displays"] if display["Name"] == "Grid")
    cells = 2 * math.ceil(view.radius_m / cell_m)
    grid |= {"Cell Size": cell_m, "Plane Cell Count": cells, "Offset": middle}
    return yaml.safe_dump(config, sort_keys=False)
