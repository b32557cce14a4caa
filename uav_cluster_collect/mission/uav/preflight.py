"""The UAV's own check before take-off. The planner may have read another scenario."""

import logging

from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.energy import resting
from uav_cluster_collect.mission.energy.way_home import WayHome
from uav_cluster_collect.mission.messages import ORIGIN, Position, Tour, ground
from uav_cluster_collect.mission.uav.collection.visits import visits_in
from uav_cluster_collect.mission.uav.envelope import Envelope
from uav_cluster_collect.mission.uav.guard import Guard
from uav_cluster_collect.mission.uav.settings import FlightSettings
from uav_cluster_collect.mission.uav.vehicle import Extent, Objection, Vehicle
from uav_cluster_collect.model.itinerary import Waypoint
from uav_cluster_collect.model.scenario import Scenario

log = logging.getLogger(__name__)

ROUNDING = 1e-6  # Of a full battery, whose charge comes as a float32.
VOLTAGE = "battery_voltage"  # The name of the objection that the voltage contradicts the charge.


class Preflight:
    def __init__(
        self, scenario: Scenario, vehicle: Vehicle, guard: Guard, settings: FlightSettings
    ) -> None:
        self.tour: Tour | None = None  # The newest that the UAV has heard.
        self._scenario, self._vehicle, self._settings = scenario, vehicle, settings
        self._guard, self._envelope = guard, Envelope(scenario, settings)
        self._home = ORIGIN  # Where the UAV last took off.
        self._refused_id = 0

    @property
    def is_full(self) -> bool:
        return (self._guard.battery.charge or 0.0) >= self._settings.ready_charge

    def is_still_charging(self, now: Now) -> bool:
        """Whether an automatic start should wait, since more charge will bring a better tour."""
        grounded = self.tour is not None and not self.tour.head_ids
        return not self.is_full and (grounded or self._guard.battery.is_rising(now.patient_s))

    def on_tour(self, tour: Tour) -> None:
        if not self.tour or tour.plan_id > self.tour.plan_id:
            self.tour = tour

    def cleared(self, round_: int, now: Now) -> Tour | None:
        """Return the tour, if it may be flown."""
        if not self.tour or self.tour.round < round_:
            return None
        if why := self.why_not(round_, now):
            if self.tour.plan_id != self._refused_id:
                self._refused_id = self.tour.plan_id
                log.warning(f"not taking off: {why}")
            return None
        self._home = self._vehicle.position or ORIGIN
        return self.tour

    def why_not(self, round_: int, now: Now) -> str:
        """Return why the UAV cannot take off, or nothing. Arming, the last step, is named last."""
        tour, here = self.tour, self._vehicle.position
        if not here:
            return self._vehicle.refusal or "its position is unknown"
        if not now.ticking:
            return "its clock stands still; with use_sim_time, something has to publish /clock"
        if objections := self.objections():
            texts, names = [each.text for each in objections], [each.name for each in objections]
            return f"{'. '.join(texts)}. Or waive:={','.join(names)}"
        if doubt := self._guard.battery_doubt(now):
            return doubt
        if not tour or tour.round < round_:
            return f"it has no tour for round {round_}"
        return self._fault_of(tour, here) or self._vehicle.refusal

    def objections(self) -> list[Objection]:
        """Return the objections that the operator has not waived."""
        settings, packs, here = self._settings, self._guard.battery.packs(), self._vehicle.position
        extent = Extent()
        if here and self.tour and self.tour.head_ids and not self._misleads(self.tour, here):
            extent = self._envelope.extent(here, ground(here), visits_in(self.tour))
        cells = settings.battery_cells or (resting.cells_at(packs[0][1]) if packs else 0)
        found = self._vehicle.objections(extent, cells)
        for charge, voltage_v in packs if settings.checks_voltage else ():
            if text := resting.contradiction(charge, voltage_v, settings.battery_cells):
                found.append(Objection(VOLTAGE, text))
        return self._unless_waived(found)

    def allows(self, visit: Waypoint) -> bool:
        """Whether a tour that comes in flight may have this visit."""
        center = self._scenario.fusion_center
        if not self._scenario.allows(visit.at):
            return False
        if not (fault := self._envelope.fault(center, [visit])):
            fences = self._vehicle.fences(self._envelope.extent(self._home, center, [visit]))
            fault = ". ".join(each.text for each in self._unless_waived(fences))
        if fault:
            log.warning(f"leaving out {visit.name}: {fault}")
        return not fault

    def _unless_waived(self, objections: list[Objection]) -> list[Objection]:
        return [each for each in objections if each.name not in self._settings.waive]

    def _misleads(self, tour: Tour, here: Position) -> str:
        """Return how the tour would take the UAV where it must not go, or nothing."""
        if not all(self._scenario.allows(ground(at)) for at in tour.waypoints):
            return "the tour enters a zone of this node's scenario"
        if self._scenario.zones and not self._scenario.zones.clearance_m(ground(here)):
            return "it stands in a keep-out zone, or outside a fence"
        return self._envelope.fault(ground(here), visits_in(tour), [at for at, _ in tour.path()])

    def _fault_of(self, tour: Tour, here: Position) -> str:
        if not tour.head_ids:
            return ""
        if fault := self._misleads(tour, here):
            return fault
        uav = self._scenario.uav
        needed = WayHome(self._scenario, here._replace(z_m=0.0), visits_in(tour)).planned
        usable = uav.usable(self._guard.battery.charge or 0.0)
        if needed <= usable + ROUNDING * (uav.capacity + 1):
            return ""
        return f"the tour takes {uav.in_words(needed)}, and it has {uav.in_words(usable)} to give"
