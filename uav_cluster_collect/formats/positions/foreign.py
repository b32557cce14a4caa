"""Recognising formats that we do not read, so that the error names them and says what to do."""

import re
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.model.errors import InputError

_EXPORT = "export its points or polygons as CSV, KML, GeoJSON or a shapefile"
_TABLE = "save its table as CSV or .xlsx"
_UNPACK = "unpack it first"
_TERRAIN = "the ground's heights go to --terrain"
_CLOUD = "make a GeoTIFF of the ground from it, for --terrain"
_LOG = "`uav-collect calibrate` reads flight logs"

# Each table gives what the file is, and the advice. This one goes by the file's first bytes.
_BY_CONTENT = {
    rb"%PDF-": ("a PDF", _TABLE),
    rb"\{\\rtf": ("a Rich Text document", _TABLE),
    rb"II[*+]\0|MM\0[*+]": ("a TIFF or GeoTIFF raster", _TERRAIN),
    rb"(?i)\s*ncols\s+\d+\s+nrows\s": ("an ESRI grid", _TERRAIN),
    rb"\x89PNG\r\n|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|....ftyphei": ("a picture", _EXPORT),
    rb"LASF.{0,20}\0": ("a LAS or LAZ point cloud", _CLOUD),
    rb"ply\r?\nformat |# \.PCD |ASTM-E57": ("a point cloud", _CLOUD),
    rb"AC10\d\d\0": ("an AutoCAD DWG drawing", _EXPORT),
    rb"AutoCAD Binary DXF|\s*(999\s*\n[^\n]*\n\s*)*0\s*\n\s*SECTION\s": ("a DXF drawing", _EXPORT),
    rb"7z\xbc\xaf": ("a 7z archive", _UNPACK),
    rb"Rar!\x1a": ("a RAR archive", _UNPACK),
    rb"\x1f\x8b": ("a gzip archive", _UNPACK),
    rb"BZh\d1AY": ("a bzip2 archive", _UNPACK),
    rb"\xfd7zXZ": ("an xz archive", _UNPACK),
    rb"\x28\xb5\x2f\xfd": ("a Zstandard archive", _UNPACK),
    rb".{257}ustar[\0 ]": ("a tar archive", _UNPACK),
    rb"PAR1\x15": ("a Parquet table", _TABLE),
    rb"fgb\x03": ("a FlatGeobuf file", _EXPORT),
    rb"\x89HDF|CDF[\x01\x02\x05]": ("an HDF5 or NetCDF file", _TABLE),
    rb"MATLAB \d\.\d MAT-file": ("a MATLAB file", _TABLE),
    rb"\x93NUMPY": ("a NumPy array", _TABLE),
    rb"SQLite format 3\0": ("an SQLite database, and no GeoPackage", _EXPORT),
    rb"....Standard (Jet|ACE) DB": ("an Access database", _TABLE),
    rb"[\x0c\x0e].{7}\.FIT": ("a Garmin FIT file", "export its waypoints as GPX"),
    rb"MsRcf\0": ("a Garmin GDB file", "export its waypoints as GPX"),
    rb"ULog\x01|\xa3\x95\x80": ("an autopilot's log", _LOG),
    rb"\x89MCAP|#ROSBAG V": ("a ROS bag", "`uav-collect replay` reads bags"),
    rb"([^\n]*\n){0,5}[^\n]{0,40}\$(G[ABLNPQ]|BD)[A-Z]{3},": (
        "an NMEA log",
        "save waypoints as GPX",
    ),
    rb"[^\n]{60}RINEX VERSION": ("a RINEX file of raw observations", _EXPORT),
    rb"(?i)\s*!table\s|\s*version \d+\s+charset ": ("a MapInfo file", _EXPORT),
    rb"(\*[^\n]*\n|\s)*AC [A-Z]+\s+AN ": ("an OpenAir file of airspace", _EXPORT),
    rb'\s*\{.{0,200}"type"\s*:\s*"Topology"': ("TopoJSON", _EXPORT),
    rb'\s*\{.{0,2000}"esriGeometry': ("Esri JSON", _EXPORT),
}
_SHAPEFILE_PART = ("one part of a shapefile", "give the .shp that goes with it")
_BY_SUFFIX = {
    **dict.fromkeys((".shx", ".dbf", ".prj", ".cpg"), _SHAPEFILE_PART),
    ".hgt": ("an SRTM tile", _TERRAIN),
    ".tlog": ("a telemetry log", _LOG),
}
# By the name of a file inside a zip.
_BY_MEMBER = {
    r"content\.xml": ("an OpenDocument file, such as .ods", _TABLE),
    r"word/document\.xml": ("a Word document", _TABLE),
    r"ppt/presentation\.xml": ("a PowerPoint file", _TABLE),
    r"xl/workbook\.bin": ("an .xlsb workbook", _TABLE),
    r"Index/.*\.iwa": ("an Apple Numbers or Pages file", _TABLE),
    r".*\.gdbtable": ("an Esri file geodatabase", _EXPORT),
    r".*\.qgs": ("a QGIS project", _EXPORT),
}
_BY_ROOT_TAG = {
    "html": ("a web page", "download the file itself, or " + _TABLE),
    "table": ("an HTML table", _TABLE),
    "workbook": ("an Excel 2003 XML workbook", _TABLE),
    "featurecollection": ("GML", _EXPORT),
    "osm": ("OpenStreetMap XML", _EXPORT),
    "landxml": ("LandXML", _EXPORT),
    "qgis": ("a QGIS project", _EXPORT),
    "svg": ("an SVG picture", _EXPORT),
    "trainingcenterdatabase": ("a Garmin TCX file", "export its waypoints as GPX"),
    "iso11783_taskdata": ("ISOXML task data", _EXPORT),
}


def refuse_foreign(path: Path, data: bytes) -> None:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise fault(path, None, "an .xls workbook, or one with a password; save it as plain .xlsx")
    start = data[:4096].removeprefix(b"\xef\xbb\xbf")
    for pattern, kind in _BY_CONTENT.items():
        if re.match(pattern, start, re.DOTALL):
            raise _refusal(path, *kind)


def refuse_foreign_suffix(path: Path) -> None:
    if kind := _BY_SUFFIX.get(path.suffix.lower()):
        raise _refusal(path, *kind)


def foreign_archive(path: Path, names: list[str]) -> InputError:
    for pattern, kind in _BY_MEMBER.items():
        if any(re.fullmatch(pattern, name) for name in names):
            return _refusal(path, *kind)
    held = ", ".join(names[:5]) or "nothing"
    return fault(path, None, f"a zip of {held}; unpack it, and give the one file to read")


def foreign_xml(path: Path, tag: str) -> InputError:
    unknown = (f"XML of <{tag[:40]}>, neither KML nor GPX", _EXPORT)
    return _refusal(path, *_BY_ROOT_TAG.get(tag.lower(), unknown))


def _refusal(path: Path, kind: str, advice: str) -> InputError:
    return fault(path, None, f"this is {kind}, which is not read for positions or zones; {advice}")
