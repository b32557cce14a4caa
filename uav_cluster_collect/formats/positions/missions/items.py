"""The places that an autopilot's mission flies to, and its fences and rally points."""

from collections.abc import Iterator
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.mavlink import ABOVE_SEA, Item
from uav_cluster_collect.formats.positions.sites import Area, Site, Survey
from uav_cluster_collect.model.errors import FieldError
from uav_cluster_collect.model.ground.place import LatLon
from uav_cluster_collect.model.scenario import ELEVATIONS_M, FUSION_CENTER

Listed = tuple[int, int, Item]  # An item with its line and its number.

# The numbers are MAVLink's MAV_CMD and MAV_FRAME.
_PLACES = (16, 17, 18, 19, 31, 82)  # Waypoints, loiters and spline waypoints.
_GLOBAL_FRAMES = (0, 3, 5, 6, 10, 11)  # Those in latitude and longitude.
_CORNERS = {5001: "keep_in", 5002: "keep_out"}
_CIRCLES = {5003: "keep_in", 5004: "keep_out"}
_RETURN_POINT, _RALLY_POINT = 5000, 5100
FENCE_AND_RALLY_COMMANDS = (_RETURN_POINT, *_CORNERS, *_CIRCLES, _RALLY_POINT)


def items_survey(path: Path, home: tuple[int, Item] | None, items: list[Listed]) -> Survey:
    """`home` is the home item with its line, and becomes the fusion center."""
    sites, home_alt_m, rally_points = [], None, []
    if home and (home[1].lat_deg or home[1].lon_deg):
        line, item = home
        sites.append(Site(line, FUSION_CENTER, item.lon_deg, item.lat_deg))
        if item.frame == ABOVE_SEA and ELEVATIONS_M[0] <= item.alt_m <= ELEVATIONS_M[1]:
            home_alt_m = item.alt_m
    for line, number, item in items:
        placed = item.frame in _GLOBAL_FRAMES and (item.lat_deg or item.lon_deg)
        if item.command in _PLACES and placed:
            sites.append(Site(line, f"wp{number}", item.lon_deg, item.lat_deg))
        elif item.command == _RALLY_POINT and placed:
            alt_m = item.alt_m - ((home_alt_m or 0) if item.frame == ABOVE_SEA else 0)
            try:
                rally_points.append(LatLon(item.lat_deg, item.lon_deg, alt_m))
            except FieldError as error:
                raise fault(path, line, str(error)) from None
    return Survey(
        sites,
        in_degrees=True,
        areas=list(_fences(path, items)),
        home_alt_m=home_alt_m,
        rally_points=tuple(rally_points),
    )


def _fences(path: Path, items: list[Listed]) -> Iterator[Area]:
    """Yield the fences. Each corner gives its polygon's number of corners, which marks its end."""
    index = 0
    while index < len(items):
        line, _, first = items[index]
        size = first.params[0] or 0
        index += 1
        if role := _CIRCLES.get(first.command):
            yield Area(line, "", [[[(first.lon_deg, first.lat_deg)]]], role, radius_m=size)
        elif role := _CORNERS.get(first.command):
            count = int(size) if 3 <= size <= len(items) else 1
            corners = [item for *_, item in items[index - 1 : index - 1 + count]]
            alike = [c for c in corners if (c.command, c.params[0]) == (first.command, size)]
            if count < 3 or len(alike) != size:
                cause = f"this polygon is said to have {size:g} corners, which do not follow"
                raise fault(path, line, f"{cause}; it needs at least three")
            yield Area(line, "", [[[(c.lon_deg, c.lat_deg) for c in corners]]], role)
            index += count - 1
