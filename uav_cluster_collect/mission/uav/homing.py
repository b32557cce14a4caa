"""Where the UAV lands, and the last leg to there."""

from uav_cluster_collect.mission.messages import Position, ground
from uav_cluster_collect.mission.uav.navigator import NEAR_M, Navigator
from uav_cluster_collect.mission.uav.vehicle import Vehicle
from uav_cluster_collect.model.scenario import Scenario

OVER_PAD_M = 1.0  # A UAV that turns home this near to the pad lands from the height that it has.
BLIND_LEG_S = 12.0  # With no pose, a UAV may still finish this much flight to the pad.


class Homing:
    """The pad is the place to land: the fusion center, unless the UAV cannot get there."""

    def __init__(self, scenario: Scenario, vehicle: Vehicle, navigator: Navigator) -> None:
        self._scenario, self._vehicle, self._navigator = scenario, vehicle, navigator
        self._pad = scenario.fusion_center

    @property
    def is_bound_for_home(self) -> bool:
        return self._pad == self._scenario.fusion_center

    def is_by_pad(self, here: Position) -> bool:
        return ground(here).distance_m(self._pad) < NEAR_M

    def begin_flight(self) -> None:
        self._pad = self._scenario.fusion_center

    def head_home(self, here: Position, *, has_lifted: bool) -> None:
        """Fly to the fusion center. A UAV that has not yet lifted off stays where it is."""
        self._pad = self._scenario.fusion_center if has_lifted else ground(here)
        is_low = here.z_m < self._scenario.uav.altitude_m / 2
        if ground(here).distance_m(self._pad) < (NEAR_M if is_low else OVER_PAD_M):
            self._navigator.follow([here])
        else:
            self._navigator.go_to(self._pad, here)

    def divert(self, here: Position) -> None:
        """Give up on home, and make the nearest place outside the zones the pad."""
        self._navigator.go_to_clear_ground(here)
        self._pad = ground(self._navigator.path[-1])

    def land_on_pad(self) -> None:
        self._vehicle.land(self._navigator.aloft(self._pad))

    def land_now(self, here: Position) -> None:
        """Land where the UAV is, or on the pad if it is almost there."""
        if self.is_by_pad(here) or self._can_finish_with_no_pose(here):
            self.land_on_pad()
        else:
            self._vehicle.land(here)

    def _can_finish_with_no_pose(self, here: Position) -> bool:
        """A driver that flies to a position by itself can fly the end of the last leg unseen."""
        on_last_leg = [ground(at) for at in self._navigator.path] == [self._pad]
        is_near = ground(here).distance_m(self._pad) < BLIND_LEG_S * self._scenario.uav.speed_mps
        return on_last_leg and is_near and bool(self._vehicle.refusal)
