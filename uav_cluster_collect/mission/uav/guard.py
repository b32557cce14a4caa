"""The UAV's own judgement of when to turn home, and when to give up on it. It needs no planner."""

import math

from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.energy.battery import BatteryGauge, BatteryReport
from uav_cluster_collect.mission.energy.drain_meter import DrainMeter, Estimate
from uav_cluster_collect.mission.energy.way_home import WayHome
from uav_cluster_collect.mission.messages import Position, ground
from uav_cluster_collect.mission.uav.settings import FlightSettings
from uav_cluster_collect.model.allowance import CRAWL_SHARE, landing_doubt
from uav_cluster_collect.model.itinerary import Waypoint, path_length_m
from uav_cluster_collect.model.scenario import Scenario

REACTION_S = 2.0  # To notice, and to turn.
# Of a full battery. A charge comes as a float32, whose rounding the meter sees as an error of the
# gauge and of the ratio. A tour that fits exactly must not be cut short by that.
ROUNDING = 5e-5
# A landing away from home begins in time to end with the lesser of these: a share of a full
# battery, and a share of the reserve.
LAST_CHARGE, LAST_OF_RESERVE = 0.05, 0.25
# A landing cannot be taken back. So if the drain ratio's error is over this share of the ratio, as
# just after a restart, only the ratio's lower bound is used to decide on a landing.
WILD_SHARE = 0.25
# While there is energy to spare, the way home is worked out again only when this share of the spare
# may have been used, and at least this often.
RECHECK_SHARE, RECHECK_S = 0.05, 5.0


class Guard:
    """Drains are in the units of `Uav`, and charges in shares of a full battery."""

    def __init__(self, scenario: Scenario, settings: FlightSettings) -> None:
        self.battery = BatteryGauge(settings.battery)
        self._scenario, self._timeout_s = scenario, settings.battery_timeout_s
        self._drain_ratio = 1.0
        self.begin_flight()

    def begin_flight(self) -> None:
        self._meter = DrainMeter(self._scenario)
        # For this long, and down to this charge, the UAV can surely still get home.
        self._safe_s, self._safe_charge = 0.0, math.inf

    def on_pose(self, at: Position, now: Now, stamp_s: float, *, holding: bool) -> None:
        self._meter.on_pose(at, now.world_s, stamp_s if now.ticking else 0.0, holding=holding)

    def on_braking(self) -> None:
        self._meter.on_braking()

    def on_battery(
        self, report: BatteryReport, now: Now, stamp_s: float, *, airborne: bool
    ) -> None:
        self.battery.update(report, now.patient_s, on_ground=not airborne)
        if airborne and self.battery.charge is not None:
            self._meter.on_charge(self.battery.charge, now.world_s, stamp_s if now.ticking else 0.0)

    def battery_doubt(self, now: Now) -> str:
        """Return why the charge cannot be trusted, or nothing."""
        if self.battery.charge is None:
            return f"its charge is unknown: {self.battery.how}"
        if self.battery.is_silent(now.patient_s, self._timeout_s):
            return "its battery has gone silent"
        return ""

    def drain_ratio(self) -> float:
        """Return the true drain over the model's, as the flights so far have shown it."""
        if (left := self._estimate()).settled:
            self._drain_ratio = left.lasting_ratio(self._scenario)
        return self._drain_ratio

    def fits(self, here: Position, visits: list[Waypoint]) -> bool:
        """Whether the UAV could make these visits and get home. True until the meter can tell."""
        left = self._estimate()
        if not left.settled:
            return True
        return WayHome(self._scenario, here, visits).worst(left.outlook) <= self._usable(left)

    def must_turn_home(self, here: Position, errand: Waypoint | None, step_s: float) -> bool:
        """Whether the UAV must turn now, to get home above its reserve.

        It need not while it could still turn a moment later, or could finish `errand` first. That
        is the visit that it is flying to, or the rest of its hold.
        """
        scenario, uav, charge = self._scenario, self._scenario.uav, self.battery.charge or 0.0
        self._safe_s -= step_s
        if self._safe_s > 0 and charge > self._safe_charge:
            return False
        left = self._estimate()
        usable = self._usable(left)
        spare = usable - WayHome(scenario, here, []).worst(left.outlook)
        spare -= self._moment_drain(left, flying=errand is not None)
        if spare >= 0:
            self._safe_s = min(RECHECK_SHARE * spare / uav.cruise_rate, RECHECK_S)
            self._safe_charge = charge - RECHECK_SHARE * spare / (uav.capacity or 1.0)
            return False
        return not errand or WayHome(scenario, here, [errand]).worst(left.outlook) > usable

    def must_land(self, here: Position) -> bool:
        """Whether home is out of reach even on the reserve, and the UAV must come down now."""
        scenario, uav = self._scenario, self._scenario.uav
        last_charge = min(LAST_CHARGE, LAST_OF_RESERVE * uav.reserve_share)
        left, rest = self._left_above(last_charge)
        if rest > self._landing_drain(here) + self._moment_drain(left, flying=False):
            return False
        return WayHome(scenario, here, []).likely(left.outlook) > rest + ROUNDING * uav.capacity

    def is_at_reserve(self, here: Position) -> bool:
        """Whether a landing from here would end at the reserve."""
        return self._left_above(self._scenario.uav.reserve_share)[1] <= self._landing_drain(here)

    def _estimate(self) -> Estimate:
        return self._meter.estimate(self.battery.charge or 0.0)

    def _usable(self, left: Estimate) -> float:
        uav = self._scenario.uav
        return (
            left.usable(self._scenario, caution=1.0) + ROUNDING * uav.capacity - landing_doubt(uav)
        )

    def _left_above(self, share: float) -> tuple[Estimate, float]:
        left = self._estimate()
        if left.ratio_error > WILD_SHARE * left.ratio:
            left = left._replace(ratio=left.ratio - left.ratio_error, ratio_error=0.0)
        return left, left.above(share, caution=1.0) * self._scenario.uav.capacity

    def _landing_drain(self, here: Position) -> float:
        """Return what it takes to stop, to leave any zone, and to come down."""
        scenario, uav = self._scenario, self._scenario.uav
        way_out = scenario.airspace.way_out(ground(here)) if scenario.zones else ()
        level_s = path_length_m([ground(here), *way_out]) / (
            uav.speed_mps - scenario.wind.speed_mps
        )
        level_s += sum(uav.stopping) * (1 + len(way_out))
        down_s = uav.descent_s(max(0.0, here.z_m))
        return level_s * uav.cruise_rate + down_s * uav.hover_rate + landing_doubt(uav)

    def _moment_drain(self, left: Estimate, *, flying: bool) -> float:
        """Return what it costs to go on for a moment more, and only then to turn."""
        uav = self._scenario.uav
        if not flying:
            return REACTION_S * uav.hover_rate
        # The UAV flies on while it notices and brakes, and must fly that back, perhaps upwind.
        wind = min(left.outlook.strongest_mps(self._scenario) / uav.speed_mps, 1 - CRAWL_SHARE)
        back_s = (REACTION_S + uav.stopping.ramp / 2) * (1 + wind) / (1 - wind)
        return (REACTION_S + uav.stopping.ramp + back_s) * uav.cruise_rate
