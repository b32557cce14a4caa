"""What a flight to one head alone would take and save, as the planner reckons it."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from uav_cluster_collect.model.allowance import least_allowance
from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.itinerary import Waypoint, direct_way, drain, level_drain
from uav_cluster_collect.model.problem import ROUNDING, Flags, Floats
from uav_cluster_collect.model.scenario import Scenario


class RoundTrip(NamedTuple):
    """The parts are in the units of `Uav`, and add up to what a plan needs for it."""

    head: str
    straight: float  # There and back over level ground, with the climb, the hold and the landing.
    detour: float  # Around the zones.
    climbs: float  # Over the terrain.
    allowance: float  # Left unspent, for the wind and a slow landing.
    download: float  # Of all of the round's data.
    rounding: float  # Of the hold, up to whole seconds.

    @property
    def flight(self) -> float:
        return self.straight + self.detour + self.climbs

    @property
    def needed(self) -> float:
        return self.flight + self.allowance + self.download + self.rounding


class RoundTrips:
    """Heads go by their place in the scenario. Only `to` takes long for each."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._problem = scenario, formulate(scenario)
        self.costs = self._problem.lone_visit_cost()  # Infinite where the zones forbid it.
        self.in_reach: Flags = self.costs <= self._problem.limit * (1 + ROUNDING)
        self.spare: Floats = self._problem.budget - self.costs

    def worth_a_visit(self) -> Flags:
        """Return the heads at which a visit would serve some head, or save it energy."""
        links, size, source = self._problem.links, self._problem.size, self._problem.size + 1
        shape, has_data = (size + 2, size + 2), self._problem.weight > 0
        outbound = csr_matrix((links.cost, (links.sender, links.receiver)), shape=shape)
        paid = dijkstra(outbound.T, indices=self._problem.end)[:size]
        worth = has_data & (paid > self._problem.end_costs[:size])

        # A head with no data may still be a nearer sink: the paths race, each with its handicap.
        if (served := np.flatnonzero(worth & np.isfinite(paid))).size:
            finish = 2 * paid[served].max()
            ends = (
                np.append(links.sender, [source] * len(served)),
                np.append(links.receiver, served),
            )
            race = csr_matrix((np.append(links.cost, finish - paid[served]), ends), shape=shape)
            worth |= dijkstra(race, indices=source)[:size] < finish * (1 - 10 * ROUNDING)
        if (unserved := np.flatnonzero(has_data & np.isinf(paid))).size:
            worth |= np.isfinite(dijkstra(outbound, indices=unserved, min_only=True)[:size])
        return worth

    def to(self, index: int) -> RoundTrip:
        scenario, uav, head = self._scenario, self._scenario.uav, self._scenario.heads[index]
        start, height_m = scenario.start, scenario.uav_height_m
        visit = Waypoint(scenario.positions()[head.id], head.id, uav.hover_s)
        stops = [visit, Waypoint(scenario.fusion_center)]
        way = direct_way(scenario, start, stops)
        straight, level = (level_drain(scenario, start, height_m, each) for each in (stops, way))
        download_s = uav.download_s(sum(each.round_bits for each in scenario.heads))
        download = download_s * uav.hover_rate
        # The planner keeps one allowance for all tours, which may be more than this one's own.
        kept = self.costs[index] + self._problem.overhead - level - download
        return RoundTrip(
            head.id,
            straight,
            detour=level - straight,
            climbs=drain(scenario, start, height_m, way) - level,
            allowance=max(own, kept) if (own := least_allowance(scenario, way)) else 0.0,
            download=download,
            rounding=-(uav.hover_s + download_s) % 1 * uav.hover_rate * scenario.whole_holds,
        )
