"""Reading the places in any file. Its content decides the format, more than its name does."""

import re
import zipfile
from pathlib import Path, PurePosixPath

from uav_cluster_collect.formats.archive import is_archive, opened_archive
from uav_cluster_collect.formats.files import decode, read_bytes
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions import foreign
from uav_cluster_collect.formats.positions.maps import layers
from uav_cluster_collect.formats.positions.maps.geojson import geojson_survey, is_geojson
from uav_cluster_collect.formats.positions.maps.gpx import gpx_survey
from uav_cluster_collect.formats.positions.maps.kml import kml_survey
from uav_cluster_collect.formats.positions.maps.xml_tree import root_tag
from uav_cluster_collect.formats.positions.missions.wpl import is_wpl, wpl_survey
from uav_cluster_collect.formats.positions.sites import Survey
from uav_cluster_collect.formats.positions.tables.delimited import split_rows
from uav_cluster_collect.formats.positions.tables.table import table_survey
from uav_cluster_collect.formats.positions.tables.xlsx import sheet_rows
from uav_cluster_collect.formats.positions.tsplib import is_tsplib, tsplib_survey
from uav_cluster_collect.formats.yaml_tree import Node, parse_yaml

# Files that are read as YAML, which includes JSON.
_TREES = (".yaml", ".yml", ".json", ".geojson", ".plan")
_LOOKS_LIKE_A_TREE = re.compile(r'\bheads"?\s*:|\A\s*(\{|\[\s*[{\[])')  # A scenario, or JSON.
_ALONE_IN_A_ZIP = (".csv", ".tsv", ".gpx", ".geojson")


def read_places(path: Path, overrides: Overrides) -> Survey | Node:
    """Return a survey, or else the tree of a scenario, a QGroundControl plan or some records."""
    foreign.refuse_foreign_suffix(path)
    data = read_bytes(path)
    if layers.is_shapefile(data):
        return layers.layers_survey(path, layers.shapefile_parts(path), overrides)
    if layers.is_geopackage(data):
        return layers.layers_survey(path, {f"{path.stem}.gpkg": data}, overrides)
    if is_archive(data):
        with opened_archive(path, data) as archive:
            names = [name for name in archive.namelist() if not _is_clutter(name)]
            if "xl/workbook.xml" in names:
                return table_survey(
                    path, sheet_rows(path, data, overrides.columns), "\t", overrides
                )
            files = {n: archive.read(n) for n in names if n.lower().endswith(layers.SUFFIXES)}
            if not any(name.lower().endswith((".shp", ".gpkg")) for name in files):
                files, data = {}, _main_member(path, archive, names)
        if files:
            return layers.layers_survey(path, files, overrides)
    foreign.refuse_foreign(path, data)
    return _read_text(path, decode(path, data), overrides)


def _is_clutter(name: str) -> bool:
    """A folder, or what macOS adds to a zip."""
    return name.endswith("/") or "__MACOSX" in name or PurePosixPath(name).name.startswith(".")


def _main_member(path: Path, archive: zipfile.ZipFile, names: list[str]) -> bytes:
    """Return the one file of a zip to read: a KMZ's map, or a table that is alone in it."""
    maps = [name for name in names if name.lower().endswith(".kml")]
    # DJI's apps may leave the template empty, and list the waypoints only in their own file.
    waylines = [name for name in names if name.lower().endswith(".wpml")]
    if waylines and not (maps and b"<Point" in archive.read(maps[0])):
        return archive.read(waylines[0])
    if maps:
        return archive.read("doc.kml" if "doc.kml" in maps else maps[0])
    others = [name for name in names if name.lower().endswith(_ALONE_IN_A_ZIP)]
    if len(others) != 1:
        raise foreign.foreign_archive(path, names)
    return archive.read(others[0])


def _read_text(path: Path, text: str, overrides: Overrides) -> Survey | Node:
    tag = root_tag(text)
    if tag == "kml":
        return kml_survey(path, text, overrides)
    if tag == "gpx":
        return gpx_survey(path, text, overrides)
    if tag and (text.lstrip().startswith(("<?", "<!")) or f"</{tag}>" in text):
        raise foreign.foreign_xml(path, tag)
    if is_wpl(text):
        return wpl_survey(path, text)
    if is_tsplib(text):
        return tsplib_survey(path, text)
    if path.suffix.lower() not in _TREES and not _LOOKS_LIKE_A_TREE.search(text):
        return table_survey(path, *split_rows(path, text), overrides)
    root = parse_yaml(path, text, "the file")
    return geojson_survey(root, overrides) if is_geojson(root) else root
