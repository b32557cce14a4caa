"""Reading a scenario file: YAML, and so JSON too."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from uav_cluster_collect.formats.overrides import UAV_KEYS, Overrides, preset
from uav_cluster_collect.formats.positions.crs import System
from uav_cluster_collect.formats.positions.records import degrees
from uav_cluster_collect.formats.yaml_tree import Node
from uav_cluster_collect.model.ground.place import LatLon, Point
from uav_cluster_collect.model.ground.zones import Outline, Zones, zones_within_limit
from uav_cluster_collect.model.options import ENERGY_KEYS
from uav_cluster_collect.model.pose_source import Offset, PoseSource
from uav_cluster_collect.model.radio import RADIO_MODELS, Radio
from uav_cluster_collect.model.scenario import Head, Scenario
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.model.wind import Wind

VERSION = 1

_PLACE = ("x", "y", "lat", "lon")
_OPTIONAL = (
    *("version", "uav", "radio", "members_per_head", "origin", "crs", "wind", "uav_pose"),
    *("terrain", "rally_points", "head_defaults"),
)
_HEAD_NUMBERS = "data_bits", "accuracy", "elevation_m", "collect_radius_m", *ENERGY_KEYS
_HEAD_KEYS = "required", "pose", *_HEAD_NUMBERS  # Besides a head's id and position.
_ZONES = ("keep_out", "keep_in", "keep_out_margin_m", "geofence")


def is_scenario(root: Node) -> bool:
    """Tell a scenario from a mapping of ids to positions.

    The keys fusion_center and uav prove nothing alone, since either could be the id of a position.
    """
    keys = set(root.value) if isinstance(root.value, dict) else set()
    uav = root.get("uav")
    has_uav_keys = uav and isinstance(uav.value, dict) and set(uav.value) & {*UAV_KEYS, "preset"}
    return bool(keys & {"heads", "version", "radio"} or has_uav_keys)


def parse_scenario(root: Node, overrides: Overrides) -> Scenario:
    root = replace(root, name="the scenario")
    if overrides.center is not None or overrides.coords:
        option = "--coords" if overrides.coords else "--center"
        raise root.fault(f"{option} is for tables; a scenario names its own fusion_center and axes")
    # Check the version first, or a newer file's keys would be reported as misspelt.
    if (version := root.get("version")) and version.whole_number() != VERSION:
        raise version.fault(f"version {version.text()} is unknown; this release reads {VERSION}")
    fields = root.fields(["fusion_center", "heads"], [*_OPTIONAL, *_ZONES])
    members, center = fields.get("members_per_head"), fields["fusion_center"]
    center.fields([], [*_PLACE, "elevation_m"])
    elevation = center.get("elevation_m")
    defaults = fields["head_defaults"].fields([], _HEAD_KEYS) if "head_defaults" in fields else {}
    with root.located():
        frame = _frame(root, overrides)
        return Scenario(
            fusion_center=frame.point(center),
            heads=tuple(_head(node, frame, defaults) for node in fields["heads"].items("the head")),
            uav=_uav(fields.get("uav", replace(root, name="uav", value={})), overrides),
            radio=_radio(fields["radio"]) if "radio" in fields else Radio(),
            members_per_head=members.whole_number() if members else Scenario.members_per_head,
            origin=frame.origin,
            wind=_wind(fields["wind"], overrides) if "wind" in fields else Wind(),
            zones=_zones(root, frame),
            uav_pose=_pose_source(root.get("uav_pose")),
            center_elevation_m=elevation.number() if elevation else None,
            rally_points=_rally_points(root.get("rally_points")),
        )


@dataclass(frozen=True)
class _Frame:
    """Turns the positions in the file into metres on the map."""

    origin: LatLon | None
    unproject: Callable[[float, float], LatLon] | None  # Set if x and y are in a crs.

    def place(self, node: Node) -> Point | LatLon:
        given = set(node.mapping()) & set(_PLACE)
        with node.located():
            if given & {"lat", "lon"}:
                if given & {"x", "y"}:
                    raise node.fault(f"{node.name} has both x or y, and lat or lon")
                return LatLon(degrees(node.need("lat"), "lat"), degrees(node.need("lon"), "lon"))
            at = node.need("x").number(), node.need("y").number()
            return self.unproject(*at) if self.unproject else Point(*at)

    def point(self, node: Node) -> Point:
        if isinstance(at := self.place(node), Point):
            return at
        if not self.origin:
            raise node.fault("lat and lon need an origin, since the fusion center is in metres")
        return self.origin.to_map(at)


def _frame(root: Node, overrides: Overrides) -> _Frame:
    named, given = root.get("crs"), root.get("origin")
    crs = overrides.crs or (named.text() if named else None)
    frame = _Frame(overrides.origin, System(crs).checked_place if crs else None)
    if given and not frame.origin:
        return replace(frame, origin=_on_earth(given))
    center = frame.place(root.need("fusion_center"))
    return replace(frame, origin=frame.origin or (center if isinstance(center, LatLon) else None))


def _head(node: Node, frame: _Frame, defaults: dict[str, Node]) -> Head:
    fields = defaults | node.fields(["id"], [*_PLACE, *_HEAD_KEYS])
    numbers: dict[str, Any] = {key: fields[key].number() for key in _HEAD_NUMBERS if key in fields}
    with replace(node, value=fields).located():
        return Head(
            id=fields["id"].text(),
            position=frame.point(node) if set(fields) & set(_PLACE) else None,
            required="required" in fields and fields["required"].flag(),
            pose=_pose_source(fields.get("pose")),
            **numbers,
        )


def _rally_points(node: Node | None) -> tuple[LatLon, ...]:
    return tuple(map(_on_earth, node.items("a rally point"))) if node else ()


def _on_earth(node: Node) -> LatLon:
    fields = node.fields(["lat", "lon"], ["alt"])
    with node.located():
        alt_m = fields["alt"].number() if "alt" in fields else 0.0
        return LatLon(degrees(fields["lat"], "lat"), degrees(fields["lon"], "lon"), alt_m)


def _pose_source(node: Node | None) -> PoseSource:
    if not node:
        return PoseSource()
    fields, offset = node.fields([], ["topic", "type", "offset", "accept_unset_status"]), None
    if given := fields.get("offset"):
        parts, keys = given.fields(["x", "y"], ["z", "yaw_deg"]), ("x", "y", "z", "yaw_deg")
        with given.located():
            offset = Offset(*(parts[key].number() if key in parts else 0.0 for key in keys))
    kind = fields["type"].text().rpartition("/")[2] if "type" in fields else PoseSource.type
    accepts = "accept_unset_status" in fields and fields["accept_unset_status"].flag()
    with node.located():
        topic = fields["topic"].text() if "topic" in fields else ""
        return PoseSource(topic, kind, offset, accepts)


def _uav(node: Node, overrides: Overrides) -> Uav:
    fields = dict(node.fields([], [*UAV_KEYS, "preset"]))
    with node.located():
        values = preset(fields.pop("preset").text() if "preset" in fields else None)
        given = {k: v.whole_number() if k == "flights" else v.number() for k, v in fields.items()}
        uav = overrides.make_uav(values | given)
    if not uav:
        raise node.fault("the UAV has no range; add uav: {range_m: ...}, or give --range-m")
    return uav


def _radio(node: Node) -> Radio:
    named = node.get("model")
    with node.located():
        model = Radio(model=named.text() if named else Radio.model).model
        for other, keys in RADIO_MODELS.items():
            for key in keys:
                if other != model and (foreign := node.get(key)):
                    raise foreign.fault(f"{key} belongs to the radio model {other}, not {model}")
        numbers = ["max_range_m", "receive_j_per_bit", *RADIO_MODELS[model]]
        fields = node.fields([], ["model", "delivery", *numbers])
        return Radio(
            model=model,
            delivery=_delivery(fields["delivery"]) if "delivery" in fields else (),
            **{key: value.number() for key, value in fields.items() if key in numbers},
        )


def _delivery(node: Node) -> tuple[tuple[float, float], ...]:
    curve = []
    for pair in node.items("an entry of delivery"):
        if not isinstance(pair.value, list) or len(pair.value) != 2:
            raise pair.fault("delivery is a list of [metres, share], such as [[50, 1], [250, 0.6]]")
        distance, share = pair.items("a number in delivery")
        curve.append((distance.number(), share.number()))
    return tuple(curve)


def _wind(node: Node, overrides: Overrides) -> Wind:
    # A margin may stand alone, for a calm forecast.
    only_margin = set(node.mapping()) == {"margin_mps"}
    fields = node.fields([] if only_margin else ["speed_mps", "from_deg"], ["margin_mps"])
    values = {key: value.number() for key, value in fields.items()}
    with node.located():
        return Wind(**values | overrides.wind)


def _zones(root: Node, frame: _Frame) -> Zones:
    def outline(zone: Node) -> Outline:
        corners = zone.items("a corner")
        for corner in corners:
            corner.fields([], _PLACE)
        return tuple(map(frame.point, corners))

    keep_out, keep_in = (
        tuple(map(outline, root.need(key).items("a zone") if root.get(key) else ()))
        for key in ("keep_out", "keep_in")
    )
    margin = root.get("keep_out_margin_m")
    margin_m = margin.number() if margin else Zones.margin_m
    return zones_within_limit(keep_out, keep_in, margin_m, frame.point(root.need("fusion_center")))
