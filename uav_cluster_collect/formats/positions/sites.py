"""What every reader of positions returns: a `Survey` of sites and areas, in the file's numbers."""

from dataclasses import dataclass, field
from typing import Literal

from uav_cluster_collect.model.ground.place import LatLon

Ring = list[tuple[float, float]]  # Each corner is east, then north.


@dataclass(frozen=True)
class Site:
    """One point of a file, which becomes a head or the fusion center."""

    line: int | None
    id: str
    east: float
    north: float
    data_bits: float | None = None
    required: bool = False
    accuracy: float | None = None
    numbers: tuple[tuple[str, float], ...] = ()  # More keys of a head, such as battery_j.
    elevation: float | None = None  # Of the ground.
    # Metres in a unit of east, north and elevation, where the file names one.
    units_m: tuple[float | None, float | None] = (None, None)
    elevation_unit_m: float | None = None
    radius_m: float | None = None  # In a file of zones, it makes the point a circle.


@dataclass(frozen=True)
class Area:
    """A shape that may be a zone."""

    line: int | None
    name: str
    parts: list[list[Ring]]  # Each is an outline, and then its holes.
    role: str | None = None  # keep_out or keep_in, where the file states it.
    labels: tuple[str, ...] = ()  # Other words about it, the nearest first: attributes, folders.
    radius_m: float | None = None  # If given, the area is a circle around its one corner.
    is_line: bool = False
    crs: str | None = None  # Its coordinate system, if that differs from the survey's.


@dataclass(frozen=True)
class Survey:
    """All the places in one file, and what the file says of their coordinates."""

    sites: list[Site]
    in_degrees: bool = False  # Then east is the longitude, and north the latitude.
    crs: str | None = None
    areas: list[Area] = field(default_factory=list)
    # How the file tells east from north: beyond doubt, as x and y, or not at all.
    axes: Literal["named", "xy", "unnamed"] = "named"
    ids_are_labels: bool = False  # As on a map, where two places may well have one name.
    center: str | None = None  # The id of the fusion center, if the file marks one.
    home_alt_m: float | None = None
    rally_points: tuple[LatLon, ...] = ()
