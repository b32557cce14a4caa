"""Stops for several flights: share the heads out overhead, then rebuild each beside the others."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from uav_cluster_collect.model.problem import Floats, Problem, Ranges
from uav_cluster_collect.solvers.auto import auto
from uav_cluster_collect.solvers.base import Effort, NoTourError, Score, Solution
from uav_cluster_collect.solvers.forwarding import beside_sinks, score, worthwhile
from uav_cluster_collect.solvers.standoff.search import stand_off

# Of the budgets, for tours overhead. The last is only tried where no other has the required heads.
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
        for start in map(fleet.overhead, _tours_overhead(problem, quiet)):
            found += [start, fleet.rebuilt(start, quiet.portion(PASS_SHARE))]
    best = min(found or [fleet.overhead([])], key=fleet.score)
    for left in range(LAST_PASSES, 0, -1):
        how = replace(quiet.portion(PASS_SHARE), deadline_s=quiet.share(1 / left).deadline_s)
        best = min(best, fleet.rebuilt(best, how), key=fleet.score)
        effort.report(fleet.score(best).energy, 0.0)

    ours = fleet.score(best)
    if ours.excess or problem.required.sum() > sum(problem.required[p.heads].sum() for p in best):
        raise NoTourError("visiting the required heads", ours.cost, proven=False)
    if kept and keep_within is not None:
        theirs = fleet.score(kept)
        if theirs[:2] <= ours[:2] and theirs.energy * (1 - keep_within) <= ours.energy:
            best = kept
    return fleet.solution(best)


def _tours_overhead(problem: Problem, effort: Effort) -> Iterator[Sequence[int]]:
    has_one = False
    for stretch in STRETCHES:
        if has_one and (stretch == STRETCHES[-1] or not effort.seconds_left()):
            return
        first, later = stretch * problem.budget, stretch * problem.later_budget
        how = replace(effort.portion(OVERHEAD_SHARE), wants_bound=False)
        with suppress(NoTourError):
            yield auto(replace(problem, ranges=None, budget=first, later_budget=later), how).tour
            has_one = True


class _Fleet:
    """Works on lists that have a part for each flight, flown or not."""

    def __init__(self, problem: Problem, ranges: Ranges) -> None:
        self._problem, self._ranges = problem, ranges
        self._alone = problem.one_flight(0), problem.one_flight(1)

    def overhead(self, tour: Sequence[int]) -> list[_Part]:
        problem = self._problem
        flights = [*problem.split(tour), *[[]] * problem.flights][: problem.flights]
        flights = [[h for h in each if np.isfinite(problem.visit_cost[h])] for each in flights]
        return [
            _Part(heads, self._ranges.spots[heads], self._alone[bool(number)].tour_cost(heads))
            for number, heads in enumerate(flights)
        ]

    def rebuilt(
        self, parts: list[_Part], effort: Effort, keep_within: float | None = None
    ) -> list[_Part]:
        """Go through the flights once. One that cannot be made to fit stays as it is."""
        parts = parts.copy()
        for number, part in enumerate(parts):
            others = [*parts[:number], *parts[number + 1 :]]
            taken = [head for other in others for head in other.heads]
            alone = beside_sinks(self._alone[bool(number)], taken, self._sink_costs(others))
            alone = replace(alone, required=alone.required & np.isin(range(alone.size), part.heads))
            to_come = 1 + sum(bool(other.heads) for other in parts[number + 1 :])
            how = replace(effort.portion(1 / to_come), warm_start=part.heads, wants_bound=False)
            with suppress(NoTourError):
                new = stand_off(alone, how, keep_within)
                assert new.stops is not None
                assert new.costs is not None
                parts[number] = _Part(list(new.tour), new.stops, float(new.costs[0]))
            if number and to_come == 1 and not parts[number].heads:  # Nor would another gain.
                break
        return parts

    def score(self, parts: list[_Part]) -> Score:
        solution, sink_cost = self.solution(parts), self._sink_costs(parts)
        return score(replace(self._problem, sink_cost=sink_cost), solution.tour, solution.costs)

    def solution(self, parts: list[_Part]) -> Solution:
        """A head that would rather forward to another flight's stop is left out."""
        problem = replace(self._problem, sink_cost=self._sink_costs(parts))
        tour = worthwhile(problem, problem.joined([part.heads for part in parts]))
        part_of = {head: part for part in parts for head in part.heads}
        stops = {head: at for part in parts for head, at in zip(*part[:2], strict=True)}
        home = problem.tour_cost([])
        costs = [part_of[heads[0]].cost if heads else home for heads in problem.split(tour)]
        at = np.array([stops[head] for head in problem.heads_of(tour)]).reshape(-1, 2)
        return Solution(tour, stops=at, costs=np.array(costs))

    def _sink_costs(self, parts: list[_Part]) -> Floats:
        heads = [head for part in parts for head in part.heads]
        stops = np.vstack([part.stops for part in parts])
        return self._ranges.sink_costs(heads, stops - self._ranges.spots[heads])
