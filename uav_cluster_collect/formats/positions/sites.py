"""A list of places from any file, and the scenario that it stands for."""

import difflib
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.crs import unprojector
from uav_cluster_collect.model.errors import FieldError
from uav_cluster_collect.model.ground.place import LatLon, Point
from uav_cluster_collect.model.scenario import FUSION_CENTER, Head, Scenario

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Site:
    line: int | None
    id: str
    east: float
    north: float
    data_bits: float = Head.data_bits
    required: bool = False


@dataclass(frozen=True)
class Survey:
    sites: list[Site]
    in_degrees: bool = False  # Then east is the longitude, and north the latitude.
    crs: str | None = None


def scenario_from_survey(path: Path, survey: Survey, overrides: Overrides) -> Scenario:
    """One site is the fusion center, and the others are heads."""
    first_with: dict[str, Site] = {}
    for site in survey.sites:
        if not site.id:
            raise fault(path, site.line, "the id is empty")
        if (first := first_with.setdefault(site.id, site)) is not site:
            earlier = f" from line {first.line}" if first.line else ""
            raise fault(path, site.line, f"the id {site.id!r} is repeated{earlier}")
    home = _fusion_center(path, first_with, overrides.center)
    others = [site for site in survey.sites if site is not home]

    @contextmanager
    def located(site: Site) -> Iterator[None]:
        try:
            yield
        except FieldError as error:
            index = next((step for step in error.path if isinstance(step, int)), None)
            raise fault(path, (site if index is None else others[index]).line, str(error)) from None

    if survey.in_degrees and overrides.crs:
        raise fault(path, None, "it holds latitude and longitude, so --crs does not apply")
    crs, origin = overrides.crs or survey.crs, overrides.origin
    on_earth = unprojector(crs) if crs else _from_degrees if survey.in_degrees else None
    with located(home):
        origin = origin or (on_earth(home.east, home.north) if on_earth else None)

    def position(site: Site) -> Point:
        if origin and on_earth:
            return origin.to_map(on_earth(site.east, site.north))
        return Point(site.east, site.north)

    heads = []
    for site in others:
        with located(site):
            heads.append(Head(site.id, position(site), site.data_bits, site.required))
    if not (uav := overrides.make_uav({})):
        raise fault(
            path, None, "a list of positions holds no UAV; give a range (--range-m) or --preset"
        )
    with located(home):
        return Scenario(position(home), tuple(heads), uav, origin=origin)


def _from_degrees(east: float, north: float) -> LatLon:
    return LatLon(north, east)


def _fusion_center(path: Path, sites: dict[str, Site], center: str | None) -> Site:
    if not sites:
        raise fault(path, None, "the file holds no positions")
    if center is None and FUSION_CENTER not in sites:
        first = next(iter(sites.values()))
        log.info(f"the fusion center is the first row, {first.id!r}; --center ID picks another")
        return first
    center = FUSION_CENTER if center is None else center
    if center not in sites:
        close = difflib.get_close_matches(center, sites, n=3) or list(sites)[:3]
        like = ", ".join(map(repr, close))
        raise fault(path, None, f"--center {center!r} names no row; there are ids like {like}")
    return sites[center]
