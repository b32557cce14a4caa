"""A mission as the "QGC WPL 110" file of Mission Planner and MAVProxy."""

from uav_cluster_collect.formats.mavlink import ABOVE_SEA, WAYPOINT, WPL_HEADER, Item
from uav_cluster_collect.model.ground.place import LatLon


def format_wpl(home: LatLon, items: list[Item], unset: float) -> str:
    """`unset` stands for a parameter that is left to the autopilot."""
    first = Item(WAYPOINT, ABOVE_SEA, (0, 0, 0, 0), home.lat_deg, home.lon_deg, home.alt_m)
    lines = [WPL_HEADER]
    for index, item in enumerate([first, *items]):
        params = (unset if value is None else value for value in item.params)
        values = (f"{value:.8f}" for value in (*params, item.lat_deg, item.lon_deg, item.alt_m))
        is_current, auto_continue = int(index == 0), 1
        cells = (index, is_current, item.frame, item.command, *values, auto_continue)
        lines.append("\t".join(map(str, cells)))
    return "\n".join(lines) + "\n"
