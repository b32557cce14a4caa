"""The waypoints, holds, speed and height that a flight would have been planned with."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from shapely.geometry import LineString

from uav_cluster_collect.calibration.flights import (
    STEP_S,
    Flight,
    Mask,
    runs,
    self_weighted_quantile,
    steps,
)
from uav_cluster_collect.model.ground.place import Point

REST_MPS = 0.5  # Slower than this over the ground, the aircraft is at rest.
LEVEL_MPS = 0.25  # Climbing or sinking slower than this, it keeps its height.
STOP_SHARE = 0.25  # Slowing to under this share of the cruise speed counts as a stop.
SHORTEST_LEG_M = 5.0  # A shorter move is drift, and a smaller bend in the track is no corner.
SHORTEST_HOLD_S = 5.0  # A shorter rest is the autopilot settling.


@dataclass(frozen=True)
class Route:
    points: tuple[Point, ...]  # The start, and each stop or corner. Empty for a hover.
    speed_mps: float
    altitude_m: float
    legs: slice  # The flight's samples that lie between the climb and the descent.
    holding: Mask  # The samples in which the aircraft hovers in one place.

    @property
    def hold_s(self) -> float:
        return float(self.holding.sum() * STEP_S)

    @property
    def corners(self) -> int:
        return max(len(self.points) - 2, 0)

    @property
    def held_corners(self) -> int:
        """How many corners have a hold. There, the log cannot tell settling from holding."""
        return min(len(runs(self.holding[self.legs])), self.corners)

    @property
    def lengths_m(self) -> list[float]:
        return [a.distance_m(b) for a, b in pairwise(self.points)]


def route_of(flight: Flight) -> Route:
    holding = _holding(flight)
    speed_mps = _cruise_mps(flight)
    moves = _moves(flight, max(REST_MPS, STOP_SHARE * speed_mps))
    if not moves:
        top = int(np.argmax(flight.height_m))
        return Route((), 0.0, float(flight.height_m[top]), slice(top, top), holding)

    resting = np.flatnonzero(flight.speed_mps < REST_MPS)
    start = int(resting[resting < moves[0].start].max(initial=0))
    end = int(resting[resting >= moves[-1].stop].min(initial=len(holding) - 1))
    stops = [
        a.stop + int(np.argmin(flight.speed_mps[a.stop : b.start])) for a, b in pairwise(moves)
    ]
    points = [Point(*flight.at_m[start].tolist())]
    for a, b in pairwise([start, *stops, end]):
        line = LineString(flight.at_m[a : b + 1]).simplify(SHORTEST_LEG_M, preserve_topology=False)
        points += [Point(*corner) for corner in line.coords[1:]]
    altitude_m = float(np.concatenate([flight.height_m[move] for move in moves]).mean())
    return Route(tuple(points), speed_mps, altitude_m, slice(start, end), holding)


def _cruise_mps(flight: Flight) -> float:
    """Return the speed that the aircraft keeps between speeding up and braking."""
    speeds_mps = flight.speed_mps[flight.flying & (flight.speed_mps > REST_MPS)]
    if not speeds_mps.size:
        return 0.0
    fast_mps = self_weighted_quantile(speeds_mps, 0.7)
    return float(np.median(speeds_mps[np.abs(speeds_mps - fast_mps) <= 0.15 * fast_mps]))


def _moves(flight: Flight, above_mps: float) -> list[slice]:
    return [
        run
        for run in runs(flight.flying & (flight.speed_mps > above_mps))
        if np.hypot(*np.ptp(flight.at_m[run], axis=0)) >= SHORTEST_LEG_M
    ]


def _holding(flight: Flight) -> Mask:
    still = flight.flying & (flight.speed_mps < REST_MPS) & (np.abs(flight.climb_mps) < LEVEL_MPS)
    holding = np.zeros_like(still)
    for run in runs(still, bridge_s=1.0):
        if run.stop - run.start >= steps(SHORTEST_HOLD_S):
            holding[run] = True
    return holding
