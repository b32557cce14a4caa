"""Fitting a file's numbers to their coordinate system: its unit, and which axis is north."""

import logging
from dataclasses import replace
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.positions.crs import System, lat_lon_text
from uav_cluster_collect.formats.positions.degrees import degree_order
from uav_cluster_collect.formats.positions.sites import Site, Survey

log = logging.getLogger(__name__)


def in_system(path: Path, survey: Survey, system: System | None, coords: str | None) -> list[Site]:
    """Return the sites with east first, in the system's unit, or in metres if there is none."""
    sites = [_converted(site, system) for site in survey.sites]
    if not system or not sites or coords:
        return sites
    if system.is_projected and degree_order([(site.east, site.north) for site in survey.sites]):
        cause = f"its positions look like degrees, which those of {system.name} are not"
        raise fault(path, sites[0].line, f"{cause}; leave out --crs, or give --coords xy")
    east, north = sites[0].east, sites[0].north
    x_is_north = system.north_first and system.is_projected
    in_doubt = survey.axes == "unnamed" or (survey.axes == "xy" and x_is_north)
    if not in_doubt or not system.holds(north, east):
        return sites
    other = lat_lon_text(system.place(north, east))
    if not system.holds(east, north):
        log.warning(
            f"{path}: east and north are taken the other way round, since only then is the field "
            f"in the area of {system.name}, at {other}; --coords xy or yx says which comes first"
        )
        return [swapped(site) for site in sites]
    doubt = f"in {system.name}, X is north" if x_is_north else "nothing says which axis is north"
    log.warning(
        f"{path}: {doubt}. As read, the field is at {lat_lon_text(system.place(east, north))}, and "
        f"swapped, at {other}; give --coords yx if x or the first number is north, or else xy"
    )
    return sites


def swapped(site: Site) -> Site:
    return replace(site, east=site.north, north=site.east, units_m=site.units_m[::-1])


def _converted(site: Site, system: System | None) -> Site:
    east, north = (
        system.in_own_unit(value, unit_m) if system else value * (unit_m or 1)
        for value, unit_m in zip((site.east, site.north), site.units_m, strict=True)
    )
    return replace(site, east=east, north=north)
