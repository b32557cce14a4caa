"""Going nearer to a head that does not answer from its stop, and what that says of its range."""

from collections.abc import Callable

from uav_cluster_collect.mission.uav.collection.courier import Courier
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.itinerary import Waypoint
from uav_cluster_collect.model.scenario import Scenario

ANSWER_S = 6.0  # Two radios take some seconds to find each other.
# The UAV goes the first share of the way to the head. If the battery or the zones forbid that, it
# tries the next share.
STRIDES = 0.5, 0.25, 0.1
OVERHEAD_M = 4.0  # If half of the way would leave less than this, the UAV goes the whole way.
LEAST_STRIDE_M = 1.0
TRUST = 0.9  # The next stop is at this share of the distance at which a head has answered.
# A head pays for each centimetre by which the UAV is short of its stop. So the poll waits until the
# UAV is within this share of the stop's distance to the head, or within EXACT_M.
MISS_SHARE, EXACT_M = 0.002, 0.003
# The poll waits no longer once the miss has not shrunk to this share of itself in this time.
CLOSING, SETTLE_S = 0.8, 1.5


class Approach:
    """For one flight. `radii_m` says how near the next stop of each silent head should be."""

    def __init__(self, scenario: Scenario, courier: Courier) -> None:
        self.radii_m: dict[str, float] = {}
        self._scenario, self._courier = scenario, courier
        self._approached: set[str] = set()
        self._stop: Point | None = None  # The last stop that the UAV has arrived at.
        self._nearest_m, self._neared_s = 0.0, 0.0

    def has_settled(self, visit: Waypoint, here: Point, now_s: float) -> bool:
        """Whether a UAV that has arrived is as near to its stop as it will get."""
        if not (head := self._head_of(visit)):
            return True
        off_m = here.distance_m(visit.at)
        if self._stop != visit.at or off_m < CLOSING * self._nearest_m:
            self._stop, self._nearest_m, self._neared_s = visit.at, off_m, now_s
        is_exact = off_m <= max(MISS_SHARE * head.distance_m(visit.at), EXACT_M)
        return is_exact or abs(now_s - self._neared_s) >= SETTLE_S

    def nearer(self, visit: Waypoint, fits: Callable[[Waypoint], bool]) -> Waypoint | None:
        """Return the visit moved toward its head, or None if no such place is allowed and fits."""
        if not (head := self._head_of(visit)):
            return None
        away_m, at = visit.at.distance_m(head), visit.at
        for share in (1.0, *STRIDES) if away_m < 2 * OVERHEAD_M else STRIDES:
            place = Point(
                at.x_m + share * (head.x_m - at.x_m), at.y_m + share * (head.y_m - at.y_m)
            )
            closer = visit._replace(at=head if share == 1 else place)
            if (
                share * away_m >= LEAST_STRIDE_M
                and self._scenario.allows(closer.at)
                and fits(closer)
            ):
                self._approached.add(visit.name)
                return closer
        return None

    def on_leaving(self, visit: Waypoint, *, answered: bool) -> None:
        """Note the head's range. Silence from overhead says nothing of that: the head is down."""
        if not (head := self._head_of(visit)):
            return
        away_m = visit.at.distance_m(head)
        if answered and visit.name in self._approached:
            self.radii_m[visit.name] = TRUST * away_m
        elif not answered and away_m >= LEAST_STRIDE_M:
            self.radii_m[visit.name] = STRIDES[0] * away_m

    def _head_of(self, visit: Waypoint) -> Point | None:
        """Return where the head stands, unless its stop is overhead."""
        return self._courier.briefing.place_of(visit.name)
