"""Reading a file for its zones alone."""

import logging
from dataclasses import replace
from pathlib import Path

from uav_cluster_collect.formats.files import decode, fault, read_bytes
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.axes import in_system
from uav_cluster_collect.formats.positions.crs import System
from uav_cluster_collect.formats.positions.missions.qgc_plan import is_qgc_plan, qgc_fences
from uav_cluster_collect.formats.positions.read import read_places
from uav_cluster_collect.formats.positions.sites import Area, Survey
from uav_cluster_collect.formats.zones.poly import is_poly, poly_survey
from uav_cluster_collect.model.scenario import FUSION_CENTER

log = logging.getLogger(__name__)


def read_zones(path: Path, crs: str | None) -> Survey:
    """Return a file's polygons and circles as the survey's areas.

    `crs` is the field's coordinate system. It applies to a file that names none and is not in
    degrees.
    """
    if is_poly(path, data := read_bytes(path)):
        content = poly_survey(path, decode(path, data))
    elif isinstance(read := read_places(path, Overrides(crs=crs)), Survey):
        content = read
    else:
        content = Survey([], in_degrees=True, areas=qgc_fences(read) if is_qgc_plan(read) else [])
    sites = [site for site in content.sites if site.radius_m is not None]
    if sites and not content.in_degrees:
        own = content.crs or crs
        sites = in_system(path, replace(content, sites=sites), System(own) if own else None, None)
    circles = [
        Area(site.line, site.id, [[[(site.east, site.north)]]], radius_m=site.radius_m)
        for site in sites
    ]
    if not content.areas and not circles:
        cause = "it holds no geofence: no polygon, and no circle or point with a radius"
        raise fault(path, None, cause)
    if points := [s.id for s in content.sites if s.radius_m is None and s.id != FUSION_CENTER]:
        log.info(f"{path}: its {len(points)} point(s), such as {points[0]!r}, are not avoided")
    return replace(content, areas=[*content.areas, *circles])
