"""Mission Planner's .poly and .fen files: a latitude and a longitude on each line."""

import re
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.numbers import parse_number
from uav_cluster_collect.formats.positions.sites import Area, Survey


def is_poly(path: Path, data: bytes) -> bool:
    saved = data.removeprefix(b"\xef\xbb\xbf").startswith(b"#saved by")
    return saved or path.suffix.lower() in (".poly", ".fen")


def poly_survey(path: Path, text: str) -> Survey:
    if re.search(r"(?m)^END\s*$", text):
        raise fault(path, None, "this is an Osmosis polygon, not Mission Planner's; export GeoJSON")
    ring, first_line = [], None
    for number, line in enumerate(text.split("\n"), start=1):
        if not (line := line.partition("#")[0].strip()):
            continue
        # In a line with a decimal point, commas separate the numbers. Otherwise they mark decimals.
        cells = re.split(r"[\s,;]+" if "." in line else r"[\s;]+", line)
        lat_deg, lon_deg = [*(parse_number(cell.replace(",", ".")) for cell in cells), None][:2]
        if lat_deg is None or lon_deg is None or len(cells) > 3:
            cause = f"a corner must be a latitude and a longitude; not {line[:40]!r}"
            raise fault(path, number, cause)
        ring.append((lon_deg, lat_deg))
        first_line = first_line or number
    # A fence file starts with the point to return to, and only then goes around.
    if len(ring) > 4 and ring[1] == ring[-1] != ring[0]:
        ring = ring[1:]
    return Survey([], in_degrees=True, areas=[Area(first_line, "", [[ring]])] if ring else [])
