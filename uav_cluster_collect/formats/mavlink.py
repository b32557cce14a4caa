"""Missions as MAVLink items, which both .plan and .waypoints files hold."""

from typing import NamedTuple

WAYPOINT, LAND, TAKEOFF, CHANGE_SPEED = 16, 21, 22, 178  # Commands: MAV_CMD.
ABOVE_SEA, NO_POSITION, ABOVE_HOME = 0, 2, 3  # Frames: MAV_FRAME.
GROUND_SPEED = 1  # The kind of speed that CHANGE_SPEED sets.
WPL_HEADER = "QGC WPL 110"


class Item(NamedTuple):
    command: int
    frame: int
    # None leaves a parameter, such as the heading, to the autopilot.
    params: tuple[float | None, float | None, float | None, float | None]
    lat_deg: float = 0.0
    lon_deg: float = 0.0
    alt_m: float = 0.0
