"""PX4's .ulg."""

from pathlib import Path

import numpy as np

from uav_cluster_collect.formats.logs.flight_log import (
    FlightLog,
    NoFlightError,
    checked_log,
    first_battery,
    parsed_by,
)

POSITION, BATTERY = "vehicle_local_position", "battery_status"


def read_ulog(path: Path) -> FlightLog:
    with parsed_by("pyulog", path, "a PX4 log"), open(path, "rb") as file:
        from pyulog import ULog

        topics = sorted(ULog(file, [POSITION, BATTERY]).data_list, key=lambda t: t.multi_id)
        for name in (POSITION, BATTERY):
            if all(topic.name != name for topic in topics):
                raise NoFlightError(path, f"it has no {name} topic")

        at = next(topic.data for topic in topics if topic.name == POSITION)
        # PX4's x, y and z are north, east and down.
        track = np.column_stack([at["timestamp"] / 1e6, at["y"], at["x"], -at["z"]])
        track = track[(at["xy_valid"] != 0) & (at["z_valid"] != 0)]
        packs = []
        for pack in (topic.data for topic in topics if topic.name == BATTERY):
            power = np.column_stack(
                [pack["timestamp"] / 1e6, pack["voltage_v"] * pack["current_a"]]
            )
            if (pack["current_a"] > 0).any():
                packs.append(power[pack["current_a"] != -1])  # PX4 logs -1 for unknown.
    return checked_log(path, track, first_battery(path, packs))
