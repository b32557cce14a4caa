"""A list of places from any file, and the scenario that it stands for."""

import difflib
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.model.errors import FieldError
from uav_cluster_collect.model.scenario import FUSION_CENTER, Head, Point, Scenario, Uav

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Site:
    line: int | None
    id: str
    east: float
    north: float
    data_bits: float = Head.data_bits
    required: bool = False


def scenario_from_sites(path: Path, sites: list[Site], center: str | None, uav: Uav) -> Scenario:
    """The site named `center` is the fusion center, and the others are heads."""
    first_with: dict[str, Site] = {}
    for site in sites:
        if not site.id:
            raise fault(path, site.line, "the id is empty")
        if (first := first_with.setdefault(site.id, site)) is not site:
            earlier = f" from line {first.line}" if first.line else ""
            raise fault(path, site.line, f"the id {site.id!r} is repeated{earlier}")
    home = _fusion_center(path, first_with, center)
    others = [site for site in sites if site is not home]

    @contextmanager
    def located(site: Site) -> Iterator[None]:
        try:
            yield
        except FieldError as error:
            index = next((step for step in error.path if isinstance(step, int)), None)
            raise fault(path, (site if index is None else others[index]).line, str(error)) from None

    heads = []
    for site in others:
        with located(site):
            heads.append(Head(site.id, Point(site.east, site.north), site.data_bits, site.required))
    with located(home):
        return Scenario(Point(home.east, home.north), tuple(heads), uav)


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
