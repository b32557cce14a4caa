"""An aircraft whose driver only follows commands: it has no modes, and never reports a landing."""

import math
from collections.abc import Callable

from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.messages import Position, above_ground, on_map
from uav_cluster_collect.mission.uav.vehicle import STALE_POSE, Extent, Objection
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.uav import Uav

SETPOINT_POSE_TIMEOUT_S = 3.0  # Long, since such a driver flies to a position by itself.
LANDED_BELOW_M = 0.05
# A reported height may be wrong, and the ground is not level. So a landing's target goes on sinking
# below zero: at SINK_MPS, down to SINK_DEPTH_M below the UAV. It starts to sink when the UAV is
# below SINK_FROM_M, or when the descent has stalled.
SINK_MPS, SINK_DEPTH_M, SINK_FROM_M = 0.5, 5.0, 1.0
BLIND_DEPTH_M = 50.0  # With no pose, the target is this far down at once.
# With no pose, the UAV counts as landed after twice a landing's time plus this.
BLIND_SPARE_S = 60.0
DESCENDING_M = 0.1  # A smaller loss of height does not count as descending.
# The UAV counts as landed once it has not descended for this long: at a reported height of zero,
# below LOW_M, and higher.
AT_ZERO_S, LOW_S, HIGH_S = 1.0, 3.0, 10.0
LOW_M = 3.0


def is_low(uav: Uav, height_m: float) -> bool:
    """Whether a UAV that reports this height may really be on the ground."""
    return height_m < min(LOW_M, uav.altitude_m / 2)


class Touchdown:
    """Tells from the heights alone when one landing is `done`. `target_m` is what to command."""

    def __init__(self, uav: Uav) -> None:
        self.done, self.target_m = False, 0.0
        self.blind_s = 0.0  # For how long it has descended with no pose.
        self._uav = uav
        self._lowest_m, self._still_s = math.inf, 0.0

    def on_no_height(self, last_height_m: float, step_s: float) -> None:
        self.blind_s += step_s
        self.done |= self.blind_s > 2 * self._uav.descent_s(max(last_height_m, 0.0)) + BLIND_SPARE_S

    def on_height(self, height_m: float, step_s: float) -> None:
        self._still_s, self.blind_s = self._still_s + step_s, 0.0
        if height_m < self._lowest_m - DESCENDING_M:
            self._lowest_m, self._still_s = height_m, 0.0
        if height_m < SINK_FROM_M or self._still_s > AT_ZERO_S:
            self.target_m = max(
                self.target_m - SINK_MPS * step_s, min(height_m, 0.0) - SINK_DEPTH_M
            )
        needed_s = LOW_S if height_m < LOW_M else HIGH_S
        if abs(height_m) < LANDED_BELOW_M:
            needed_s = AT_ZERO_S
        self.done |= self._still_s >= needed_s and height_m < self._uav.altitude_m / 2


class DirectVehicle:
    """A `Vehicle`, once a subclass provides `_send`. Call `tick` often."""

    def __init__(self, scenario: Scenario, clock: Callable[[], Now], pose_timeout_s: float) -> None:
        self.position: Position | None = None
        self.stamp_s = 0.0
        self.lost = ""
        self.may_retake = True  # There is no pilot who could have taken over.
        self._scenario, self._clock, self._pose_timeout_s = scenario, clock, pose_timeout_s
        self._target: Position | None = None
        self._touchdown: Touchdown | None = None
        self._posed = self._ticked = Now.at(-math.inf)
        self._is_lifting_off = False  # It has been sent up, and no pose has shown it up yet.

    @property
    def landed(self) -> bool:
        if self._touchdown:
            return self._touchdown.done
        if not self.position or self._is_lifting_off or self.refusal:
            return False
        return self.position.z_m < LANDED_BELOW_M

    @property
    def refusal(self) -> str:
        stale = self._clock().patient_s - self._posed.patient_s > self._pose_timeout_s
        return STALE_POSE if stale else ""

    def objections(self, extent: Extent, cells: int) -> list[Objection]:
        return []  # It has no settings that we can read.

    def fences(self, extent: Extent) -> list[Objection]:
        return []

    def on_position(self, at: Position, stamp_s: float) -> None:
        now, at = self._clock(), above_ground(self._scenario, at)
        step_s = min(max(now.world_s - self._posed.world_s, 0.0), AT_ZERO_S)
        self.position, self.stamp_s, self._posed = at, stamp_s, now
        self._is_lifting_off &= is_low(self._scenario.uav, at.z_m)
        if self._touchdown:
            self._touchdown.on_height(at.z_m, step_s)

    def engage(self, *, resuming: bool = False) -> None:
        self.lost = self.refusal
        self._is_lifting_off |= not resuming

    def fly_to(self, target: Position) -> None:
        self._target, self._touchdown = target, None
        self.tick()

    def land(self, at: Position) -> None:
        self._target, self._touchdown = at, Touchdown(self._scenario.uav)
        self.lost, self._is_lifting_off = "", False
        self.tick()

    def tick(self) -> None:
        before, self._ticked = self._ticked, self._clock()
        if not self._target or self.lost:
            return
        if self._touchdown and self.position and self.refusal:  # A landing goes on with no pose.
            step_s = min(self._ticked.patient_s - before.patient_s, AT_ZERO_S)
            self._touchdown.on_no_height(self.position.z_m, step_s)
            self._send(self._target._replace(z_m=-BLIND_DEPTH_M))
        elif self._touchdown:
            self._send(self._target._replace(z_m=self._touchdown.target_m))
        elif fault := self.refusal:
            self.lost = fault
            self.stop()
        else:
            self._send(self._target)

    def stop(self) -> None:
        """Send the aircraft back to its last known position, so that it does not fly on unseen."""
        if self._target and self.position and not self.landed:
            self._send(self.position)
        self._target = None

    def _on_map(self, target: Position) -> Position:
        return on_map(self._scenario, target, self.position)

    def _send(self, target: Position) -> None:
        raise NotImplementedError
