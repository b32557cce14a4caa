"""ArduPilot's .bin, which the aircraft writes."""

from contextlib import closing
from pathlib import Path
from typing import Any

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.logs.flight_log import (
    FlightLog,
    checked_log,
    first_battery,
    parsed_by,
)

_START = b"\xa3\x95"


def read_dataflash(path: Path) -> FlightLog:
    fixes, local = [], []
    packs: dict[int, list[tuple[float, float]]] = {}
    with parsed_by("pymavlink", path, "an ArduPilot log"):
        from pymavlink.DFReader import DFReader_binary

        with open(path, "rb") as file:
            if file.read(len(_START)) != _START:
                raise fault(path, None, "not an ArduPilot log: it does not start as one")
        with closing(DFReader_binary(str(path))) as reader:
            # Old firmware has EKF1 and no POS, and CURR in place of BAT.
            while record := reader.recv_match(type=["POS", "EKF1", "BAT", "CURR"]):
                time_s = record.TimeUS / 1e6 if hasattr(record, "TimeUS") else record.TimeMS / 1e3
                if record.get_type() == "POS":
                    fixes.append((time_s, record.Lng, record.Lat, record.Alt))
                elif record.get_type() == "EKF1":
                    local.append((time_s, record.PE, record.PN, -record.PD))
                else:
                    pack = getattr(record, "Inst", getattr(record, "Instance", 0))
                    packs.setdefault(pack, []).append((time_s, _power_w(record)))
    drawn = [rows for _, rows in sorted(packs.items()) if any(watts > 0 for _, watts in rows)]
    return checked_log(path, fixes or local, first_battery(path, drawn), in_degrees=bool(fixes))


def _power_w(record: Any) -> float:
    """Old firmware logs whole hundredths of a volt and of an ampere."""
    volts, amperes = (v / 100 if isinstance(v, int) else v for v in (record.Volt, record.Curr))
    return volts * amperes
