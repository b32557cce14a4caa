"""The battery of an aircraft that another simulator moves, drained by what it is seen to do."""

from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.sim.air import Air
from uav_cluster_collect.sim.aircraft import RECHARGE_S
from uav_cluster_collect.sim.truth import Truth

PAD_RADIUS_M = 1.5
LANDED_BELOW_M = 0.05
CRAWL_SHARE = 0.05  # Of the airspeed: the least ground speed that a range is counted at.
# A real aircraft swings past its stops. The paper's range allows nothing for that, and a tour may
# use the whole range. So this share of the metres flown is not counted.
SWING_SHARE = 0.01


class MeteredAircraft:
    """Its attributes have the same names and meanings as those of `Aircraft`."""

    def __init__(self, scenario: Scenario, truth: Truth) -> None:
        self._uav, self._truth = scenario.uav, truth
        self._air = Air(truth.wind or scenario.wind, 0.0, 0)
        self._pad_m = complex(scenario.fusion_center.x_m, scenario.fusion_center.y_m)
        self._at_m, self._z_m, self._time_s = self._pad_m, 0.0, 0.0
        self._missing = 0.0
        self.rotors_turn = False
        self.drained = self.flown_m = 0.0
        self.drain_ratio = 1.0

    @property
    def charge(self) -> float:
        return max(0.0, 1 - self._missing / self._uav.capacity)

    @property
    def landed_home(self) -> bool:
        return self._z_m < LANDED_BELOW_M and abs(self._at_m - self._pad_m) <= PAD_RADIUS_M

    def on_position(self, at: Position, time_s: float) -> None:
        step_s, way_m = time_s - self._time_s, complex(at.x_m, at.y_m) - self._at_m
        up_m = at.z_m - self._z_m
        self._at_m, self._z_m, self._time_s = self._at_m + way_m, at.z_m, time_s
        if step_s <= 0:
            return
        if self.rotors_turn:
            drain = self._drain(way_m, up_m, step_s) * self.drain_ratio
            self._missing, self.drained = self._missing + drain, self.drained + drain
            self.flown_m += abs(way_m)
        elif self.landed_home:
            self._missing = max(0.0, self._missing - self._uav.capacity * step_s / RECHARGE_S)

    def _drain(self, way_m: complex, up_m: float, step_s: float) -> float:
        uav = self._uav
        if not uav.has_battery:  # Metres through the air, at its airspeed.
            ground_mps = self._air.ground_speed_mps(uav.speed_mps, way_m) if way_m else 0.0
            return (1 - SWING_SHARE) * abs(way_m) / max(ground_mps / uav.speed_mps, CRAWL_SHARE)
        airspeed_mps = abs(way_m / step_s - self._air.wind_mps)
        if airspeed_mps < uav.speed_mps:
            share = airspeed_mps / uav.speed_mps
            power_w = uav.hover_rate + share * (uav.cruise_rate - uav.hover_rate)
        else:
            power_w = self._truth.rate_at(uav, airspeed_mps)
        climb_s = max(up_m, 0.0) / uav.climb_mps
        return power_w * step_s + climb_s * (uav.climb_rate - uav.hover_rate)
