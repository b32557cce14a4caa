"""Flying PX4 or ArduCopter by setpoints, under their rules and under the pilot's."""

import math
from enum import Enum, auto
from typing import NamedTuple

from uav_cluster_collect.mission.arrivals import Arrivals
from uav_cluster_collect.mission.messages import Position, above_ground, on_map
from uav_cluster_collect.mission.uav.autopilot import trajectory
from uav_cluster_collect.mission.uav.autopilot.setup import Setup
from uav_cluster_collect.mission.uav.autopilot.trajectory import AT_REST, Setpoint
from uav_cluster_collect.mission.uav.steering import CLIMB_FIRST_M
from uav_cluster_collect.mission.uav.vehicle import POSE_TIMEOUT_S, STALE_POSE, Extent, Objection
from uav_cluster_collect.model.scenario import Scenario

# The mode that follows setpoints, and the one that lands.
MODES = {"px4": ("OFFBOARD", "AUTO.LAND"), "ardupilot": ("GUIDED", "LAND")}
# Modes that our flight may leave the autopilot in, and in which it cannot be armed.
UNARMABLE = {"px4": ("OFFBOARD", "AUTO.LAND", "AUTO.RTL"), "ardupilot": ("LAND", "RTL")}
ARMABLE = {"px4": "AUTO.LOITER", "ardupilot": "GUIDED"}  # A mode to put it back in.
PRIMING_S = 1.5  # PX4 takes OFFBOARD only after a second of setpoints.
ANSWER_S = 5.0  # For the autopilot to act on a request. Its state comes once a second.
STATE_TIMEOUT_S = 5.0
ON_GROUND_M = 0.5
RISING_M = 0.3  # A smaller gain of height does not count as climbing.
# This near to the pad, the landing waits until the setpoint is this slow.
SETTLING_M, SETTLED_MPS = 4.0, 0.2
POSE_RATE, LEAST_POSE_HZ = "pose_rate", 1.8
# How long an aircraft lags its setpoint: if it is sent the velocity too, and if it is not.
TRAIL_S, BARE_TRAIL_S = 0.2, 2.0
POSE_FIXES = {
    "px4": "set its port's MAV_n_MODE to 2 (Onboard), and raise MAV_n_RATE and the baud rate",
    "ardupilot": "set its port's SRn_POSITION (MAVn_POSITION from 4.7) to 10, and the baud rate",
}
NO_MAVROS = (
    "nothing is heard of MAVROS; start it, and if it ends at once, it lacks its geoid data: "
    "sudo geographiclib-get-geoids egm96-5"
)


class SetMode(NamedTuple):
    mode: str


class TakeOff(NamedTuple):
    height_m: float


Command = SetMode | TakeOff | Setpoint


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

    We never arm the aircraft, and ask for each mode only once: a second request could undo a
    pilot's switch. Once the aircraft is disarmed, we put back the mode that we found.
    """

    def __init__(self, scenario: Scenario, autopilot: str) -> None:
        self.position: Position | None = None
        self.stamp_s = 0.0
        self.connected = self.armed = False
        self.lost = ""
        self.setup = Setup(scenario, autopilot)
        self.unaligned = f"no pose has come from the autopilot; {POSE_FIXES[autopilot]}"
        self.unreachable = ""  # Why a request to MAVROS would be lost.
        self.takes_velocity = True
        self._scenario, self._autopilot, self._is_px4 = scenario, autopilot, autopilot == "px4"
        self._flying_mode, self._landing_mode = MODES[autopilot]
        self._stage, self._mode, self._mode_before = _Stage.IDLE, "", ""
        self._mode_to_restore = ""  # Once the aircraft is disarmed.
        self._is_still_ours = False  # We let go for a fault, and nobody has changed the mode since.
        self._target = Position(0.0, 0.0)
        self._setpoint = Setpoint(self._target)
        self._now_s = self._since_s = self._rose_s = 0.0
        self._top_m = -math.inf  # The greatest height of the take-off so far.
        self._must_land = False
        self._mode_when_called_off = ""  # Set if a landing is asked for during the take-off.
        self._poses, self._state_s = Arrivals(), -math.inf

    @property
    def engaged(self) -> bool:
        return self._stage != _Stage.IDLE

    @property
    def landed(self) -> bool:
        """Both autopilots disarm once they have landed."""
        if not self.connected:
            return False
        low = self.position is not None and self.position.z_m < ON_GROUND_M
        return not self.armed or (low and not self.engaged and not self.lost)

    @property
    def may_retake(self) -> bool:
        """Never while the aircraft is seen on the ground: that would be a surprise take-off."""
        aloft = self.position is not None and self.position.z_m >= ON_GROUND_M
        return self._is_still_ours and (aloft or bool(self.refusal))

    @property
    def refusal(self) -> str:
        if self._link_fault:
            return self._link_fault
        if self.unaligned:
            return self.unaligned
        if self._now_s - self._poses.last_s > self._poses.timeout_s(POSE_TIMEOUT_S):
            return STALE_POSE
        if self.unreachable and not self.engaged:
            return self.unreachable
        return "" if self.armed else "it is not armed"

    @property
    def _link_fault(self) -> str:
        if self._state_s == -math.inf:
            return NO_MAVROS
        silent = self._now_s - self._state_s > STATE_TIMEOUT_S
        return "MAVROS is not connected to an autopilot" if silent or not self.connected else ""

    def objections(self, extent: Extent, cells: int) -> list[Objection]:
        if self._link_fault:
            return []  # `refusal` reports that.
        objections = list(self.setup.objections(extent, cells))
        if (gap_s := self._poses.gap_s or 0.0) > 1 / LEAST_POSE_HZ:
            text = f"its pose comes at only {1 / gap_s:.1f} Hz; {POSE_FIXES[self._autopilot]}"
            objections.append(Objection(POSE_RATE, text))
        return objections

    def fences(self, extent: Extent) -> list[Objection]:
        return list(self.setup.fences(extent))

    def on_state(self, *, connected: bool, armed: bool, mode: str, now_s: float) -> None:
        self.connected, self.armed, self._mode, self._state_s = connected, armed, mode, now_s
        if connected and not (armed and mode == self._flying_mode):
            self._is_still_ours = False  # For good, even if the pilot switches back.

    def on_pose(self, at: Position, now_s: float, stamp_s: float) -> None:
        self.position, self.stamp_s = above_ground(self._scenario, at), stamp_s
        self._poses.on_message(now_s)

    def engage(self, *, resuming: bool = False) -> None:
        self.lost = self.refusal
        if not self.lost and resuming and self._mode != self._flying_mode:
            self.lost = "its node has restarted in flight"
        if not self.lost and self.position:
            if not self._is_still_ours or self._setpoint.velocity_mps == AT_REST:
                self._setpoint = Setpoint(on_map(self._scenario, self.position))
            self._target, self._mode_before, self._is_still_ours = self.position, self._mode, False
            self._must_land, self._mode_when_called_off, self._top_m = False, "", -math.inf
            if not self._mode_to_restore:
                can_arm = self._mode not in UNARMABLE[self._autopilot]
                self._mode_to_restore = self._mode if can_arm else ARMABLE[self._autopilot]
            # If the autopilot is in our mode already, it needs no priming and no request.
            ours = resuming and self._mode == self._flying_mode
            self._enter(_Stage.SWITCHING if ours else _Stage.PRIMING)

    def fly_to(self, target: Position) -> None:
        self._target, self._must_land = target, False

    def land(self, at: Position) -> None:
        self._target, self._must_land = at._replace(z_m=0.0), True
        if self.may_retake and not self._link_fault:
            self.lost, self._is_still_ours = "", False
            self._enter(_Stage.FLYING)

    def step(self, now_s: float) -> list[Command]:
        step_s, self._now_s = min(max(now_s - self._now_s, 0.0), 0.5), now_s
        if not self.engaged or not (here := self.position):
            return self._while_idle(step_s)
        if self._stage in (_Stage.HANDING_OVER, _Stage.LANDING) and not self.armed:
            self._enter(_Stage.IDLE)
            return []
        landing = self._must_land  # The autopilot lands by itself, and needs no pose of ours.
        if fault := (self._link_fault if landing else self.refusal) or self._mode_fault():
            self.lost = fault
            # With a stale pose, an aircraft last seen on the ground may have taken off since.
            aloft = here.z_m >= ON_GROUND_M or bool(self.refusal)
            self._is_still_ours = aloft and self.armed and self._mode == self._flying_mode
            self._enter(_Stage.IDLE)
            return []
        commands = self._advance(here)
        if self._stage == _Stage.FLYING:
            lag_s = now_s - self._poses.last_s + (TRAIL_S if self.takes_velocity else BARE_TRAIL_S)
            target = self._target._replace(z_m=here.z_m) if landing else self._target
            self._setpoint = trajectory.toward(
                self._scenario, self._setpoint, here, target, step_s, lag_s
            )
            return [*commands, self._setpoint]
        return commands if self._stage == _Stage.LANDING else [*commands, *self._hold(step_s)]

    def _while_idle(self, step_s: float) -> list[Command]:
        if self._is_still_ours:
            return self._hold(step_s)
        self._setpoint = self._setpoint._replace(velocity_mps=AT_REST)
        if self.armed or self._link_fault:
            self._since_s = self._now_s
        elif self._now_s - self._since_s > ANSWER_S:  # Any later mode is the pilot's.
            self._mode_to_restore = ""
        elif self._mode_to_restore and self._mode in UNARMABLE[self._autopilot]:
            mode, self._mode_to_restore = self._mode_to_restore, ""
            return [SetMode(mode)]
        return []

    def _hold(self, step_s: float) -> list[Command]:
        """Bring the aircraft to a stop. PX4 needs setpoints even then, or it leaves OFFBOARD."""
        was_moving = self._setpoint.velocity_mps != AT_REST
        self._setpoint = trajectory.braked(self._scenario, self._setpoint, step_s)
        return [self._setpoint] if was_moving or self._is_px4 else []

    def _has_climbed(self, here: Position) -> bool:
        """The autopilot's height may differ from ours, so a climb that has stopped is over too."""
        if here.z_m > self._top_m + RISING_M or here.z_m < ON_GROUND_M:
            self._top_m, self._rose_s = here.z_m, self._now_s
        is_there = self._scenario.uav.altitude_m - here.z_m < min(CLIMB_FIRST_M, here.z_m)
        return is_there or self._now_s - self._rose_s > ANSWER_S

    def _is_settling(self) -> bool:
        """The autopilot lands wherever it stops, so the last metres to the pad are ours to fly."""
        at, velocity_mps = self._setpoint
        is_near = math.dist(at[:2], self._target[:2]) < SETTLING_M
        return is_near and math.hypot(*velocity_mps[:2]) > SETTLED_MPS and not self.refusal

    def _enter(self, stage: _Stage) -> None:
        self._stage, self._since_s = stage, self._now_s

    def _mode_fault(self) -> str:
        """Return how the autopilot's mode contradicts our stage, or nothing."""
        asked, before = {
            _Stage.PRIMING: (self._mode_before, self._mode_before),
            _Stage.SWITCHING: (self._flying_mode, self._mode_before),
            _Stage.HANDING_OVER: (self._landing_mode, self._flying_mode),
            _Stage.LANDING: (self._landing_mode, self._landing_mode),
        }.get(self._stage, (self._flying_mode, self._flying_mode))
        # A take-off that is called off may not have got as far as our mode.
        is_early = self._stage == _Stage.HANDING_OVER and self._mode == self._mode_when_called_off
        if self._mode not in (asked, before) and not is_early:
            return f"the pilot or the autopilot has switched to {self._mode}"
        waited_s = self._now_s - self._since_s
        if self._stage == _Stage.CLIMBING and self.position and self.position.z_m < ON_GROUND_M:
            return "the autopilot did not take off" if waited_s > 2 * ANSWER_S else ""
        if self._mode != asked and waited_s > ANSWER_S:
            return f"the autopilot did not switch to {asked}"
        return ""

    def _advance(self, here: Position) -> list[Command]:
        """Go to the next stage if it is due, and return the commands that begin it."""
        match self._stage:
            case _Stage.PRIMING | _Stage.SWITCHING | _Stage.CLIMBING if self._must_land:
                self._mode_when_called_off = self._mode
                self._enter(_Stage.HANDING_OVER)
                return [SetMode(self._landing_mode)]
            case _Stage.PRIMING if not self._is_px4 or self._now_s - self._since_s >= PRIMING_S:
                self._enter(_Stage.SWITCHING)
                return [SetMode(self._flying_mode)] if self._mode != self._flying_mode else []
            case _Stage.SWITCHING if self._mode == self._flying_mode:
                must_take_off = not self._is_px4 and here.z_m < ON_GROUND_M
                self._enter(_Stage.CLIMBING if must_take_off else _Stage.FLYING)
                return [TakeOff(self._scenario.uav.altitude_m)] if must_take_off else []
            case _Stage.CLIMBING if self._has_climbed(here):
                self._setpoint = Setpoint(on_map(self._scenario, here))
                self._enter(_Stage.FLYING)
            case _Stage.FLYING if self._must_land and not self._is_settling():
                self._enter(_Stage.HANDING_OVER)
                return [SetMode(self._landing_mode)]
            case _Stage.HANDING_OVER if self._mode == self._landing_mode:
                self._enter(_Stage.LANDING)
        return []
