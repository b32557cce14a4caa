"""A plan in the format that a file's name asks for."""

import math
from pathlib import Path

from uav_cluster_collect.formats.exports.drawing import shapes_of
from uav_cluster_collect.formats.exports.geojson import format_geojson
from uav_cluster_collect.formats.exports.kml import format_kml
from uav_cluster_collect.formats.exports.plan_csv import format_plan_csv
from uav_cluster_collect.formats.exports.qgc_plan import format_qgc_plan
from uav_cluster_collect.formats.exports.wpl import format_wpl
from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.mavlink import Item
from uav_cluster_collect.model.ground.place import LatLon
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Scenario

# The suffixes of mission files, each with the autopilot that it is written for by default.
MISSIONS = {".plan": "px4", ".waypoints": "ardupilot"}
SUFFIXES = (*MISSIONS, ".geojson", ".kml", ".csv")


def check_export(scenario: Scenario, path: Path) -> None:
    """Refuse an unknown suffix, and a map or a mission of a field that is not on the Earth."""
    if path.suffix.lower() not in SUFFIXES:
        raise fault(path, None, f"the name must end in {', '.join(SUFFIXES)}")
    if not scenario.origin and path.suffix.lower() != ".csv":
        raise fault(
            path,
            None,
            "the field is in metres, and has no place on the Earth; give --origin LAT,LON for "
            "where x = y = 0 lies, or --crs EPSG:... if it is projected",
        )


def numbered(path: Path, count: int) -> list[Path]:
    """Return field_1.plan, field_2.plan and so on, with zeros enough that they sort."""
    digits = len(str(count))
    return [path.with_stem(f"{path.stem}_{number:0{digits}}") for number in range(1, count + 1)]


def format_map_or_table(scenario: Scenario, plan: Plan, suffix: str) -> str:
    """Return a .geojson, .kml or .csv file. Call `check_export` first."""
    if suffix == ".csv":
        return format_plan_csv(scenario, plan)
    assert scenario.origin
    shapes = shapes_of(scenario, plan, scenario.origin)
    if suffix == ".geojson":
        return format_geojson(shapes)
    return format_kml(shapes, scenario.uav.altitude_m)


def format_mission(
    scenario: Scenario, origin: LatLon, items: list[Item], suffix: str, autopilot: str
) -> str:
    """Return a .plan or .waypoints file."""
    if suffix == ".plan":
        return format_qgc_plan(scenario, origin, items, autopilot)
    # PX4 would take a heading of 0 as north, and Mission Planner's files have no NaN.
    unset = math.nan if autopilot == "px4" else 0.0
    return format_wpl(origin.from_map(scenario.fusion_center), items, unset)
