"""Stops for several flights.

A tour overhead shares the heads out among the flights. Then each flight in turn chooses its stops
anew, given the heads that the others visit.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from uav_cluster_collect.model.problem import Floats, Problem, Ranges
from uav_cluster_collect.solvers.base import Effort, NoTourError, Score, Solution
from uav_cluster_collect.solvers.forwarding import beside_sinks, score, worthwhile
from uav_cluster_collect.solvers.standoff.overhead import tour_overhead
from uav_cluster_collect.solvers.standoff.search import stand_off

# Factors on the budgets, for the tours overhead to start from. The last is tried only if no other
# tour fits the required heads.
STRETCHES = 1.0, 1.5, 5.0
OVERHEAD_SHARE, PASS_SHARE = 0.12, 0.3  # Of the effort, for each tour overhead and each pass.
LAST_PASSES = 2


class _Part(NamedTuple):
    """One flight."""

    heads: list[int]
    stops: Floats
    cost: float


def stand_off_in_flights(problem: Problem, effort: Effort, keep_within: float | None) -> Solution:
    """Keep the warm start's heads and order, unless others save more than `keep_within`."""
    assert problem.ranges
    fleet, quiet = _Fleet(problem, problem.ranges), replace(effort, report=Effort.report)
    found, kept = [], None
    if warm := problem.heads_of(effort.warm_start):
        missing = sorted(set(np.flatnonzero(problem.required).tolist()) - set(warm))
        start = fleet.overhead([*effort.warm_start, *missing])
        kept = fleet.rebuilt(start, replace(quiet, iterations=1), keep_within=1.0)
        found.append(kept)
    if effort.wants_bound or not warm:
        for start in map(fleet.overhead, _sharings(problem, quiet)):
            found += [start, fleet.rebuilt(start, quiet.portion(PASS_SHARE))]
    best = min(found or [fleet.overhead([])], key=fleet.score)
    for left in range(LAST_PASSES, 0, -1):
        how = replace(quiet.portion(PASS_SHARE), deadline_s=quiet.share(1 / left).deadline_s)
        best = min(best, fleet.rebuilt(best, how), key=fleet.score)
        effort.report(fleet.score(best).energy, 0.0)

    ours = fleet.score(best)
    if ours.excess or problem.required.sum() > sum(problem.required[p.heads].sum() for p in best):
        raise NoTourError("visiting the required heads", ours.cost, proven=False)
    if kept and keep_within is not None and fleet.score(kept).is_worth_keeping(ours, keep_within):
        best = kept
    return fleet.solution(best)


def _sharings(problem: Problem, effort: Effort) -> Iterator[Sequence[int]]:
    """Yield tours overhead that share the heads out among the flights, on growing budgets."""
    has_one = False
    for stretch in STRETCHES:
        if has_one and (stretch == STRETCHES[-1] or not effort.seconds_left()):
            return
        how = replace(effort.portion(OVERHEAD_SHARE), wants_bound=False)
        if (tour := tour_overhead(problem, how, stretch)) is not None:
            yield tour
            has_one = True


class _Fleet:
    """Builds and scores lists of `_Part`, which have an entry for each flight, flown or not."""

    def __init__(self, problem: Problem, ranges: Ranges) -> None:
        self._problem, self._ranges = problem, ranges
        self._alone = [problem.one_flight(0), *[problem.one_flight(1)] * (problem.flights - 1)]

    def overhead(self, tour: Sequence[int]) -> list[_Part]:
        """Return this tour's flights, with every stop at its head's spot."""
        problem = self._problem
        flights = [*problem.split(tour), *[[]] * problem.flights][: problem.flights]
        flights = [[h for h in each if np.isfinite(problem.visit_cost[h])] for each in flights]
        return [
            _Part(heads, self._ranges.spots[heads], self._alone[number].tour_cost(heads))
            for number, heads in enumerate(flights)
        ]

    def rebuilt(
        self, parts: list[_Part], effort: Effort, keep_within: float | None = None
    ) -> list[_Part]:
        """Plan each flight anew, given the others. One that cannot be made to fit is kept."""
        parts = parts.copy()
        for number, part in enumerate(parts):
            others = [*parts[:number], *parts[number + 1 :]]
            taken = [head for other in others for head in other.heads]
            alone = beside_sinks(self._alone[number], taken, self._sink_costs(others))
            alone = replace(alone, required=alone.required & np.isin(range(alone.size), part.heads))
            to_come = 1 + sum(bool(other.heads) for other in parts[number + 1 :])
            how = replace(effort.portion(1 / to_come), warm_start=part.heads, wants_bound=False)
            with suppress(NoTourError):
                new = stand_off(alone, how, keep_within)
                assert new.stops is not None
                assert new.costs is not None
                parts[number] = _Part(list(new.tour), new.stops, float(new.costs[0]))
            # If this spare flight gains nothing, nor will the next.
            if number and to_come == 1 and not parts[number].heads:
                break
        return parts

    def score(self, parts: list[_Part]) -> Score:
        problem = self._at_the_stops(parts)
        solution = _solution(problem, parts)
        return score(problem, solution.tour, solution.costs)

    def solution(self, parts: list[_Part]) -> Solution:
        return _solution(self._at_the_stops(parts), parts)

    def _at_the_stops(self, parts: list[_Part]) -> Problem:
        """Return the problem in which each visited head pays to hand over to its stop."""
        return replace(self._problem, sink_cost=self._sink_costs(parts))

    def _sink_costs(self, parts: list[_Part]) -> Floats:
        heads = [head for part in parts for head in part.heads]
        stops = np.vstack([part.stops for part in parts])
        return self._ranges.sink_costs(heads, stops - self._ranges.spots[heads])


def _solution(problem: Problem, parts: list[_Part]) -> Solution:
    """Join the flights, without any head that would rather forward to another flight's stop."""
    tour = worthwhile(problem, problem.joined([part.heads for part in parts]))
    part_of = {head: part for part in parts for head in part.heads}
    stops = {head: at for part in parts for head, at in zip(part.heads, part.stops, strict=True)}
    home = problem.tour_cost([])
    costs = [part_of[heads[0]].cost if heads else home for heads in problem.split(tour)]
    at = np.array([stops[head] for head in problem.heads_of(tour)]).reshape(-1, 2)
    return Solution(tour, stops=at, costs=np.array(costs))
