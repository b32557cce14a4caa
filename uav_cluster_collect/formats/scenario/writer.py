"""Writing a scenario file."""

import json

from uav_cluster_collect.formats.numbers import format_number
from uav_cluster_collect.formats.scenario.reader import VERSION
from uav_cluster_collect.model.ground.place import LatLon, Point
from uav_cluster_collect.model.ground.terrain import Raster
from uav_cluster_collect.model.pose_source import Offset, PoseSource
from uav_cluster_collect.model.radio import RADIO_MODELS
from uav_cluster_collect.model.scenario import Head, Scenario
from uav_cluster_collect.model.uav import PRESETS
from uav_cluster_collect.model.wind import Wind

# The comment that goes above each key, in a file that is written for editing.
_NOTES = {
    "version": "A scenario for uav-collect. Try: uav-collect plan THIS_FILE",
    "fusion_center": "Where the UAV starts and lands. x and y are metres east and north.",
    "heads": """\
A head may also have data_bits and accuracy (1 by default), and required: true.
For uav-collect lifetime, give it battery_j, and idle_j and harvest_j for each round.""",
    "uav": f"""\
Either range_m, in which only level flight counts, or a battery:
uav: {{battery_wh: 90, reserve: 0.2, cruise_power_w: 180, hover_power_w: 200, hover_s: 10}}
uav: {{preset: x500, hover_s: 10}}  # or {", ".join(list(PRESETS)[1:])}""",
    "radio": """\
The paper's radio pays c_ch * d^2 joules a bit. The usual physical one is:
radio: {model: first_order, max_range_m: 250, delivery: [[50, 1], [250, 0.6]]}""",
    "members_per_head": """\
Also, if you need them and they are not above:
wind: {speed_mps: 4, from_deg: 270, margin_mps: 2}
keep_out: [[{x: 10, y: 10}, {x: 40, y: 10}, {x: 40, y: 30}]]
geofence: fence.plan  # or .kml, .geojson, .shp, .poly
terrain: hills.tif  # then altitude_m is above the ground
origin: {lat: 46.78, lon: -117.08}  # where x = y = 0 lies, to export a field in metres""",
}


def format_scenario(scenario: Scenario, *, for_editing: bool = False) -> str:
    """Return a file that reads back as the same scenario.

    With `for_editing`, the file has comments. If the field has an origin, its positions are then
    latitudes and longitudes, which are exact to 0.1 mm.
    """
    origin, zones, radio = scenario.origin, scenario.zones, scenario.radio

    def place(point: Point) -> dict[str, object]:
        if for_editing and origin:
            at = origin.from_map(point)
            return {"lat": at.lat_deg, "lon": at.lon_deg}
        return {"x": point.x_m, "y": point.y_m}

    def head(head: Head) -> str:
        usual = vars(Head(head.id, head.position))
        extras = {key: value for key, value in vars(head).items() if value != usual[key]}
        return _flow({"id": head.id, **(place(head.position) if head.position else {}), **extras})

    radio_keys = ("model", *RADIO_MODELS[radio.model], "receive_j_per_bit", "max_range_m")
    entries: dict[str, str | list[str]] = {"version": str(VERSION)}
    if origin and (not for_editing or origin.alt_m or scenario.fusion_center != Point(0, 0)):
        entries["origin"] = _on_earth(origin)
    entries["fusion_center"] = _flow(
        place(scenario.fusion_center) | {"elevation_m": scenario.center_elevation_m}
    )
    entries["heads"] = [*map(head, scenario.heads)] or "[]"
    # The default of one flight is left out, so that an earlier release can read the file.
    flights = scenario.uav.flights
    entries["uav"] = _flow(vars(scenario.uav) | {"flights": flights if flights > 1 else None})
    constants = {key: getattr(radio, key) for key in radio_keys}
    entries["radio"] = _flow(constants | {"delivery": radio.delivery or None})
    if scenario.wind != Wind():
        entries["wind"] = _flow(vars(scenario.wind))
    for key in ("keep_out", "keep_in"):
        if outlines := getattr(zones, key):
            entries[key] = [f"[{', '.join(_flow(place(at)) for at in o)}]" for o in outlines]
            entries["keep_out_margin_m"] = format_number(zones.margin_m)
    if isinstance(raster := scenario.terrain, Raster):
        entries["terrain"] = _flow(
            {"file": raster.file, "crs": raster.crs or None, "unit": raster.unit}
        )
    if scenario.rally_points:
        entries["rally_points"] = [*map(_on_earth, scenario.rally_points)]
    if scenario.uav_pose != PoseSource():
        entries["uav_pose"] = _scalar(scenario.uav_pose)
    entries["members_per_head"] = str(scenario.members_per_head)

    lines = []
    for key, value in entries.items():
        if for_editing and key in _NOTES:
            lines += ["", *(f"# {line}" for line in _NOTES[key].split("\n"))]
        if isinstance(value, list):
            lines += [f"{key}:", *(f"  - {item}" for item in value)]
        else:
            lines.append(f"{key}: {value}")
    return "\n".join(lines).lstrip() + "\n"


def _on_earth(place: LatLon) -> str:
    return _flow({"lat": place.lat_deg, "lon": place.lon_deg, "alt": place.alt_m})


def _flow(values: dict[str, object]) -> str:
    """Return a YAML mapping on one line, without the values that are None."""
    return "{" + ", ".join(f"{k}: {_scalar(v)}" for k, v in values.items() if v is not None) + "}"


def _scalar(value: object) -> str:
    if isinstance(value, PoseSource | Offset):
        # A flag that is off is left out, so that a robot of an earlier release reads the file.
        parts = {key: part for key, part in vars(value).items() if part is not False}
        return _flow({key.removesuffix("_m"): part for key, part in parts.items()})
    if isinstance(value, tuple):
        return f"[{', '.join(map(_scalar, value))}]"
    if isinstance(value, float):
        return format_number(value)
    return json.dumps(value, ensure_ascii=False).replace("\u00a0", "\\u00a0")
