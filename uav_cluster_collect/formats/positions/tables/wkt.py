"""Tables with a column of geometry as well-known text, as QGIS and PostGIS write them."""

import re
import warnings
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.numbers import is_blank, plain_signs
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.maps.features import Feature, features_survey
from uav_cluster_collect.formats.positions.sites import Survey
from uav_cluster_collect.formats.positions.tables.columns import (
    Column,
    find_columns,
    missing_column,
)
from uav_cluster_collect.formats.positions.tables.rows import Row, is_comment
from uav_cluster_collect.formats.yaml_tree import MAX_DEPTH

_WKT = re.compile(
    r"(?:SRID=(\d+);\s*)?((?:(?:MULTI)?(?:POINT|POLYGON|LINESTRING)|GEOMETRYCOLLECTION)"
    r"\s*(?:ZM|Z|M)?\s*(?:\(\s*(?:[-+\u2212.\d(]|POINT|POLY|LINE|MULTI).*\)|EMPTY))",
    re.IGNORECASE | re.DOTALL,
)


def is_wkt(cell: str) -> bool:
    return bool(_WKT.fullmatch(cell))


def wkt_survey(path: Path, rows: list[Row], overrides: Overrides) -> Survey:
    first = next((i for i, row in enumerate(rows) if any(map(is_wkt, row.cells))), None)
    if first is None:
        raise fault(path, None, "no cell holds a geometry such as POINT (5.1 44.2)")
    index = next(i for i, cell in enumerate(rows[first].cells) if is_wkt(cell))
    column = Column(index, "the geometry")
    header = next((row for row in reversed(rows[:first]) if not is_blank(row[column])), None)
    titles = header.cells if header else [f"column {n + 1}" for n in range(rows[first].width)]
    if cause := missing_column(titles, overrides.columns):
        raise fault(path, header.line if header else None, cause)
    column = find_columns(titles, overrides.columns).get("wkt", [column])[0]

    features, codes = [], set()
    for row in rows[rows.index(header) + 1 if header else first :]:
        if is_comment(row) or row.cells == titles:
            continue
        feature = Feature(row.line, dict(zip(titles, row.cells, strict=False)))
        if not header and row.width == 2:
            feature.name = row.cells[1 - index]
        if not is_blank(row[column]):
            codes.add(_add_geometry(path, feature, row[column]))
        features.append(feature)
    if len(codes := codes - {None, "0"}) > 1:
        raise fault(path, None, "its geometries are in several systems (SRID); export them in one")
    crs = f"EPSG:{codes.pop()}" if codes else None
    return features_survey(path, features, overrides, crs)


def _add_geometry(path: Path, feature: Feature, text: str) -> str | None:
    """Return its SRID, if it has one."""
    from shapely import errors, wkt

    cause = f"not a geometry such as POINT (5.1 44.2): {text[:40]!r}"
    match = _WKT.fullmatch(text)
    if not match or text.upper().count("COLLECTION") > MAX_DEPTH:
        raise fault(path, feature.line, cause)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # It warns of NaN and infinity, which we refuse later.
            feature.add(wkt.loads(plain_signs(match[2])))
    except errors.ShapelyError as error:
        raise fault(path, feature.line, f"{cause} ({str(error).strip()[:80]})") from None
    return match[1]
