"""The places that an autopilot's mission flies to."""

from collections.abc import Iterable

from uav_cluster_collect.formats.mavlink import Item
from uav_cluster_collect.formats.positions.sites import Site, Survey
from uav_cluster_collect.model.scenario import FUSION_CENTER

_PLACES = (16, 17, 18, 19, 31, 82)  # Waypoints, loiters and spline waypoints.
_GLOBAL_FRAMES = (0, 3, 5, 6, 10, 11)


def items_survey(home: tuple[int, float, float], items: Iterable[tuple[int, int, Item]]) -> Survey:
    """Home is a line, a latitude and a longitude. Each item comes with its line and number."""
    line, lat_deg, lon_deg = home
    sites = [Site(line, FUSION_CENTER, lon_deg, lat_deg)] if lat_deg or lon_deg else []
    for line, number, item in items:
        placed = item.frame in _GLOBAL_FRAMES and (item.lat_deg or item.lon_deg)
        if item.command in _PLACES and placed:
            sites.append(Site(line, f"wp{number}", item.lon_deg, item.lat_deg))
    return Survey(sites, in_degrees=True)
