"""Shapefiles and GeoPackages, through pyogrio."""

import logging
import tempfile
import warnings
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any

from uav_cluster_collect.formats.files import fault, read_bytes
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.maps.features import WGS_84, Feature, features_survey
from uav_cluster_collect.formats.positions.sites import Survey
from uav_cluster_collect.formats.positions.tables.table import MAX_ROWS
from uav_cluster_collect.model.errors import InputError

log = logging.getLogger(__name__)

_BESIDE_A_SHP = (".shx", ".dbf", ".prj", ".cpg")
SUFFIXES = (".shp", *_BESIDE_A_SHP, ".gpkg")


@dataclass(frozen=True)
class _Layer:
    name: str
    crs: str | None
    features: list[Feature]


def is_shapefile(data: bytes) -> bool:
    return data.startswith(b"\x00\x00\x27\x0a")


def is_geopackage(data: bytes) -> bool:
    return data.startswith(b"SQLite format 3\0") and b"gpkg_contents" in data


def shapefile_parts(path: Path) -> dict[str, bytes]:
    """Return the files that belong to a .shp, by name."""
    parts = {f"{path.stem}.shp": read_bytes(path)}
    for suffix in _BESIDE_A_SHP:
        for part in (path.with_suffix(suffix), path.with_suffix(suffix.upper())):
            if part.is_file():
                parts[path.stem + suffix] = read_bytes(part)
    return parts


def layers_survey(path: Path, files: dict[str, bytes], overrides: Overrides) -> Survey:
    """Return the points of one layer, and the polygons of all. `files` has the bytes by name."""
    layers = _read_layers(path, files)
    with_points = [layer for layer in layers if any(f.points for f in layer.features)]
    names = ", ".join(repr(layer.name) for layer in with_points[:12])
    chosen = next((each for each in with_points if overrides.layer in (None, each.name)), None)
    if overrides.layer and not chosen:
        raise fault(
            path, None, f"--layer {overrides.layer!r} is none of those with points: {names}"
        )
    if chosen and len(with_points) > 1 and not overrides.layer:
        log.warning(f"{path}: of {names}, only the first gives positions; --layer picks another")

    def survey_of(layer: _Layer) -> Survey:
        features = layer.features
        if layer is not chosen:
            features = [replace(f, points=[]) for f in features if f.polygons or f.lines]
        return features_survey(path, features, overrides, layer.crs)

    survey = survey_of(chosen) if chosen else Survey([])
    areas = list(survey.areas)
    for other in (survey_of(layer) for layer in layers if layer is not chosen):
        areas += [replace(a, crs=WGS_84 if other.in_degrees else other.crs) for a in other.areas]
    return replace(survey, areas=areas)


def _read_layers(path: Path, files: dict[str, bytes]) -> list[_Layer]:
    try:
        from pyogrio import list_layers
    except ImportError:
        cause = 'shapefiles and GeoPackages need pyogrio: pip install "uav_cluster_collect[gis]"'
        raise fault(path, None, cause) from None

    members = {PurePosixPath(name): data for name, data in files.items()}
    members = {name.with_suffix(name.suffix.lower()): data for name, data in members.items()}
    layers = []
    # GDAL gets copies, so that it opens nothing else, and writes nothing beside the user's file.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for number, name in enumerate(n for n in members if n.suffix in (".shp", ".gpkg")):
            _check_parts(path, name, members)
            copy = Path(folder, f"{number}{name.suffix}")
            for suffix in SUFFIXES:
                if name.with_suffix(suffix) in members:
                    copy.with_suffix(suffix).write_bytes(members[name.with_suffix(suffix)])
            try:
                for layer, kind in list_layers(copy):
                    if kind is not None:
                        title = name.stem if name.suffix == ".shp" else str(layer)
                        layers.append(_read_layer(path, copy, layer, title))
            except InputError:
                raise
            except Exception as error:  # GDAL's faults come as many kinds.
                cause = " ".join(str(error).replace(str(copy.with_suffix("")), name.stem).split())
                raise fault(path, None, f"{name.name} cannot be read: {cause[:160]}") from None
    return layers


def _check_parts(path: Path, name: PurePosixPath, members: dict[PurePosixPath, bytes]) -> None:
    data = members[name]
    if not (is_shapefile if name.suffix == ".shp" else is_geopackage)(data):
        raise fault(path, None, f"{name.name} is damaged, or is not what its name says")
    if name.suffix == ".shp":
        if len(data) < 2 * int.from_bytes(data[24:28], "big"):  # GDAL would drop the last shapes.
            raise fault(path, None, f"{name.name} is cut short")
        if name.with_suffix(".shx") not in members:
            raise fault(path, None, f"{name.stem}.shx is missing; a shapefile is several files")
        if name.with_suffix(".dbf") not in members:
            log.warning(f"{path}: {name.stem}.dbf is missing, and with it the names and attributes")


def _read_layer(path: Path, copy: Path, layer: str, title: str) -> _Layer:
    from pyogrio import raw
    from shapely import wkb

    about, _, shapes, columns = raw.read(copy, layer=layer, max_features=MAX_ROWS + 1)
    if len(shapes) > MAX_ROWS:
        raise fault(path, None, f"the layer {title!r} is over the limit of {MAX_ROWS:,} features")
    features = []
    for index, shape in enumerate(shapes):
        values = (_text(column[index]) for column in columns)
        feature = Feature(None, dict(zip(about["fields"], values, strict=True)), groups=(title,))
        if shape is not None:
            feature.add(wkb.loads(bytes(shape)))
        features.append(feature)
    crs = about["crs"]
    # A GeoPackage must always name a system, so these placeholders mean that it has none.
    unknown = not crs or crs.startswith(("LOCAL_CS", "ENGCRS")) or "Undefined " in crs[:40]
    return _Layer(title, None if unknown else crs, features)


def _text(value: Any) -> str:
    text = "" if value is None else str(value).strip()
    if isinstance(value, str):
        return text
    return "" if text in ("nan", "NaT") else text.removesuffix(".0")
