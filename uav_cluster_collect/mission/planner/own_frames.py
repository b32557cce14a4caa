"""Finding robots that each call their own start `map`, and so all say that they are at (0, 0)."""

from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.pose_source import FRAME
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.words import some

ZERO = Point(0.0, 0.0)
ZERO_M = 0.5  # A robot that has not left its start is this near its zero.
OVERLAP_M = 0.2  # No two robots stand this near each other.
# A robot is at its place in the scenario if it is within this distance, or within this share of
# that place's distance from zero.
AT_PLACE_M, AT_PLACE_SHARE = 2.0, 0.1
# The doctor finds the fault under this key of the planner's diagnostics.
DIAGNOSTIC_KEY = "own frames"


class OwnFrames:
    """Refuses the poses of robots that count from their own start.

    One robot at (0, 0) may have been driven there, but not two that are first seen there together.
    They stay `refused` as they drive off. A robot is believed again only if it leaps from zero to
    its place in the scenario: then its localiser has been told where it is.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.refused: set[str] = set()
        self._places = {head.id: head.position for head in scenario.heads}
        self._trusted = {
            head.id for head in scenario.heads if head.pose.offset or head.pose.type == "NavSatFix"
        }
        self._at_zero: dict[str, Point] = {}  # Those that have been seen nowhere else.
        self._driven_off: set[str] = set()  # Of the refused.

    def on_place(self, head_id: str, at: Point) -> set[str]:
        """Take where a head says it is, and return the heads that are refused from now on."""
        if head_id in self._trusted:
            return set()
        if head_id in self.refused:
            if head_id not in self._driven_off and self._is_at_its_place(head_id, at):
                self.refused.remove(head_id)
                self._trusted.add(head_id)
            elif at.distance_m(ZERO) > ZERO_M:
                self._driven_off.add(head_id)
            return set()
        if at.distance_m(ZERO) > ZERO_M:
            self._trusted.add(head_id)
            self._at_zero.pop(head_id, None)
            return set()
        self._at_zero[head_id] = at
        found = set(filter(self._is_contradicted, self._at_zero))
        self.refused |= found
        for name in found:
            del self._at_zero[name]
        return found

    def fault(self) -> str:
        """Name the refused heads and the fix, if there are any."""
        if not self.refused:
            return ""
        names = [name for name in self._places if name in self.refused]
        return (
            f"ignoring the poses of {some(names)}: robots that all start at about (0, 0) "
            f"each call their own start {FRAME!r}; give each one's pose an offset in the "
            f"scenario, as in {self._example(names[0])}"
        )

    def doubts(self) -> list[str]:
        """Return what to say of a head that is believed, though it alone has started at zero."""
        return [
            f"{name} says that it is at about (0, 0), far from its place in the scenario; if "
            f"that is only its own start, give it {self._example(name)}"
            for name, at in self._at_zero.items()
            if self._places[name] and not self._is_at_its_place(name, at)
        ]

    def _is_contradicted(self, name: str) -> bool:
        at = self._at_zero[name]
        if self._is_at_its_place(name, at):
            return False
        # With no place in the scenario, only an overlap tells it from robots parked side by side.
        near_m = 2 * ZERO_M if self._places[name] else OVERLAP_M
        others = (there for other, there in self._at_zero.items() if other != name)
        return bool(self.refused) or any(at.distance_m(there) <= near_m for there in others)

    def _is_at_its_place(self, name: str, at: Point) -> bool:
        if not (place := self._places[name]):
            return False
        return at.distance_m(place) <= max(AT_PLACE_M, AT_PLACE_SHARE * place.distance_m(ZERO))

    def _example(self, name: str) -> str:
        place = self._places[name]
        x, y = (f"{place.x_m:.1f}", f"{place.y_m:.1f}") if place else ("X", "Y")
        return f"pose: {{offset: {{x: {x}, y: {y}, yaw_deg: YAW}}}}"
