"""Flying PX4 or ArduCopter by position setpoints, under their rules and under the pilot's."""

import math
from enum import Enum, auto
from typing import NamedTuple

from uav_cluster_collect.mission.messages import Position, above_ground, on_map
from uav_cluster_collect.mission.uav.steering import CLIMB_FIRST_M, next_setpoint
from uav_cluster_collect.mission.uav.vehicle import POSE_TIMEOUT_S
from uav_cluster_collect.model.scenario import Scenario

# The mode that follows setpoints, and the one that lands.
MODES = {"px4": ("OFFBOARD", "AUTO.LAND"), "ardupilot": ("GUIDED", "LAND")}
PRIMING_S = 1.5  # PX4 takes OFFBOARD only after a second of setpoints.
ANSWER_S = 5.0  # The state comes once a second.
STATE_TIMEOUT_S = 5.0
ON_GROUND_M = 0.5


class SetMode(NamedTuple):
    mode: str


class TakeOff(NamedTuple):
    height_m: float


Command = SetMode | TakeOff | Position


class _Stage(Enum):
    IDLE = auto()
    PRIMING = auto()
    SWITCHING = auto()
    CLIMBING = auto()  # ArduCopter's own take-off, which a setpoint would cancel.
    FLYING = auto()
    HANDING_OVER = auto()
    LANDING = auto()


class Offboard:
    """A `Vehicle`. Send what `step` returns, some 20 times a second.

    It never arms, and asks for each mode once: a second request could undo a pilot's switch.
    """

    def __init__(self, scenario: Scenario, autopilot: str) -> None:
        self.position: Position | None = None
        self.stamp_s = 0.0
        self.armed = False
        self.lost = ""
        self.unaligned = "no pose has come from the autopilot"
        self._scenario, self._is_px4 = scenario, autopilot == "px4"
        self._flying_mode, self._landing_mode = MODES[autopilot]
        self._stage, self._mode, self._mode_before, self._connected = _Stage.IDLE, "", "", False
        self._is_still_ours = False  # We have let go for a fault, and its mode is as we left it.
        self._setpoint = self._target = Position(0.0, 0.0)
        self._now_s = self._since_s = 0.0
        self._pose_s = self._state_s = -math.inf

    @property
    def engaged(self) -> bool:
        return self._stage != _Stage.IDLE

    @property
    def landed(self) -> bool:
        """Both autopilots disarm once they have landed."""
        if not self._connected:
            return False
        low = self.position is not None and self.position.z_m < ON_GROUND_M
        return not self.armed or (low and not self.engaged and not self.lost)

    @property
    def may_retake(self) -> bool:
        """Not while it is seen on the ground: that would be a take-off by surprise."""
        aloft = self.position is not None and self.position.z_m >= ON_GROUND_M
        return self._is_still_ours and (aloft or bool(self.refusal))

    @property
    def refusal(self) -> str:
        if self._link_fault:
            return self._link_fault
        if self.unaligned:
            return self.unaligned
        if self._now_s - self._pose_s > POSE_TIMEOUT_S:
            return "its pose has gone stale"
        return "" if self.armed else "it is not armed"

    @property
    def _link_fault(self) -> str:
        silent = self._now_s - self._state_s > STATE_TIMEOUT_S
        return "MAVROS is not connected to an autopilot" if silent or not self._connected else ""

    def on_state(self, *, connected: bool, armed: bool, mode: str, now_s: float) -> None:
        self._connected, self.armed, self._mode, self._state_s = connected, armed, mode, now_s
        if connected and not (armed and mode == self._flying_mode):
            self._is_still_ours = False  # For good, even if the pilot switches back.

    def on_pose(self, at: Position, now_s: float, stamp_s: float) -> None:
        self.position, self._pose_s, self.stamp_s = above_ground(self._scenario, at), now_s, stamp_s

    def engage(self, *, resuming: bool = False) -> None:
        self.lost = self.refusal
        if not self.lost and resuming and self._mode != self._flying_mode:
            self.lost = "its node has restarted in flight"
        if not self.lost and self.position:
            self._setpoint, self._target = on_map(self._scenario, self.position), self.position
            self._mode_before, self._is_still_ours = self._mode, False
            # In its own mode already, it needs no priming, and must not ask for a mode.
            ours = resuming and self._mode == self._flying_mode
            self._enter(_Stage.SWITCHING if ours else _Stage.PRIMING)

    def fly_to(self, target: Position) -> None:
        self._target = target

    def land(self, at: Position) -> None:
        self._target = at._replace(z_m=0.0)
        if self.may_retake and not self._link_fault:
            self.lost, self._is_still_ours = "", False
            self._enter(_Stage.FLYING)

    def step(self, now_s: float) -> list[Command]:
        step_s, self._now_s = min(max(now_s - self._now_s, 0.0), 0.5), now_s
        if not self.engaged or not (here := self.position):
            # PX4 would leave OFFBOARD within a second, and hover until its battery is empty.
            return [self._setpoint] if self._is_still_ours and self._is_px4 else []
        if self._stage in (_Stage.HANDING_OVER, _Stage.LANDING) and not self.armed:
            self._enter(_Stage.IDLE)
            return []
        landing = self._target.z_m <= 0  # The autopilot does that by itself, with no pose of ours.
        if fault := (self._link_fault if landing else self.refusal) or self._mode_fault():
            self.lost = fault
            # With a stale pose, one that was last seen on the ground may have taken off since.
            aloft = here.z_m >= ON_GROUND_M or bool(self.refusal)
            self._is_still_ours = aloft and self.armed and self._mode == self._flying_mode
            self._enter(_Stage.IDLE)
            return []
        commands = self._advance(here)
        if self._stage == _Stage.FLYING:
            at, target = (on_map(self._scenario, each, here) for each in (here, self._target))
            self._setpoint = next_setpoint(self._scenario, self._setpoint, at, target, step_s)
        quiet = (_Stage.LANDING,) if self._is_px4 else tuple(set(_Stage) - {_Stage.FLYING})
        return commands if self._stage in quiet else [*commands, self._setpoint]

    def _enter(self, stage: _Stage) -> None:
        self._stage, self._since_s = stage, self._now_s

    def _mode_fault(self) -> str:
        asked, before = {
            _Stage.PRIMING: (self._mode_before, self._mode_before),
            _Stage.SWITCHING: (self._flying_mode, self._mode_before),
            _Stage.HANDING_OVER: (self._landing_mode, self._flying_mode),
            _Stage.LANDING: (self._landing_mode, self._landing_mode),
        }.get(self._stage, (self._flying_mode, self._flying_mode))
        if self._mode not in (asked, before):
            return f"the pilot or the autopilot has switched to {self._mode}"
        waited_s = self._now_s - self._since_s
        if self._stage == _Stage.CLIMBING and self.position and self.position.z_m < ON_GROUND_M:
            return "the autopilot did not take off" if waited_s > 2 * ANSWER_S else ""
        if self._mode != asked and waited_s > ANSWER_S:
            return f"the autopilot did not switch to {asked}"
        return ""

    def _advance(self, here: Position) -> list[Command]:
        match self._stage:
            case _Stage.PRIMING if not self._is_px4 or self._now_s - self._since_s >= PRIMING_S:
                self._enter(_Stage.SWITCHING)
                return [SetMode(self._flying_mode)] if self._mode != self._flying_mode else []
            case _Stage.SWITCHING if self._mode == self._flying_mode:
                must_take_off = not self._is_px4 and here.z_m < ON_GROUND_M
                self._enter(_Stage.CLIMBING if must_take_off else _Stage.FLYING)
                return [TakeOff(self._scenario.uav.altitude_m)] if must_take_off else []
            case _Stage.CLIMBING if self._scenario.uav.altitude_m - here.z_m < min(
                CLIMB_FIRST_M, here.z_m
            ):
                self._setpoint = on_map(self._scenario, here)
                self._enter(_Stage.FLYING)
            case _Stage.FLYING if self._target.z_m <= 0:
                self._enter(_Stage.HANDING_OVER)
                return [SetMode(self._landing_mode)]
            case _Stage.HANDING_OVER if self._mode == self._landing_mode:
                self._enter(_Stage.LANDING)
        return []
