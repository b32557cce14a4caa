"""The scenario that a list of places stands for."""

import difflib
import logging
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from uav_cluster_collect.formats.files import fault, place
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.axes import in_system
from uav_cluster_collect.formats.positions.crs import System
from uav_cluster_collect.formats.positions.ids import sites_by_id
from uav_cluster_collect.formats.positions.sites import Site, Survey
from uav_cluster_collect.model.errors import FieldError
from uav_cluster_collect.model.ground.place import LatLon, Point
from uav_cluster_collect.model.scenario import (
    ELEVATIONS_M,
    FUSION_CENTER,
    LEAST_ACCURACY,
    Head,
    Scenario,
)

log = logging.getLogger(__name__)

_SWAP_HINT = "--coords yx swaps them"


def scenario_from_survey(path: Path, survey: Survey, overrides: Overrides) -> Scenario:
    """One site is the fusion center, and the others are heads."""
    if not survey.sites:
        hint = ", only zones; give it as --geofence" if survey.areas else ""
        raise fault(path, None, f"the file holds no positions{hint}")
    system = _system(path, survey, overrides)
    sites = in_system(path, survey, system, overrides.coords)
    sites = _with_accuracies(path, _with_elevations_in_metres(path, sites, system))
    by_id = sites_by_id(path, sites, survey.ids_are_labels)
    center = survey.center if overrides.center is None else overrides.center
    home = _fusion_center(path, by_id, center)
    others = [site for site in by_id.values() if site is not home]

    @contextmanager
    def located(site: Site) -> Iterator[None]:
        """Give an error from the model the line of this site, or of the head that it is about."""
        try:
            yield
        except FieldError as error:
            index = next((step for step in error.path if isinstance(step, int)), None)
            site = site if index is None else others[index]
            cause = str(error) if site.line else f"at {site.id!r}: {error}"
            raise fault(path, site.line, cause) from None

    on_earth: Callable[[float, float], LatLon] | None = None
    if system:
        on_earth = system.checked_place
    elif survey.in_degrees:
        on_earth = _from_degrees
    with located(home):
        origin = overrides.origin or (on_earth(home.east, home.north) if on_earth else None)

    def position(site: Site) -> Point:
        if origin and on_earth:
            return origin.to_map(on_earth(site.east, site.north))
        return Point(site.east, site.north)

    heads = []
    for site in others:
        with located(site):
            heads.append(_head(site, position(site)))
    if not (uav := overrides.make_uav({})):
        raise fault(
            path, None, "a list of positions holds no UAV; give a range (--range-m) or --preset"
        )
    with located(home):
        at = position(home)
        alt_m = survey.home_alt_m or (home.elevation if at == Point(0, 0) else None)
        return Scenario(
            at,
            tuple(heads),
            uav,
            origin=replace(origin, alt_m=alt_m) if origin and alt_m else origin,
            center_elevation_m=home.elevation,
            rally_points=survey.rally_points,
        )


def _system(path: Path, survey: Survey, overrides: Overrides) -> System | None:
    if survey.in_degrees:
        # With a --geofence, --crs may be meant for that file, and so is no mistake.
        if overrides.crs and not overrides.fences and System(overrides.crs).is_projected:
            raise fault(path, None, "it holds latitude and longitude, so --crs does not apply")
        return None
    if overrides.crs:
        return System(overrides.crs, _SWAP_HINT)
    try:
        return System(survey.crs, _SWAP_HINT) if survey.crs else None
    except FieldError as error:
        raise fault(path, None, f"{error}, with --crs") from None


def _from_degrees(east: float, north: float) -> LatLon:
    return LatLon(north, east)


def _head(site: Site, position: Point) -> Head:
    numbers: dict[str, Any] = dict(site.numbers)
    return Head(
        site.id,
        position,
        Head.data_bits if site.data_bits is None else site.data_bits,
        site.required,
        accuracy=Head.accuracy if site.accuracy is None else site.accuracy,
        elevation_m=site.elevation,
        **numbers,
    )


def _with_elevations_in_metres(path: Path, sites: list[Site], system: System | None) -> list[Site]:
    # A survey in feet has its heights in feet. One in kilometres does not have them in kilometres.
    plane_unit_m = sites[0].units_m[0] or (system.unit_m if system else 1.0)
    usual_unit_m = plane_unit_m if math.isclose(plane_unit_m, 0.3048, rel_tol=1e-3) else 1.0
    if usual_unit_m != 1 and any(s.elevation and not s.elevation_unit_m for s in sites):
        log.info(
            f"{path}: elevations are taken to be in feet, as the positions are; "
            "--columns elevation=NAME:m says otherwise"
        )
    converted, implausible = [], []
    for site in sites:
        if site.elevation is not None:
            elevation_m = site.elevation * (site.elevation_unit_m or usual_unit_m)
            if not (is_plausible := ELEVATIONS_M[0] <= elevation_m <= ELEVATIONS_M[1]):
                implausible.append(site)
            site = replace(
                site, elevation=elevation_m if is_plausible else None, elevation_unit_m=1.0
            )
        converted.append(site)
    if implausible:
        log.warning(
            f"{place(path, implausible[0].line)}: no ground is at {implausible[0].elevation:g}, so "
            f"{len(implausible)} elevation(s) are unknown; --columns elevation=NAME:ft gives a unit"
        )
    return converted


def _with_accuracies(path: Path, sites: list[Site]) -> list[Site]:
    """Drop all accuracies if one is no share of 1: they are then a GPS receiver's, in metres."""
    for site in sites:
        if site.accuracy is not None and not LEAST_ACCURACY <= site.accuracy <= 1:
            log.warning(
                f"{place(path, site.line)}: this accuracy is no share from {LEAST_ACCURACY:g} "
                "to 1, so none of the file's is used"
            )
            return [replace(site, accuracy=None) for site in sites]
    return sites


def _fusion_center(path: Path, sites: dict[str, Site], center: str | None) -> Site:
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
