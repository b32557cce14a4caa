"""From logs to the `uav` keys, and their error on flights that were left out of the fit."""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from uav_cluster_collect.calibration.fit import Keys, fit, shows_power, uav_with
from uav_cluster_collect.calibration.flights import flights_in
from uav_cluster_collect.calibration.stages import Stages, stages_of
from uav_cluster_collect.formats.logs.flight_log import NoFlightError
from uav_cluster_collect.formats.logs.read import log_paths, read_log
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.itinerary import Waypoint, drain
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.uav import J_PER_WH

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Trial:
    """One logged flight, and the energy that the planner would have expected it to take."""

    flight: Stages
    planned_j: float | None  # With keys fitted to the other flights; None if it cannot be tried.

    @property
    def error(self) -> float | None:
        """The plan's error, as a share of the logged energy. Below 0, the plan is too cheap."""
        return None if self.planned_j is None else self.planned_j / self.flight.energy_j - 1


@dataclass(frozen=True)
class Calibration:
    fitted: Keys
    assumed: Keys  # Stand-ins for keys that a UAV must have, and the logs do not determine.
    trials: list[Trial]


def calibrate(given: Sequence[Path]) -> Calibration:
    """Fit the keys to all flights. Then try each flight on keys fitted to the others alone."""
    flights = _flights(log_paths(given))
    keys = _rounded(fit(flights))
    # Logs do not show the battery's size. Assume one that just allows the costliest flight.
    most_j = max(flight.energy_j for flight in flights)
    battery_wh = most_j / J_PER_WH / (1 - uav_with(keys).reserve_share)
    assumed: Keys = {"battery_wh": math.ceil(battery_wh)}
    if "cruise_power_w" not in keys:
        assumed["cruise_power_w"] = keys["hover_power_w"]
    trials = []
    for flight in flights:
        others = [other for other in flights if other is not flight]
        # A hold's length is read from the log, so a mere hover would be no test of a plan.
        can_try = others and flight.route.points
        trials.append(Trial(flight, planned_j(flight, _rounded(fit(others))) if can_try else None))
    return Calibration(keys, assumed, trials)


def planned_j(flight: Stages, keys: Keys) -> float:
    """Return what the planner expects of a flight, given only its route."""
    route = flight.route
    uav = replace(uav_with(keys), speed_mps=route.speed_mps, altitude_m=max(route.altitude_m, 1.0))
    start, *stops = (point.seen_from(route.points[0]) for point in route.points)
    hold_s = max(route.hold_s - route.held_corners * uav.manoeuvre("settle_s"), 0.0)
    way = [Waypoint(start, hold_s=hold_s), *map(Waypoint, stops)]
    height_m = 0.0 if flight.up else uav.altitude_m
    total_j = drain(Scenario(Point(0, 0), (), uav), start, height_m, way)
    return total_j if flight.down else total_j - uav.descent_s(uav.altitude_m) * uav.hover_rate


def _rounded(keys: Keys) -> Keys:
    return {key: float(f"{value:.3g}") for key, value in keys.items()}


def _flights(paths: Sequence[Path]) -> list[Stages]:
    """Return the usable flights in the logs, with a note for each that is passed over."""
    flights: list[Stages] = []
    guesses = set()
    for path in paths:
        try:
            recording = read_log(path)
            if recording.guess and recording.guess not in guesses:  # Say each only once.
                guesses.add(recording.guess)
                log.info(recording.guess)
            found = list(filter(shows_power, map(stages_of, flights_in(recording))))
            if not found:
                raise NoFlightError(path, "its flight has neither a leg nor a hover")
        except NoFlightError as error:
            if len(paths) == 1:
                raise
            log.info(f"passed over {error}")
            continue
        # A copy would stay in the fit while its original is left out, and so hide the error.
        if any(_is_copy(found[0], flight) for flight in flights):
            log.info(f"passed over {path}: it repeats an earlier log")
        else:
            flights += found
    if not flights:
        raise InputError(f"none of the {len(paths)} files holds a flight")
    return _without_idling(flights)


def _without_idling(flights: list[Stages]) -> list[Stages]:
    """Drop each "hover" that draws under half the cruise power: its motors idled on the ground."""
    cruise_w = fit(flights).get("cruise_power_w", 0.0)
    kept = []
    for flight in flights:
        if flight.route.points or flight.holding.energy_j > flight.holding.time_s * cruise_w / 2:
            kept.append(flight)
        else:
            log.info(f"passed over {flight.name}: it draws too little to be hovering")
    return kept


def _is_copy(a: Stages, b: Stages) -> bool:
    return (a.energy_j, a.route.points) == (b.energy_j, b.route.points)
