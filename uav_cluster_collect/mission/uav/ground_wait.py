"""Telling the operator what a landed UAV waits for. UNLOADING and CHARGING have no time limit."""

import logging

from uav_cluster_collect.mission.energy.battery import BatteryGauge
from uav_cluster_collect.mission.link.backoff import Backoff
from uav_cluster_collect.mission.link.custody import Outbox
from uav_cluster_collect.mission.messages import Phase

log = logging.getLogger(__name__)

# The first warning comes after QUIET_S. A charge can take an hour, so the later ones get rarer.
QUIET_S, RAREST_S = 60.0, 600.0


class GroundWait:
    """Logs a warning now and then during a long wait. Times are on the patient clock."""

    def __init__(self, cargo: Outbox, battery: BatteryGauge, ready_charge: float) -> None:
        self._cargo, self._battery, self._ready_charge = cargo, battery, ready_charge
        self._phase: Phase | None = None
        self._warning = Backoff()

    def step(self, phase: Phase, now_s: float) -> None:
        if phase != self._phase:
            self._phase = phase
            self._warning = Backoff(QUIET_S, most_s=RAREST_S, due_s=now_s + QUIET_S)
        if self._warning.is_due(now_s) and (awaited := self._awaited()):
            self._warning.fire(now_s)
            log.warning(f"still {phase.in_words}: waiting for {awaited}")

    def _awaited(self) -> str:
        if self._phase == Phase.UNLOADING and self._cargo:
            return (
                f"the fusion center to take {len(self._cargo)} reading(s); check that its node "
                "runs, that it is in range, and that its store has room"
            )
        charge = self._battery.charge
        if self._phase == Phase.CHARGING and (charge or 0.0) < self._ready_charge:
            has = f"is unknown ({self._battery.how})" if charge is None else f"is {charge:.1%}"
            return (
                f"a charge of {self._ready_charge:.0%} (ready_charge), and it {has}; charge or "
                "swap the battery, or call uav/start to fly with less"
            )
        return ""
