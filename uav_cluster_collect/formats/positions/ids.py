"""Giving each place one id, where a file repeats them."""

import logging
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from uav_cluster_collect.formats.files import fault, place
from uav_cluster_collect.formats.positions.sites import Site

log = logging.getLogger(__name__)


def with_distinct_ids(path: Path, sites: list[Site], others: dict[str, list[str]]) -> list[Site]:
    """If one id is at several places, take the ids from one or two other columns that differ.

    `others` has each candidate column's cells, by its title. If none will do, the sites stay as
    they are.
    """
    places = [(site.east, site.north) for site in sites]
    if _tell_apart([site.id for site in sites], places):
        return sites
    filled = [title for title, ids in others.items() if all(ids)][:6]
    for titles in (*combinations(filled, 1), *combinations(filled, 2)):
        ids = [" ".join(parts) for parts in zip(*(others[t] for t in titles), strict=True)]
        if _tell_apart(ids, places):
            source = " and ".join(map(repr, titles))
            log.info(f"{path}: ids repeat, so they are taken from {source}; see --columns id=NAME")
            return [replace(site, id=name) for site, name in zip(sites, ids, strict=True)]
    return sites


def _tell_apart(ids: list[str], places: Sequence[Hashable]) -> bool:
    return len(set(ids)) == len(set(zip(ids, places, strict=True)))


def sites_by_id(path: Path, sites: list[Site], ids_are_labels: bool) -> dict[str, Site]:
    """Return one site for each id.

    Entries with the same id and place are joined. The same id at another place is an error, unless
    `ids_are_labels`, as on a map. Then the later one gets a number.
    """
    taken = {site.id for site in sites}
    found: dict[str, Site] = {}
    counts: dict[str, int] = {}
    renamed = []
    for site in _without_repeats(path, sites):
        if (first := found.get(site.id)) and not ids_are_labels:
            earlier = f" from line {first.line}" if first.line else ""
            cause = f"the id {site.id!r} is repeated{earlier}, at another place"
            raise fault(path, site.line, f"{cause}; --columns id=NAME or id=none takes other ids")
        if first:
            while site.id in taken:
                counts[first.id] = counts.get(first.id, 1) + 1
                site = replace(site, id=f"{first.id} {counts[first.id]}")
            taken.add(site.id)
            renamed.append(site)
        found[site.id] = site
    if renamed:
        log.info(
            f"{place(path, renamed[0].line)}: {len(renamed)} repeated name(s) got a number, "
            f"such as {renamed[0].id!r}"
        )
    return found


def _without_repeats(path: Path, sites: list[Site]) -> list[Site]:
    by_place: dict[tuple[str, float, float], Site] = {}
    repeats = []
    for site in sites:
        if not site.id:
            raise fault(path, site.line, "the id is empty")
        if first := by_place.get(key := (site.id, site.east, site.north)):
            repeats.append(site)
        by_place[key] = _joined(first, site) if first else site
    if repeats:
        summed = ", with their data_bits added up" if any(s.data_bits for s in repeats) else ""
        log.info(
            f"{place(path, repeats[0].line)}: {len(repeats)} repeat(s) of an id at the same place, "
            f"such as {repeats[0].id!r}; each such place counts once{summed}"
        )
    return list(by_place.values())


def _joined(first: Site, other: Site) -> Site:
    bits = [site.data_bits for site in (first, other) if site.data_bits is not None]
    highest = max(first, other, key=lambda site: (site.elevation is not None, site.elevation or 0))
    return replace(
        first,
        data_bits=sum(bits) if bits else None,
        required=first.required or other.required,
        elevation=highest.elevation,
        elevation_unit_m=highest.elevation_unit_m,
    )
