"""The options that say what FILE does not, or say it otherwise."""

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

_UAV = {
    "range_m": ("R", "how far it flies on a full battery"),
    "battery_wh": ("WH", "in place of a range; needs the cruise power"),
    "reserve": ("SHARE", "of the battery, to land with (default: 0.2)"),
    "cruise_power_w": ("W", "in level flight"),
    "hover_power_w": ("W", "(default: the cruise power)"),
    "hover_s": ("S", "the wait above each head (default: 0)"),
    "speed_mps": ("V", "through the air (default: 5)"),
    "accel_mps2": ("A", "at each stop and corner (default: 1.5, with a battery)"),
    "altitude_m": ("H", "above the ground (default: 20)"),
}
_SAME_ROLE = {"name": "id", "latitude": "lat", "longitude": "lon", "easting": "x", "northing": "y"}
_SAME_ROLE |= dict.fromkeys(("z", "alt", "ele", "elevation_m"), "elevation")
_DECIMAL_MARKS = {"point": ".", "comma": ","}


def amount(text: str) -> float:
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
    name, _, role = text.rpartition("=")
    if (role := role.strip().lower().replace("-", "_")) not in ZONE_ROLES:
        raise argparse.ArgumentTypeError(
            f"must be keep-out, keep-in or ignore, alone or after NAME=; not {text!r}"
        )
    return name.strip(), role


def add_field_arguments(parser: argparse.ArgumentParser, default_file: str = "") -> None:
    what = "a scenario, a file of positions, or the name of a bundled scenario"
    if default_file:
        what += f" (default: {default_file})"
    nargs = "?" if default_file else None
    parser.add_argument("file", metavar="FILE", nargs=nargs, default=default_file, help=what)
    add_field_options(parser)


def add_field_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the UAV").add_argument
    add("--preset", choices=PRESETS, help="an aircraft's battery, powers and speed")
    for key, (letter, about) in _UAV.items():
        add(f"--{key.replace('_', '-')}", type=amount, metavar=letter, help=about)
    about = "the most in a round, each on a full battery (default: 1)"
    add("--flights", type=int, metavar="N", help=about)

    add = parser.add_argument_group("the field").add_argument
    add("--center", metavar="ID", help="the row that is the fusion center (default: the first)")
    about = "what a position's two numbers are; yx has north first"
    add("--coords", choices=("xy", "yx", "latlon", "lonlat"), help=about)
    about = f"by title, by number from 1, or none; the roles are {', '.join(COLUMN_ROLES)}"
    add("--columns", type=columns, metavar="ROLE=NAME,...", help=about)
    add("--decimal", choices=_DECIMAL_MARKS, help="a table's decimal mark, if it is unclear")
    add("--layer", metavar="NAME", help="the GeoPackage's layer that has the positions")
    add("--crs", metavar="EPSG:N", help="the projection that x and y are in")
    add("--origin", type=pair, metavar="LAT,LON", help="where x = y = 0 lies")
    about = "zones, from KML, GeoJSON, a shapefile, .plan, .waypoints or .poly; may be repeated"
    add("--geofence", type=Path, action="append", metavar="FILE", help=about)
    about = "keep-out, keep-in or ignore, for the polygon or file NAME, or for all; may be repeated"
    add("--zone-role", type=zone_role, action="append", metavar="[NAME=]ROLE", help=about)
    about = "the ground's heights, as a GeoTIFF, an ESRI grid or an SRTM tile"
    add("--terrain", type=Path, metavar="FILE", help=about)
    add("--wind", type=pair, metavar="MPS,FROM", help="its speed, and the degrees that it is from")
    about = "how wrong the wind may be (default: 2, with a battery)"
    add("--wind-margin-mps", type=amount, metavar="M", help=about)
    add("--radio", choices=("paper", "first_order"), help="the heads' radio (default: paper)")
    add("--max-range-m", type=amount, metavar="D", help="the longest hop")
    about = "each head can hand over to a stop this near"
    add("--collect-radius-m", type=amount, metavar="R", help=about)
    add("--head-battery-j", type=amount, metavar="J", help="what each head's battery holds")


def load(
    arguments: argparse.Namespace, usual_range_m: float | None = None, *, live: bool = False
) -> Scenario:
    """Load FILE. Every head must have a position, unless `live` poses will give them."""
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
