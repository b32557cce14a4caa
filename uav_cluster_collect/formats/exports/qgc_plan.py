"""A mission as QGroundControl's .plan file."""

import json
from typing import Any

from uav_cluster_collect.formats.mavlink import ABOVE_HOME, Item
from uav_cluster_collect.model.ground.place import LatLon
from uav_cluster_collect.model.ground.zones import Outline, as_circle
from uav_cluster_collect.model.scenario import Scenario

FIRMWARE = {"px4": 12, "ardupilot": 3}  # MAVLink's MAV_AUTOPILOT.
QUADROTOR = 2  # MAVLink's MAV_TYPE.


def format_qgc_plan(scenario: Scenario, origin: LatLon, items: list[Item], autopilot: str) -> str:
    home, zones = origin.from_map(scenario.fusion_center), scenario.zones
    shapes = [
        {"inclusion": inclusion, **_shape(outline, origin, inclusion=inclusion), "version": 1}
        for inclusion, outlines in ((False, zones.keep_out), (True, zones.keep_in))
        for outline in outlines
    ]
    circles, polygons = ([s for s in shapes if kind in s] for kind in ("circle", "polygon"))
    rally = [[at.lat_deg, at.lon_deg, at.alt_m] for at in scenario.rally_points]
    plan = {
        "fileType": "Plan",
        "geoFence": {"circles": circles, "polygons": polygons, "version": 2},
        "groundStation": "uav_cluster_collect",
        "mission": {
            "cruiseSpeed": scenario.uav.speed_mps,
            "firmwareType": FIRMWARE[autopilot],
            "globalPlanAltitudeMode": 1,
            "hoverSpeed": scenario.uav.speed_mps,
            "items": [_item(item, number) for number, item in enumerate(items, start=1)],
            "plannedHomePosition": [home.lat_deg, home.lon_deg, home.alt_m],
            "vehicleType": QUADROTOR,
            "version": 2,
        },
        "rallyPoints": {"points": rally, "version": 2},
        "version": 1,
    }
    return json.dumps(plan, indent=4, allow_nan=False) + "\n"


def _shape(outline: Outline, origin: LatLon, *, inclusion: bool) -> dict[str, Any]:
    if not (circle := as_circle(outline, keep_in=inclusion)):
        return {"polygon": [[at.lat_deg, at.lon_deg] for at in map(origin.from_map, outline)]}
    center, radius_m = circle
    at = origin.from_map(center)
    return {"circle": {"center": [at.lat_deg, at.lon_deg], "radius": round(radius_m, 3)}}


def _item(item: Item, number: int) -> dict[str, Any]:
    altitude = {"AMSLAltAboveTerrain": None, "Altitude": item.alt_m, "AltitudeMode": 1}
    return (altitude if item.frame == ABOVE_HOME else {}) | {
        "autoContinue": True,
        "command": item.command,
        "doJumpId": number,
        "frame": item.frame,
        "params": [*item.params, item.lat_deg, item.lon_deg, item.alt_m],
        "type": "SimpleItem",
    }
