"""Cutting a log into flights, by when the motors ran."""

import logging
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import cumulative_trapezoid
from scipy.ndimage import median_filter, uniform_filter1d

from uav_cluster_collect.formats.logs.flight_log import FlightLog, Floats, NoFlightError

log = logging.getLogger(__name__)

Mask = NDArray[np.bool_]

STEP_S = 0.1
FLYING_SHARE = 0.4  # Of the usual power in flight. Motors that idle on the ground take less.
LEAST_POWER_W = 15.0  # An autopilot on a bench takes less, while its position drifts.
SHORTEST_FLIGHT_S = 10.0
SHORTEST_LANDING_S = 3.0  # A shorter dip in the power is a manoeuvre.
SPIN_S = 10.0  # This much of the time on the ground belongs to a flight, at either end.
LONGEST_GAP_S = 10.0  # A flight with a longer gap between samples is passed over.
LEAST_TRAVEL_M = 1.0  # Motors that run while the aircraft moves less than this make no flight.
FASTEST_MPS = 100.0  # Anything faster is a jump in the position, or a wrong unit.
LEAST_HEIGHT_M = 5.0  # Less cannot be told from a barometer's drift.


@dataclass(frozen=True)
class Flight:
    """One flight, sampled every `STEP_S`, with a little of the time on the ground around it."""

    name: str
    at_m: Floats  # East and north.
    height_m: Floats  # Above the ground.
    power_w: Floats
    flying: Mask
    starts_on_ground: bool
    ends_on_ground: bool

    @property
    def energy_j(self) -> float:
        return float(self.power_w.sum() * STEP_S)

    @cached_property
    def speed_mps(self) -> Floats:
        """Over the ground."""
        return np.hypot(*smoothed(np.gradient(self.at_m, STEP_S, axis=0), 1.0).T)

    @cached_property
    def climb_mps(self) -> Floats:
        return smoothed(np.gradient(self.height_m, STEP_S), 3.0)


def steps(time_s: float) -> int:
    return round(time_s / STEP_S)


def smoothed(values: Floats, over_s: float) -> Floats:
    return uniform_filter1d(values, steps(over_s) + 1, axis=0, mode="nearest")


def runs(mask: Mask, bridge_s: float = 0.0) -> list[slice]:
    """Return the stretches in which `mask` holds, across lapses shorter than `bridge_s`."""
    found: list[slice] = []
    for start, stop in np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2):
        if found and start - found[-1].stop < steps(bridge_s):
            start = found.pop().start
        found.append(slice(int(start), int(stop)))
    return found


def self_weighted_quantile(values: Floats, share: float) -> float:
    """Return a quantile in which each value counts in proportion to its size.

    For powers, `share` of the energy is drawn below the result. For speeds, `share` of the distance
    is flown below it. So long spells of standing by hardly count.
    """
    ordered = np.sort(np.maximum(values, 0))
    return float(ordered[np.searchsorted(np.cumsum(ordered), share * ordered.sum())])


def flights_in(recording: FlightLog) -> list[Flight]:
    """Return at least one flight, or raise `NoFlightError` with the reason that there is none."""
    time_s, track_m, power_w = _resampled(recording)
    spans = [
        span
        for span in runs(_powered(track_m, power_w), SHORTEST_LANDING_S)
        if span.stop - span.start >= steps(SHORTEST_FLIGHT_S)
        and np.ptp(track_m[span], axis=0).max() >= LEAST_TRAVEL_M
    ]
    flights, refusals = [], []
    for index, span in enumerate(spans):
        # The time between two flights is shared, so that no joule is counted twice.
        first = (spans[index - 1].stop + span.start) // 2 if index else 0
        last = (span.stop + spans[index + 1].start) // 2 if span != spans[-1] else len(time_s)
        whole = slice(max(first, span.start - steps(SPIN_S)), min(last, span.stop + steps(SPIN_S)))
        flying = np.zeros(len(time_s), dtype=bool)
        flying[span] = True
        name = f"{recording.path} #{index + 1}" if len(spans) > 1 else str(recording.path)
        flight = _flight(name, track_m[whole], power_w[whole], flying[whole])
        if cause := _flaw(flight, recording, time_s[span]):
            refusals.append((name, cause))
        else:
            flights.append(flight)
    if not flights:
        never = f"no flight: it never moves for {SHORTEST_FLIGHT_S:g} s on over {LEAST_POWER_W:g} W"
        raise NoFlightError(recording.path, refusals[0][1] if refusals else never)
    for name, cause in refusals:
        log.info(f"passed over {name}: {cause}")
    return flights


def _resampled(recording: FlightLog) -> tuple[Floats, Floats, Floats]:
    """Return the time, the position and the mean power of each step. No energy is lost."""
    track, (power_s, power_w) = recording.track, recording.power.T
    start_s, end_s = max(track[0, 0], power_s[0]), min(track[-1, 0], power_s[-1])
    edges_s = start_s + STEP_S * np.arange(max(steps(end_s - start_s), 2) + 1)
    drawn_j = np.interp(edges_s, power_s, cumulative_trapezoid(power_w, power_s, initial=0))
    time_s = edges_s[:-1] + STEP_S / 2
    axes_m = (median_filter(axis, 3, mode="nearest") for axis in track.T[1:])  # Drops a stray fix.
    track_m = np.column_stack([np.interp(time_s, track[:, 0], axis) for axis in axes_m])
    return time_s, track_m, np.diff(drawn_j) / STEP_S


def _powered(track_m: Floats, power_w: Floats) -> Mask:
    """Return when the motors draw enough power for flight.

    The usual power is measured while the aircraft moves, since a log may hold hours of standing by.
    """
    steady_w = smoothed(power_w, 1.0)
    velocity_mps = smoothed(np.gradient(track_m, STEP_S, axis=0), 3.0)
    moving = np.linalg.norm(velocity_mps, axis=1) > 1.0
    usual_w = self_weighted_quantile(steady_w[moving] if moving.any() else steady_w, 0.5)
    return steady_w > max(FLYING_SHARE * usual_w, LEAST_POWER_W)


def _flight(name: str, track_m: Floats, power_w: Floats, flying: Mask) -> Flight:
    up_m = track_m[:, 2]
    # A log that was trimmed to the flight has no idle motors to show where the ground is. An end
    # then counts as on the ground if it is near the lowest point, and well below the rest.
    lowest = (up_m < up_m.min() + LEAST_HEIGHT_M / 2) & (up_m < np.median(up_m) - LEAST_HEIGHT_M)
    on_ground = (~flying | lowest)[[0, -1]]
    # A barometer drifts by metres in a flight, so the ground is read at both ends.
    ends = np.flatnonzero(flying)[[0, -1]][on_ground]
    ground_m = np.interp(np.arange(len(up_m)), ends, up_m[ends]) if ends.size else up_m.min()
    return Flight(name, track_m[:, :2], up_m - ground_m, power_w, flying, *on_ground.tolist())


def _flaw(flight: Flight, recording: FlightLog, time_s: Floats) -> str:
    """Return why a flight cannot be trusted, or an empty string if it can."""
    for sampled_s in (recording.track[:, 0], recording.power[:, 0]):
        during = (sampled_s[1:] > time_s[0]) & (sampled_s[:-1] < time_s[-1])
        if (gap_s := np.diff(sampled_s)[during].max(initial=0)) > LONGEST_GAP_S:
            return f"{gap_s:.0f} s of the flight are missing"
    fastest_mps = np.hypot(flight.speed_mps, flight.climb_mps)[flight.flying].max()
    if fastest_mps > FASTEST_MPS:
        return f"it moves at {fastest_mps:,.0f} m/s; its position jumps, or is not in metres"
    if flight.starts_on_ground and np.median(flight.height_m[flight.flying]) < -2:
        return "it flies below the ground; heights must count upward"
    return ""
