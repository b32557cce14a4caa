"""What the UAV does: take off, fly the tour, collect, come home, unload and recharge."""

import logging
import math
from dataclasses import dataclass

from uav_cluster_collect.mission.battery import BatteryGauge
from uav_cluster_collect.mission.courier import Courier
from uav_cluster_collect.mission.messages import Phase, Position, Tour, UavStatus
from uav_cluster_collect.mission.vehicle import Vehicle
from uav_cluster_collect.model.itinerary import Waypoint, drain
from uav_cluster_collect.model.place import Point
from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class FlightSettings:
    rounds: int = 0  # 0 flies on without end.
    arrival_radius_m: float = 0.3
    collect_timeout_s: float = 30.0  # With nothing new from the head below.
    ready_charge: float = 0.95
    rest_s: float = 5.0


class Flight:
    """A state machine over `Phase`. Call `step` after each event, and now and then."""

    def __init__(self, scenario: Scenario, vehicle: Vehicle, settings: FlightSettings) -> None:
        self.battery = BatteryGauge()
        self.courier = Courier()
        self._scenario = scenario
        self._vehicle = vehicle
        self._settings = settings
        self._phase = Phase.READY
        self._since_s = 0.0
        self._round = 1
        self._offered: Tour | None = None
        self._refused_id = 0
        self._tour: Tour | None = None
        self._stop = 0  # The index in the tour of the head to visit next.
        self._target = Position(0.0, 0.0)
        self._corners: list[Position] = []  # Still to come after the target, on this leg.
        self._hold_until_s = 0.0
        self._aboard = 0

    @property
    def status(self) -> UavStatus:
        heads = self._tour.head_ids if self._tour else ()
        visiting = self._phase in (Phase.FLYING, Phase.COLLECTING)
        return UavStatus(
            phase=self._phase,
            round=self._round,
            plan_id=self._tour.plan_id if self._tour else 0,
            head_id=heads[self._stop] if visiting else "",
            collected=tuple(h for h in heads if (h, self._round) in self.courier.emptied),
            readings_aboard=len(self.courier.cargo),
            hold_until_s=self._hold_until_s,
        )

    def on_tour(self, tour: Tour) -> None:
        if not self._offered or tour.plan_id > self._offered.plan_id:
            self._offered = tour

    def step(self, now_s: float) -> None:
        here = self._vehicle.position
        if here is None:
            return
        # A tour planned just as the UAV left the ground is still in time.
        if self._phase in (Phase.READY, Phase.TAKING_OFF):
            self._take_offer(here)
        while self._tour and (phase := self._next(self._tour, here, now_s)) is not None:
            self._phase, self._since_s = phase, now_s

    def _take_offer(self, here: Position) -> None:
        tour, charge = self._offered, self.battery.charge
        if not tour or tour is self._tour or tour.round < self._round or charge is None:
            return
        uav = self._scenario.uav
        way = [Waypoint(Point(at.x_m, at.y_m), hold_s=hold_s) for at, hold_s in tour.path()]
        needed = drain(self._scenario, Point(here.x_m, here.y_m), max(0.0, here.z_m), way)
        if not tour.head_ids or needed <= uav.usable(charge) + 1e-6 * (uav.capacity + 1):
            self._tour, self._round, self._stop = tour, tour.round, 0
        elif tour.plan_id != self._refused_id:
            self._refused_id = tour.plan_id
            needs, has = uav.in_words(needed), uav.in_words(uav.usable(charge))
            log.warning(f"refusing a tour of {needs}: the battery has {has} to give")

    def _next(self, tour: Tour, here: Position, now_s: float) -> Phase | None:
        """Return the phase to enter now, if any, with its command given to the vehicle."""
        arrived = math.dist(here, self._target) <= self._settings.arrival_radius_m
        match self._phase:
            case Phase.READY if not tour.head_ids:
                return Phase.UNLOADING
            case Phase.READY:
                self._fly_to(here._replace(z_m=tour.home.z_m))
                return Phase.TAKING_OFF
            case Phase.TAKING_OFF if arrived:
                return self._fly_on(tour)
            case Phase.FLYING | Phase.RETURNING if arrived and self._corners:
                self._fly_to(self._corners.pop(0))
                return self._phase
            case Phase.FLYING if arrived:
                self._hold_until_s = now_s + tour.hold_s[self._stop]
                return Phase.COLLECTING
            case Phase.COLLECTING if self._has_collected(tour.head_ids[self._stop], now_s):
                self._stop += 1
                return self._fly_on(tour)
            case Phase.RETURNING if arrived:
                self._vehicle.land(tour.home)
                return Phase.LANDING
            case Phase.LANDING if self._vehicle.landed:
                return Phase.UNLOADING
            case Phase.UNLOADING if not self.courier.cargo:
                last = 0 < self._settings.rounds <= self._round
                return Phase.FINISHED if last else Phase.CHARGING
            case Phase.CHARGING if self._is_recharged(now_s):
                self._tour, self._round = None, self._round + 1
                return Phase.READY
        return None

    def _fly_to(self, target: Position) -> None:
        self._target = target
        self._vehicle.fly_to(target)

    def _fly_on(self, tour: Tour) -> Phase:
        more = self._stop < len(tour.waypoints)
        self._corners = [
            *tour.detours[self._stop],
            tour.waypoints[self._stop] if more else tour.home,
        ]
        self._fly_to(self._corners.pop(0))
        return Phase.FLYING if more else Phase.RETURNING

    def _has_collected(self, head_id: str, now_s: float) -> bool:
        if now_s < self._hold_until_s - 1e-6:
            return False
        if (head_id, self._round) in self.courier.emptied:
            return True
        if len(self.courier.cargo) != self._aboard:
            self._aboard, self._since_s = len(self.courier.cargo), now_s
        if now_s - max(self._since_s, self._hold_until_s) < self._settings.collect_timeout_s:
            return False
        log.warning(f"leaving {head_id} before it is done; it keeps what it holds for next round")
        return True

    def _is_recharged(self, now_s: float) -> bool:
        rested = now_s - self._since_s >= self._settings.rest_s
        return rested and (self.battery.charge or 0.0) >= self._settings.ready_charge
