"""A .tlog: the MAVLink that a ground station heard."""

import logging
from collections import defaultdict
from contextlib import closing
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.logs.flight_log import FlightLog, checked_log, parsed_by

log = logging.getLogger(__name__)

_UNKNOWN_MV, _UNKNOWN_CA = 65535, -1


def read_telemetry(path: Path) -> FlightLog:
    tracks, powers, heard = defaultdict(list), defaultdict(list), False
    with parsed_by("pymavlink", path, "a MAVLink telemetry log"):
        from pymavlink.mavutil import mavlogfile

        with closing(mavlogfile(str(path))) as reader:
            while message := reader.recv_msg():
                kind, system, time_s = message.get_type(), message.get_srcSystem(), reader.timestamp
                heard = heard or not kind.startswith(("BAD_DATA", "UNKNOWN"))
                if kind == "GLOBAL_POSITION_INT":
                    at = message.lon / 1e7, message.lat / 1e7, message.relative_alt / 1e3
                    tracks[system].append((time_s, *at))
                elif kind == "SYS_STATUS":
                    voltage_mv, current_ca = message.voltage_battery, message.current_battery
                    if voltage_mv != _UNKNOWN_MV and current_ca != _UNKNOWN_CA:
                        powers[system].append((time_s, voltage_mv / 1e3 * current_ca / 100))
    if not heard:
        raise fault(path, None, "not a MAVLink telemetry log: no message in it can be read")
    system = max(tracks, key=lambda each: sum(watts for _, watts in powers[each]), default=0)
    if len(tracks) > 1:
        log.warning(f"{path}: of {len(tracks)} vehicles, only system {system} is read")
    return checked_log(path, tracks[system], powers[system], in_degrees=True)
