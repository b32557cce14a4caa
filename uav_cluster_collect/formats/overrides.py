"""Settings from the command line or the API, which replace or complete what a file says."""

from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from uav_cluster_collect.model.errors import FieldError
from uav_cluster_collect.model.ground.place import LatLon
from uav_cluster_collect.model.options import ENERGY_KEYS
from uav_cluster_collect.model.uav import PRESETS, Uav

UAV_KEYS = tuple(part.name for part in fields(Uav))
COLUMN_ROLES = (
    "id",
    "x",
    "y",
    "lat",
    "lon",
    "wkt",
    "elevation",
    "data_bits",
    "required",
    "accuracy",
    "collect_radius_m",
    *ENERGY_KEYS,
)
ZONE_ROLES = ("keep_out", "keep_in", "ignore")


@dataclass(frozen=True)
class Overrides:
    center: str | None = None  # The id of a table's row that is the fusion center.
    coords: str | None = None  # xy, yx, latlon or lonlat: what a position's two numbers are.
    columns: dict[str, str] = field(default_factory=dict)  # Each role's title, number or "none".
    decimal: str | None = None  # A table's decimal mark.
    layer: str | None = None  # The layer with the points, in a GeoPackage or zipped shapefiles.
    crs: str | None = None  # The coordinate system that x and y are in.
    origin: LatLon | None = None
    fences: tuple[Path, ...] = ()  # Files of zones.
    zone_roles: dict[str, str] = field(default_factory=dict)  # By name, or by "" for the rest.
    terrain: Path | None = None  # A raster of the ground's heights.
    preset: str | None = None
    uav: dict[str, float] = field(default_factory=dict)  # By the keys of a scenario file.
    wind: dict[str, float] = field(default_factory=dict)
    heads: dict[str, float] = field(default_factory=dict)  # For every head.
    radio_model: str | None = None
    max_range_m: float | None = None
    usual_range_m: float | None = None  # For when nothing else gives the UAV a range or a battery.

    def make_uav(self, values: dict[str, Any]) -> Uav | None:
        """Return the UAV of a file's `values`, overridden. None if it has no range or battery."""
        given = dict(self.uav)
        range_m = given.pop("range_m", None)
        if range_m is not None and "battery_wh" in given:
            raise FieldError((), "give --range-m or --battery-wh, not both")
        given = preset(self.preset) | given
        if "battery_wh" in given:
            values = {key: value for key, value in values.items() if key != "range_m"}
        values = values | given
        if "range_m" not in values and "battery_wh" not in values:
            range_m = self.usual_range_m if range_m is None else range_m
            if range_m is None:
                return None
            # A stand-in that makes the UAV valid. `with_reach` sets the real size below.
            values["battery_wh" if "cruise_power_w" in values else "range_m"] = 0.0
        uav = Uav(**values)
        return uav if range_m is None else uav.with_reach(range_m)

    def with_range(self, range_m: float | None) -> "Overrides":
        return self if range_m is None else replace(self, uav=self.uav | {"range_m": range_m})


def preset(name: str | None) -> dict[str, float]:
    """Return the `uav` keys of the named aircraft, or no keys if there is no name."""
    if name is not None and name not in PRESETS:
        raise FieldError(
            ("preset",), f"the preset must be one of {', '.join(PRESETS)}; not {name!r}"
        )
    return PRESETS[name] if name else {}
