"""What a flight to one head alone would take and save, as the planner reckons it."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from uav_cluster_collect.model.allowance import least_allowance
from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.itinerary import Waypoint, direct_way, drain, level_drain
from uav_cluster_collect.model.problem import ROUNDING, Flags
from uav_cluster_collect.model.scenario import Scenario


class RoundTrip(NamedTuple):
    """What a flight to one head and back needs, part by part.

    The parts are joules, or metres for a UAV that has only a range.
    """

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
    """The round trip to each head, by the head's index in the scenario.

    The arrays are quick to make for all heads. `to` works one trip out in full, and may be slow.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._problem = scenario, formulate(scenario)
        self.costs = self._problem.lone_visit_cost()  # Infinite where the zones forbid it.
        self.in_reach: Flags = self.costs <= self._problem.limit * (1 + ROUNDING)

    def worth_a_visit(self) -> Flags:
        """Return for each head whether a visit to it would serve a head, or save one energy."""
        links, size, source = self._problem.links, self._problem.size, self._problem.size + 1
        shape, has_data = (size + 2, size + 2), self._problem.weight > 0
        outbound = csr_matrix((links.cost, (links.sender, links.receiver)), shape=shape)
        # The cost of each head's cheapest route to the fusion center.
        to_center = dijkstra(outbound.T, indices=self._problem.end)[:size]
        worth = has_data & (to_center > self._problem.end_costs[:size])

        # A head with no data is worth a visit too, if another head reaches it for less than it
        # reaches the fusion center. One search finds all such heads. It starts at an extra node,
        # linked to each sender at `limit` less that sender's cost to the center. A path is then
        # shorter than `limit` just where the sender would save.
        if (served := np.flatnonzero(worth & np.isfinite(to_center))).size:
            limit = 2 * to_center[served].max()
            ends = (
                np.append(links.sender, [source] * len(served)),
                np.append(links.receiver, served),
            )
            graph = csr_matrix(
                (np.append(links.cost, limit - to_center[served]), ends), shape=shape
            )
            worth |= dijkstra(graph, indices=source)[:size] < limit * (1 - 10 * ROUNDING)
        # So is any head that a head with no route to the fusion center can reach.
        if (unserved := np.flatnonzero(has_data & np.isinf(to_center))).size:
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
        own = least_allowance(scenario, way)
        rounding_s = -(uav.hover_s + download_s) % 1 if scenario.whole_holds else 0.0
        return RoundTrip(
            head.id,
            straight,
            detour=level - straight,
            climbs=drain(scenario, start, height_m, way) - level,
            allowance=max(own, kept) if own else 0.0,
            download=download,
            rounding=rounding_s * uav.hover_rate,
        )
