"""Getting to one place: around the zones, corner by corner, and knowing when it is there."""

import math
from collections.abc import Sequence

from uav_cluster_collect.mission.messages import Position, ground
from uav_cluster_collect.mission.uav.contour import Contour
from uav_cluster_collect.mission.uav.momentum import Braking, Momentum
from uav_cluster_collect.mission.uav.vehicle import Vehicle
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import Scenario

CLOSING_M = 0.1  # Getting less than this nearer to a target does not count as progress.
# An aircraft may hold a steady distance off its setpoint. So it has arrived if it is this near, and
# has made no progress for this long.
NEAR_M, NEAR_S = 4.0, 4.0
STUCK_S = 30.0  # With no progress for this long, plus the time of a turn, the UAV is stuck.
CLEAR_EVERY_S = 1.0  # How often the way ahead is checked, since turns and gusts push the UAV off.
TOO_LOW_M = 3.0  # Further than this below its altitude, the UAV climbs before it travels.


class Navigator:
    """Sends the vehicle its targets. Heights are above the ground.

    While `paused`, the UAV hovers, and a new path is only noted.
    """

    def __init__(self, scenario: Scenario, vehicle: Vehicle, arrival_radius_m: float) -> None:
        self.paused = False
        self.path: list[Position] = []  # The present target first.
        self._scenario, self._vehicle = scenario, vehicle
        self._momentum = Momentum(scenario)
        self._braking: Braking | None = None
        self._contour: Contour | None = None  # Of the present leg, once it is under way.
        self._then: Sequence[Point] = ()
        self._climbed_to_m = -math.inf
        self._set_radius_m = self._radius_m = arrival_radius_m
        self._nearest_m, self._no_nearer_s, self._unchecked_s = math.inf, 0.0, 0.0

    @property
    def stuck(self) -> bool:
        return self._no_nearer_s > STUCK_S + 2 * self._scenario.uav.stopping.ramp

    @property
    def is_held_up(self) -> bool:
        """Whether the UAV is braking, or waiting to climb, on its way somewhere."""
        return bool(self._braking or (self._contour and self._contour.is_climbing))

    def aloft(self, at: Point) -> Position:
        return Position(at.x_m, at.y_m, self._scenario.uav.altitude_m)

    def take_off(self, here: Position) -> None:
        self._radius_m = self._set_radius_m
        self.follow([self.aloft(ground(here))])

    def go_to(self, goal: Point, here: Position, then: Sequence[Point] = ()) -> None:
        """Fly to `goal`. The way around the zones is worked out from where the UAV really is.

        `then` are the next goals. The terrain on the way to them may call for an early climb.
        """
        self._then = then
        low = here.z_m < self._scenario.uav.altitude_m - max(TOO_LOW_M, self._radius_m)
        way = self._way(goal, here)
        if low:
            way = [self.aloft(ground(here)), *way]
        self.follow(way)
        self._brake_if_need_be(here)

    def go_to_clear_ground(self, here: Position) -> None:
        """Make for the nearest place that is outside the zones, which may be here."""
        way = self._scenario.airspace.way_out(ground(here)) if self._scenario.zones else ()
        self.follow([Position(at.x_m, at.y_m, here.z_m) for at in way] or [here])

    def follow(self, path: list[Position]) -> None:
        self.path, self._nearest_m, self._no_nearer_s = path, math.inf, 0.0
        self._braking = self._contour = None
        if self.paused:
            return
        here = self._vehicle.position
        if here and self._scenario.terrain and ground(here).distance_m(ground(path[0])) > NEAR_M:
            ahead = [*map(ground, path), *self._then]
            self._contour = Contour(self._scenario, ground(here), ahead)
            self.path = [self._contour.end, *path[1:]]
            self._vehicle.fly_to(self._contour.target(here, 0.0))
        else:
            self._vehicle.fly_to(path[0])

    def pause(self, here: Position) -> None:
        self.paused = True
        self._vehicle.fly_to(here)

    def resume(self) -> None:
        self.paused = False
        self.follow(self.path)

    def step(self, here: Position, step_s: float) -> None:
        """Call while the UAV should be getting somewhere."""
        if self.paused:
            return
        self._momentum.on_pose(here, step_s)
        if self._braking:
            if self._braking.has_stopped(here, step_s):
                self._momentum.forget()
                self.follow(self._way(ground(self.path[-1]), here))
            return
        if self._contour:
            self._vehicle.fly_to(self._contour.target(here, step_s))
        if self.has_arrived(here):  # The UAV has braked, which `Momentum` would see only later.
            self._momentum.forget()
        self._unchecked_s += step_s
        if self._scenario.zones and self._unchecked_s >= CLEAR_EVERY_S:
            self._unchecked_s = 0.0
            self._keep_clear(here)
        off_m = math.dist(here, self.path[0])
        has_risen = here.z_m > self._climbed_to_m + CLOSING_M
        if self._contour and self._contour.is_climbing and has_risen:  # That is progress too.
            self._climbed_to_m, self._no_nearer_s = here.z_m, 0.0
        elif off_m < self._nearest_m - CLOSING_M:
            self._climbed_to_m = -math.inf
            self._nearest_m, self._no_nearer_s = off_m, 0.0
        else:
            self._no_nearer_s += step_s
        off_the_ground = here.z_m > self.path[0].z_m / 2
        if off_m < NEAR_M and self._no_nearer_s >= NEAR_S and off_the_ground:
            # The UAV will hold as far off the next targets too, so accept that at once.
            self._radius_m = max(self._radius_m, off_m + 2 * CLOSING_M)

    def stop_measuring(self) -> None:
        """Call in place of `step` while the UAV holds, or is not ours to fly."""
        self._momentum.forget()

    def has_arrived(self, here: Position) -> bool:
        return (
            bool(self.path)
            and not self._braking
            and math.dist(here, self.path[0]) <= self._radius_m
        )

    def _keep_clear(self, here: Position) -> None:
        target, goal = ground(self.path[0]), ground(self.path[-1])
        if not self._scenario.allows(goal):
            return
        if not self._scenario.airspace.is_clear(ground(here), target):
            way = self._way(goal, here)
            if math.dist(way[0][:2], self.path[0][:2]) > max(1.0, self._radius_m):
                self.follow(way)
        self._brake_if_need_be(here)

    def _brake_if_need_be(self, here: Position) -> None:
        if not self.paused and self._momentum.must_brake_first(here, self.path[0]):
            self._braking = Braking(here)
            self._vehicle.fly_to(self.aloft(ground(here)))

    def _way(self, goal: Point, here: Position) -> list[Position]:
        return [self.aloft(at) for at in (*self._scenario.corners(ground(here), goal), goal)]
