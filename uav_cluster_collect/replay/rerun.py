"""The planner's own logic on a bag's poses and battery, on bag time and as fast as it can."""

import logging
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from uav_cluster_collect.formats.exports.plan_json import no_plan_to_dict, plan_to_dict
from uav_cluster_collect.mission.clock import Now, PatientClock
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.link.control import HeadStatus, Logbook
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Phase, Position, UavStatus
from uav_cluster_collect.mission.planner.answer import answer, options_for
from uav_cluster_collect.mission.planner.head_watch import GRACE_S
from uav_cluster_collect.mission.planner.policy import TICK_S, PlannerPolicy
from uav_cluster_collect.mission.planner.request import Request
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.model.errors import NoPlanError
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import UAV
from uav_cluster_collect.model.words import some
from uav_cluster_collect.replay.journal import BATTERY
from uav_cluster_collect.replay.recording import CLOCK, Recording, Value
from uav_cluster_collect.report.grounded import why_grounded

log = logging.getLogger(__name__)

PATIENCE_S = GRACE_S + 0.5  # Within this, the planner acts on whatever it has heard.
IDLE_S = 600.0  # In a longer silence, nothing more happens.


class Replayed(NamedTuple):
    time_s: float  # Since the bag's start.
    round: int
    cause: str
    in_flight: bool
    solver: str
    plan: Plan | NoPlanError
    why_empty: str = ""

    @classmethod
    def of(
        cls, time_s: float, inputs: dict[str, Any], solver: str, plan: Plan | NoPlanError
    ) -> "Replayed":
        return cls(time_s, inputs["round"], inputs["cause"], inputs["in_flight"], solver, plan)

    def to_dict(self) -> dict[str, Any]:
        """On bag time a solve takes no time, and so the output repeats to the byte."""
        if isinstance(self.plan, Plan):
            values = plan_to_dict(replace(self.plan, solve_time_s=0.0))
        else:
            values = no_plan_to_dict(self.solver, str(self.plan))
        labels = {"round": self.round, "cause": self.cause, "in_flight": self.in_flight}
        return values | {"time_s": round(self.time_s, 3), **labels}


def solved(request: Request, options: SolveOptions) -> Plan | NoPlanError:
    try:
        return answer(request, options)
    except NoPlanError as error:
        return error


class Rerun:
    """`charge`, from 0 to 1, stands in for the battery topic."""

    def __init__(
        self,
        recording: Recording,
        options: SolveOptions,
        settings: PlannerSettings,
        charge: float | None,
    ) -> None:
        self._recording, self._options, self._charge = recording, options, charge
        self._policy = PlannerPolicy(recording.scenario, Store(), settings)
        self._replayed: list[Replayed] = []
        self._clock = PatientClock()
        self._time_s = self._heard_s = self._waited_s = 0.0
        self._ticks, self._had_charge = 0, False
        self._world_s = 0.0 if CLOCK in recording.theirs else None
        self._phase = Phase.READY
        self._last: Request | None = None

    def run(self, report: Callable[[float], None] = lambda time_s: None) -> list[Replayed]:
        """Raises `InputError`, with what the planner lacked, if it never came to plan."""
        used = False
        for time_s, source, value, stamp_s in self._recording.inputs(self._policy.on_head_holds):
            used |= isinstance(value, Position) or (source == BATTERY and self._charge is None)
            self._tick_until(time_s, report)
            self._hear(source, value, stamp_s)
        self._tick_until(self._recording.seconds(self._recording.bag.end_ns), report)
        self._wait()
        recording = self._recording
        if fault := self._policy.own_frames.fault():
            log.warning(fault)
        if not used:
            raise recording.lacks("usable pose or battery, so there is nothing to replay")
        if not self._had_charge:
            hint = "; --param sets parameters, and --charge assumes a charge"
            raise recording.lacks("usable battery reading", f": {self._policy.battery.how}{hint}")
        if not self._replayed:
            lost = [recording.theirs[head] for head in self._policy.missing_poses(self._now())]
            raise recording.lacks(f"usable pose on {some(lost)}" if lost else "moment to plan in")
        return self._replayed

    def _now(self) -> Now:
        world_s = self._time_s if self._world_s is None else self._world_s
        now = self._clock.read(world_s, self._time_s)
        return now._replace(patient_s=now.patient_s + self._waited_s)

    def _hear(self, source: str, value: Value, stamp_s: float) -> None:
        match value:
            case UavStatus():
                planned = self._last and self._last.round == value.round
                if self._phase == Phase.READY != value.phase and not planned:
                    self._wait()
                self._phase = value.phase
                self._policy.on_uav_status(value)
            case HeadStatus():
                self._policy.on_head_status(value, self._now())
            case Logbook():
                self._policy.on_logbook(value)
            case BatteryReport():
                if self._charge is None:
                    self._policy.on_battery(value, self._now(), stamp_s)
            case Position() if source == UAV:
                self._policy.on_uav_pose(value, self._now(), stamp_s)
            case Position():
                self._policy.on_head_pose(source, value, self._now())
            case _:
                self._world_s = value

    def _tick_until(self, time_s: float, report: Callable[[float], None]) -> None:
        while (tick_s := self._ticks * TICK_S) < time_s:
            self._time_s, self._ticks = tick_s, self._ticks + 1
            self._tick()
            report(tick_s)
            if tick_s - self._heard_s > IDLE_S:
                self._ticks = max(self._ticks, int(time_s / TICK_S))
        self._time_s = self._heard_s = max(time_s, self._time_s)

    def _wait(self) -> None:
        """A recorded UAV takes off, and a bag ends, without waiting for our plan."""
        plans = len(self._replayed)
        for _ in range(round(PATIENCE_S / TICK_S)):
            self._waited_s += TICK_S
            self._tick(waiting=True)
            if len(self._replayed) > plans:
                return

    def _tick(self, *, waiting: bool = False) -> None:
        now = self._now()
        if self._charge is not None:
            self._policy.on_battery(BatteryReport(self._charge), now)
        self._had_charge |= self._policy.battery.charge is not None
        if not (request := self._policy.request(now)):
            return
        if waiting and self._last and set(request.absent) > set(self._last.absent):
            return  # The wait itself has made a head seem silent.
        plan = solved(request, options_for(request, self._options))
        made, self._last = plan if isinstance(plan, Plan) else None, request
        if self._policy.accept(request, made, now) or not made:
            entry = Replayed.of(self._time_s, vars(request), self._options.solver, plan)
            if made and not made.tour and not request.mid_round:
                entry = entry._replace(why_empty=why_grounded(request.scenario, made))
            self._replayed.append(entry)
