"""What the wind may do to the rest of a flight, given the speeds seen so far.

We are not told how an aircraft flies. One that holds its airspeed shows the wind in its progress:
each course puts the wind on a circle, and two courses fix it. One that holds its ground speed shows
none, and pays in power. Both are allowed for until the courses rule one out.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from uav_cluster_collect.mission.energy.courses import Course, CourseLog
from uav_cluster_collect.model.allowance import CRAWL_SHARE, SPEED_DOUBT, drag_factor
from uav_cluster_collect.model.problem import Floats
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.wind import Wind

GUST_S = 3.0  # Gusts and jitter average out over a course that is longer than this.
CROSSING_RAD = math.radians(25)  # Two courses this far from one line fix the wind.
# The most that an unknown wind may turn the nose from where the forecast would have it point. That
# turn is the crab angle.
WIDEST_CRAB_RAD = math.radians(60)
CRABS = 21  # So many crab angles are tried within the wind's margin, and on each side of it.

Legs = Sequence[tuple[float, float]]  # East and north, in metres.


@dataclass(frozen=True, eq=False)
class Outlook:
    """The default is the forecast, taken at its word."""

    # Every wind that fits, a row each. None if the aircraft surely does not hold its airspeed.
    winds_mps: Floats | None = None
    # The ground speed over the planned one. None if the aircraft surely does not hold that.
    pace: float | None = 1.0
    drag: float = 1.0  # Holding its ground speed, it may draw so many times the power going home.
    settled: bool = False  # Courses that cross have been flown, which fixes the wind.

    def worst_extra_s(self, scenario: Scenario, legs: Legs) -> float:
        """Return the seconds of cruise power that these legs may take beyond the forecast's."""
        planned_s = _planned_s(scenario, legs)
        times_s = [planned_s * self.drag / self.pace] if self.pace else []
        if self.winds_mps is not None:
            times_s.append(float(_times_s(scenario.uav.speed_mps, self.winds_mps, legs).max()))
        return max(times_s) - planned_s

    def likely_extra_s(self, scenario: Scenario, legs: Legs) -> float:
        planned_s = _planned_s(scenario, legs)
        if self.winds_mps is None:
            return planned_s / (self.pace or 1.0) - planned_s
        likely = self.winds_mps.mean(axis=0, keepdims=True)
        return float(_times_s(scenario.uav.speed_mps, likely, legs)[0]) - planned_s

    @property
    def likely_wind(self) -> Wind | None:
        if self.winds_mps is None:
            return None
        return Wind.blowing(*self.winds_mps.mean(axis=0).tolist())

    def round_trip_factor(self, scenario: Scenario) -> float:
        """Return about how much longer than planned a whole flight cruises, and at least 1."""
        square = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)]
        return 1 + max(0.0, self.likely_extra_s(scenario, square)) / _planned_s(scenario, square)

    def strongest_mps(self, scenario: Scenario) -> float:
        if self.winds_mps is None:
            return scenario.wind.speed_mps
        return float(np.hypot(*self.winds_mps.T).max())


def outlook_of(scenario: Scenario, log: CourseLog) -> Outlook:
    airspeed, margin_mps = scenario.uav.speed_mps, scenario.wind_margin_mps
    drag = drag_factor(airspeed, margin_mps)
    if not (courses := list(log.courses)):
        around = np.linspace(0, math.tau, 24, endpoint=False)
        rim = margin_mps * np.column_stack([np.cos(around), np.sin(around)])
        return Outlook(rim + scenario.wind.velocity_mps, 1.0, drag)

    gust_mps = max(log.noise_mps, *(math.sqrt(course.variance_m2ps2) for course in courses))
    doubts_mps = [
        SPEED_DOUBT * airspeed + 2 * gust_mps * min(1.0, math.sqrt(GUST_S / course.seconds))
        for course in courses
    ]
    winds_mps, airspeed_fits = _winds(scenario, courses, doubts_mps)
    pace, pace_fits = _pace(scenario, courses, doubts_mps)
    settled = any(abs(math.sin(courses[0].angle_rad(c))) > math.sin(CROSSING_RAD) for c in courses)
    # If neither fits, the aircraft does some of each, or the wind has changed.
    if airspeed_fits == pace_fits:
        return Outlook(winds_mps, pace, drag, settled)
    if airspeed_fits:
        return Outlook(winds_mps, None, 1.0, settled)
    return Outlook(None, pace, drag, settled)


def _winds(
    scenario: Scenario, courses: list[Course], doubts_mps: list[float]
) -> tuple[Floats, bool]:
    """Return the winds that best explain the courses at the planned airspeed, and if they do."""
    airspeed, (east, north) = scenario.uav.speed_mps, scenario.wind.velocity_mps
    seen = np.array([(course.east_mps, course.north_mps) for course in courses])
    surest = max(range(len(courses)), key=lambda index: (courses[index].seconds, index))
    turns, beyond, step_rad = _crabs(math.asin(scenario.wind_margin_mps / airspeed))
    noses = turns + math.atan2(seen[surest, 1] - north, seen[surest, 0] - east)
    speeds = airspeed + np.array([-1, 0, 1]) * doubts_mps[surest]
    through_air = speeds[:, None, None] * np.column_stack([np.cos(noses), np.sin(noses)])
    winds = (seen[surest] - through_air).reshape(-1, 2)

    airspeeds = np.hypot(seen[:, 0] - winds[:, :1], seen[:, 1] - winds[:, 1:])
    misfits = np.maximum(abs(airspeeds - airspeed) - doubts_mps, 0.0).max(axis=1)
    grid_mps = airspeed * step_rad / 2  # The true wind lies between two of those that are tried.
    fitting = misfits <= misfits.min() + grid_mps / 2
    # Winds beyond the forecast's margin are kept only as far as the courses call for them.
    beyond = np.tile(beyond, 3)
    kept = fitting & (beyond <= 2 * beyond[fitting].min())
    return winds[kept], bool(misfits.min() <= grid_mps)


@cache
def _crabs(within_rad: float) -> tuple[Floats, Floats, float]:
    """Return turns of the nose to try, how far each is beyond the margin, and their spacing."""
    widest_rad = max(WIDEST_CRAB_RAD, within_rad)
    outer = np.linspace(within_rad, widest_rad, CRABS + 1)[1:]
    turns = np.unique([*-outer, *np.linspace(-within_rad, within_rad, CRABS), *outer])
    return turns, np.maximum(abs(turns) - within_rad, 0.0), float(np.diff(turns).max())


def _pace(scenario: Scenario, courses: list[Course], doubts_mps: list[float]) -> tuple[float, bool]:
    """Return the share of the planned ground speed that is kept up, and if it fits all courses."""
    lows, highs, paces = [], [], []
    for course, doubt_mps in zip(courses, doubts_mps, strict=True):
        planned_mps = scenario.wind.ground_speed_mps(
            scenario.uav.speed_mps, course.east_mps, course.north_mps
        )
        paces.append(course.speed_mps / planned_mps)
        lows.append((course.speed_mps - doubt_mps) / planned_mps)
        highs.append((course.speed_mps + doubt_mps) / planned_mps)
    fits = max(lows) <= min(highs)
    pace = np.average(paces, weights=[course.seconds for course in courses]) if fits else min(paces)
    return min(float(pace), 1.0), fits


def _planned_s(scenario: Scenario, legs: Legs) -> float:
    wind, airspeed = scenario.wind, scenario.uav.speed_mps
    return sum(math.hypot(*leg) / wind.ground_speed_mps(airspeed, *leg) for leg in legs)


def _times_s(airspeed: float, winds_mps: Floats, legs: Legs) -> Floats:
    """Return the legs' time at cruise in each wind."""
    steps = np.array(legs).reshape(-1, 2)
    lengths = np.hypot(steps[:, 0], steps[:, 1])
    along = winds_mps @ steps.T / np.maximum(lengths, 1e-9)
    across_squared = (winds_mps * winds_mps).sum(axis=1, keepdims=True) - along * along
    speeds = np.sqrt(np.maximum(airspeed**2 - across_squared, 0.0)) + along
    return (lengths / np.maximum(speeds, CRAWL_SHARE * airspeed)).sum(axis=1)
