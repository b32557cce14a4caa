"""Keeping to one leg's heights over terrain, without stopping at each of its points."""

from collections.abc import Sequence

from uav_cluster_collect.mission.messages import Position, ground
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.profile import PLANNED_SAG, legs_over, most_sag_m
from uav_cluster_collect.model.scenario import Scenario

LEAD_S = 1.0  # The UAV aims for the height this far ahead, since an aircraft lags its command.
LEAST_LAG_M = 1.5  # Heights jitter, so the UAV does not stop to climb for less than this.


class Contour:
    """Every `z_m` here is above the ground under that position, as in all of a flight's logic."""

    def __init__(self, scenario: Scenario, start: Point, ahead: Sequence[Point]) -> None:
        """The leg ends at the first of `ahead`. Steep ground on the others may raise that end."""
        self._scenario, self._end = scenario, ahead[0]
        self._leg = legs_over(scenario, [start, *ahead])[0]
        self._most_lag_m = max(LEAST_LAG_M, (1 - PLANNED_SAG) * most_sag_m(scenario.uav.altitude_m))
        self._climbs_at: Point | None = None

    @property
    def end(self) -> Position:
        height_m = self._leg.heights_m[-1] - self._scenario.ground_m(self._end)
        return Position(self._end.x_m, self._end.y_m, height_m)

    @property
    def is_climbing(self) -> bool:
        return self._climbs_at is not None

    def target(self, here: Position, step_s: float) -> Position:
        """Return the leg's end, at the height to keep now. A UAV far too low climbs first."""
        scenario, leg, at = self._scenario, self._leg, ground(here)
        along_m = leg.along_m[-1] - at.distance_m(self._end)
        speed_mps = scenario.uav.speed_mps + scenario.wind.speed_mps
        lead_m = max(LEAD_S, 2 * step_s) * speed_mps
        ground_m = scenario.ground_m(at)
        # The UAV may be off its line, where the ground is higher.
        least_m = scenario.uav.altitude_m - PLANNED_SAG * most_sag_m(scenario.uav.altitude_m)
        now_m = max(leg.height_m(along_m) - ground_m, least_m)
        soon_m = min(
            leg.height_m(along_m + lead_m) - ground_m, now_m + most_lead_m(scenario, step_s)
        )
        if now_m - here.z_m > self._most_lag_m:
            self._climbs_at = self._climbs_at or at
        elif now_m - here.z_m < self._most_lag_m / 2:
            self._climbs_at = None
        aim = self._climbs_at or self._end
        return Position(aim.x_m, aim.y_m, max(now_m, soon_m))


def most_lead_m(scenario: Scenario, step_s: float = 0.0) -> float:
    """Return how far a target may be above the height that is due."""
    return scenario.uav.climb_mps * max(LEAD_S, 2 * step_s) if scenario.terrain else 0.0
