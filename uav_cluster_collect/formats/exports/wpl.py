"""A mission as the "QGC WPL 110" file of Mission Planner and MAVProxy."""

from uav_cluster_collect.formats.mavlink import ABOVE_SEA, WAYPOINT, WPL_HEADER, Item
from uav_cluster_collect.model.ground.place import LatLon


def format_wpl(home: LatLon, items: list[Item], unset: float) -> str:
    """`unset` stands for a parameter that is left to the autopilot."""
    first = Item(WAYPOINT, ABOVE_SEA, (0, 0, 0, 0), home.lat_deg, home.lon_deg, home.alt_m)
    lines = [WPL_HEADER]
    for index, item in enumerate([first, *items]):
        values = (*(unset if value is None else value for value in item.params), *item[3:])
        cells = (index, int(not index), item.frame, item.command, *(f"{v:.8f}" for v in values), 1)
        lines.append("\t".join(map(str, cells)))
    return "\n".join(lines) + "\n"
