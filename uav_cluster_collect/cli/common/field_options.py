"""The options that describe the UAV and the field, and loading FILE with them applied."""

from __future__ import annotations

import argparse
import math
import re
from pathlib import Path
from typing import TYPE_CHECKING

from uav_cluster_collect.formats.overrides import COLUMN_ROLES, ZONE_ROLES, Overrides
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.ground.place import LatLon
from uav_cluster_collect.model.uav import PRESETS

if TYPE_CHECKING:
    from uav_cluster_collect.model.scenario import Scenario

# The keys of a scenario's `uav` that are options too, each with its metavar and its help.
_UAV = {
    "range_m": ("R", "how far the UAV flies on a full battery, in metres"),
    "battery_wh": (
        "WH",
        "the battery's capacity in watt-hours, in place of a range; it needs a cruise power",
    ),
    "reserve": (
        "SHARE",
        "the share of the battery to land with (default: 0.2, or 0 with only a range)",
    ),
    "cruise_power_w": ("W", "the power drawn in level flight, in watts"),
    "hover_power_w": ("W", "the power drawn in a hover, in watts (default: the cruise power)"),
    "hover_s": ("S", "the seconds that the UAV waits at each head that it visits (default: 0)"),
    "speed_mps": ("V", "the cruise speed through the air, in m/s (default: 5)"),
    "accel_mps2": (
        "A",
        "how hard the UAV brakes and speeds up at each stop and corner, in m/s^2; it needs a "
        "battery (default: 1.5)",
    ),
    "altitude_m": ("H", "the height of the flight above the ground, in metres (default: 20)"),
}
# Other names that --columns accepts for a role.
_SAME_ROLE = {"name": "id", "latitude": "lat", "longitude": "lon", "easting": "x", "northing": "y"}
_SAME_ROLE |= dict.fromkeys(("z", "alt", "ele", "elevation_m"), "elevation")
_DECIMAL_MARKS = {"point": ".", "comma": ","}


def amount(text: str) -> float:
    """Parse an option's value as a finite number that is at least 0."""
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a number, at least 0; not {text!r}")


def pair(text: str) -> tuple[float, float]:
    try:
        first, second = map(float, text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"must be two numbers with a comma; not {text!r}"
        ) from None
    return first, second


def columns(text: str) -> dict[str, str]:
    """Parse --columns into the column's title or number for each role."""
    named: dict[str, str] = {}
    for part in re.split(r",(?=\s*\w+\s*=)", text):  # A title may hold a comma.
        role, _, name = (word.strip() for word in part.partition("="))
        role = _SAME_ROLE.get(role.lower(), role.lower())
        if role not in COLUMN_ROLES or not name or role in named:
            raise argparse.ArgumentTypeError(
                f"must be ROLE=NAME,... with each of {', '.join(COLUMN_ROLES)} at most once; "
                f"not {part!r}"
            )
        named[role] = name
    given = {role for role, name in named.items() if name.lower() != "none"}
    if given & {"x", "y"} and given & {"lat", "lon"}:
        raise argparse.ArgumentTypeError("name x and y, or lat and lon; not both")
    return named


def zone_role(text: str) -> tuple[str, str]:
    """Parse --zone-role into a name and a role. The name is empty if none is given."""
    name, _, role = text.rpartition("=")
    if (role := role.strip().lower().replace("-", "_")) not in ZONE_ROLES:
        raise argparse.ArgumentTypeError(
            f"must be keep-out, keep-in or ignore, alone or after NAME=; not {text!r}"
        )
    return name.strip(), role


def add_field_arguments(parser: argparse.ArgumentParser, default_file: str = "") -> None:
    """Add FILE and the options. With a `default_file`, FILE may be left out."""
    what = (
        "a scenario (.yaml), a file of positions (such as .csv, .xlsx, .kml or .geojson), or the "
        "name of a bundled scenario (such as paper_10 or orchard)"
    )
    if default_file:
        what += f" (default: {default_file})"
    nargs = "?" if default_file else None
    parser.add_argument("file", metavar="FILE", nargs=nargs, default=default_file, help=what)
    add_field_options(parser)


def add_field_options(parser: argparse.ArgumentParser) -> None:
    _add_uav_options(parser)
    _add_field_and_head_options(parser)
    _add_reading_options(parser)


def _add_uav_options(parser: argparse.ArgumentParser) -> None:
    about = "These replace what the scenario says."
    add = parser.add_argument_group("the UAV", about).add_argument
    add("--preset", choices=PRESETS, help="take the battery, powers and speed of a known aircraft")
    for key, (metavar, about) in _UAV.items():
        add(f"--{key.replace('_', '-')}", type=amount, metavar=metavar, help=about)
    about = "allow up to N flights in a round, each on a full battery (default: 1)"
    add("--flights", type=int, metavar="N", help=about)


def _add_field_and_head_options(parser: argparse.ArgumentParser) -> None:
    about = (
        "A head is a ground robot that holds data. The UAV visits it, or else it forwards its data "
        "by radio."
    )
    add = parser.add_argument_group("the field and its heads", about).add_argument
    about = (
        "a file of zones to keep out of or to stay in: KML, GeoJSON, a shapefile, .plan, "
        ".waypoints or .poly; may be repeated"
    )
    add("--geofence", type=Path, action="append", metavar="FILE", help=about)
    about = (
        "treat the shape or the file NAME as keep-out, keep-in or ignore; with no NAME, every "
        "shape whose file gives it no role; may be repeated"
    )
    add("--zone-role", type=zone_role, action="append", metavar="[NAME=]ROLE", help=about)
    about = "the ground's heights, for the flight to follow: a GeoTIFF, ESRI grid or SRTM tile"
    add("--terrain", type=Path, metavar="FILE", help=about)
    about = (
        "the forecast wind: its speed in m/s, and the compass bearing that it comes from; "
        "--wind 4,270 is 4 m/s from the west"
    )
    add("--wind", type=pair, metavar="MPS,FROM", help=about)
    about = (
        "keep enough battery for a wind that differs from the forecast by this many m/s "
        "(default: 2, with a battery)"
    )
    add("--wind-margin-mps", type=amount, metavar="M", help=about)
    about = (
        "the model of the heads' radio energy: paper grows with the distance squared, and "
        "first_order is the usual physical one, in real joules (default: paper)"
    )
    add("--radio", choices=("paper", "first_order"), help=about)
    about = "how far a head's radio reaches in one hop, in metres"
    add("--max-range-m", type=amount, metavar="D", help=about)
    about = "let the UAV collect from each head from up to R metres away, and not only overhead"
    add("--collect-radius-m", type=amount, metavar="R", help=about)
    about = "the energy in each head's battery, in joules"
    add("--head-battery-j", type=amount, metavar="J", help=about)


def _add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading a file of positions").add_argument
    about = (
        "the id of the row that is the fusion center, where the UAV starts and lands (default: "
        "the id fusion_center, or else the first row)"
    )
    add("--center", metavar="ID", help=about)
    about = "the order and kind of a position's two numbers; xy has east first, and yx north first"
    add("--coords", choices=("xy", "yx", "latlon", "lonlat"), help=about)
    about = (
        "which column of a table holds what, as in id=Tag,x=3,y=2; NAME is a title, a number "
        f"from 1, or none; the roles are {', '.join(COLUMN_ROLES)}"
    )
    add("--columns", type=columns, metavar="ROLE=NAME,...", help=about)
    about = "the table's decimal mark, for when a number such as 1,250 can be read both ways"
    add("--decimal", choices=_DECIMAL_MARKS, help=about)
    about = "the layer with the positions, in a GeoPackage or a zip of shapefiles"
    add("--layer", metavar="NAME", help=about)
    about = "the projected coordinate system that x and y are in, such as EPSG:32611"
    add("--crs", metavar="EPSG:N", help=about)
    about = "the latitude and longitude of x = y = 0, to place a field in metres on the Earth"
    add("--origin", type=pair, metavar="LAT,LON", help=about)


def load(
    arguments: argparse.Namespace, usual_range_m: float | None = None, *, live: bool = False
) -> Scenario:
    """Load FILE with the options applied.

    `usual_range_m` is the UAV's range if neither FILE nor an option gives one. Every head must have
    a position, unless `live` says that poses will give the positions later.
    """
    from uav_cluster_collect.formats.scenario.load import load_scenario

    wind = dict(zip(("speed_mps", "from_deg"), arguments.wind or (), strict=False))
    if arguments.wind_margin_mps is not None:
        wind["margin_mps"] = arguments.wind_margin_mps
    heads = {"battery_j": arguments.head_battery_j, "collect_radius_m": arguments.collect_radius_m}
    uav = {key: getattr(arguments, key) for key in (*_UAV, "flights")}
    overrides = Overrides(
        center=arguments.center,
        coords=arguments.coords,
        columns=arguments.columns or {},
        decimal=_DECIMAL_MARKS.get(arguments.decimal),
        layer=arguments.layer,
        crs=arguments.crs,
        origin=LatLon(*arguments.origin) if arguments.origin else None,
        fences=tuple(arguments.geofence or ()),
        zone_roles=dict(arguments.zone_role or ()),
        terrain=arguments.terrain,
        preset=arguments.preset,
        uav={key: value for key, value in uav.items() if value is not None},
        wind=wind,
        heads={key: value for key, value in heads.items() if value is not None},
        radio_model=arguments.radio,
        max_range_m=arguments.max_range_m,
        usual_range_m=usual_range_m,
    )
    scenario = load_scenario(arguments.file, overrides)
    if live:
        return scenario
    try:
        scenario.positions()
    except InputError as error:
        raise InputError(f"{arguments.file}: {error}") from None
    return scenario
