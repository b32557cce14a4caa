"""A field of cluster heads, the UAV that serves it, and the heads' radio."""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from uav_cluster_collect.model.errors import FieldError, InputError, check_number
from uav_cluster_collect.model.ground.place import LatLon, Point
from uav_cluster_collect.model.ground.zones import Zones
from uav_cluster_collect.model.options import ENERGY_KEYS
from uav_cluster_collect.model.pose_source import PoseSource
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.uav import Uav
from uav_cluster_collect.model.wind import Wind

if TYPE_CHECKING:
    from uav_cluster_collect.model.ground.airspace import Airspace
    from uav_cluster_collect.model.ground.terrain import Terrain

FUSION_CENTER = "fusion_center"
UAV = "<uav>"  # The UAV's radio address, spelt so that it is nobody's choice of head id.

WIND_MARGIN_MPS = 2.0  # For a UAV with a battery, where the airspeed leaves room for it.
MOST_WIND_SHARE = 0.8  # Of the airspeed, for the wind and that default together.

ELEVATIONS_M = -500, 9000
LEAST_ACCURACY = 0.001
MOST_DOUBLINGS = 20  # Past this, one head's worth would hide the others' in a sum of floats.

MAX_HEADS = 20_000
MAX_DENSE_HEADS = 2_000  # Where a cost has to be worked out for every pair.
MAX_ID_LENGTH = 100
# Past this, d² swamps the cost of short hops in a float, and the Earth is not flat either.
MAX_DISTANCE_M = 500_000.0


@dataclass(frozen=True)
class Head:
    """A cluster head. It has no `position` when that is to come from a topic."""

    id: str
    position: Point | None = None
    data_bits: float = 1.0  # What its cluster gathers in one round.
    required: bool = False  # The UAV must visit it.
    pose: PoseSource = field(default_factory=PoseSource)
    accuracy: float = 1.0  # Of its data, which is worth so much a bit where not all can be served.
    elevation_m: float | None = None  # Of the ground there, on the scale of the fusion center's.
    battery_j: float | None = None  # When full. With none, it never runs out.
    idle_j: float = 0.0  # What it spends in a round on all but the data,
    harvest_j: float = 0.0  # and what it gains.
    collect_radius_m: float | None = None  # It can hand over to a stop this near, on the level.
    # The head's present state, which the planner learns. No file sets these.
    # What it holds of this round's data, once some has been sent or received.
    held_bits: float | None = None
    backlog_bits: float = 0.0  # What it has to send besides, from earlier rounds.
    rounds_waited: int = 0  # The rounds since it was last served.
    collected: bool = False  # Its data of this round has left the field.
    cut_from: tuple[str, ...] = ()  # Those in its range that it is known not to hear.
    energy_j: float | None = None  # What is left in its battery, if not all.
    drain_ratio: float = 1.0  # What it really spends, over what the models say.
    price: float = 1.0  # What each of its joules counts for, in the sum that a plan makes least.

    def __post_init__(self) -> None:
        if not self.id.strip():
            raise FieldError(("id",), "the id is empty")
        if len(self.id) > MAX_ID_LENGTH:
            raise FieldError(("id",), f"the id is longer than {MAX_ID_LENGTH} characters")
        kinds = ("Cc", "Cs", "Zl", "Zp")
        if any(unicodedata.category(c) in kinds or c in "\ufffe\uffff" for c in self.id):
            raise FieldError(("id",), f"the id {self.id!r} holds a control character")
        if self.id in (FUSION_CENTER, UAV):
            raise FieldError(("id",), f"the id {self.id!r} is reserved; give the head another")
        check_number("data_bits", self.data_bits, 0, 1e18)
        check_number("held_bits", self.held_bits or 0, 0)
        check_number("backlog_bits", self.backlog_bits, 0)
        check_number("elevation_m", self.elevation_m or 0, *ELEVATIONS_M)
        check_number("accuracy", self.accuracy, LEAST_ACCURACY, 1)
        for name in (*ENERGY_KEYS, "collect_radius_m"):
            check_number(name, getattr(self, name) or 0, 0, 1e18)

    @property
    def left_j(self) -> float | None:
        return self.battery_j if self.energy_j is None else self.energy_j

    @property
    def pays_to_hand_over(self) -> bool:
        """The paper's heads give their data to the UAV for nothing."""
        return self.battery_j is not None or self.collect_radius_m is not None

    @property
    def round_bits(self) -> float:
        """What it has to send of this round's data."""
        return self.data_bits if self.held_bits is None else self.held_bits

    @property
    def bits_to_send(self) -> float:
        """What a plan has to get from this head to the fusion center."""
        return self.round_bits + self.backlog_bits

    @property
    def worth_a_bit(self) -> float:
        """The worth of one bit. It doubles each round that the head waits, so that none starves."""
        return self.accuracy * 2.0 ** min(self.rounds_waited, MOST_DOUBLINGS)

    @property
    def worth(self) -> float:
        """What is lost if the head is left unserved."""
        return self.bits_to_send * self.worth_a_bit


@dataclass(frozen=True)
class Scenario:
    """All that a plan is made from."""

    fusion_center: Point
    heads: tuple[Head, ...]
    uav: Uav
    radio: Radio = field(default_factory=Radio)
    members_per_head: int = 3
    origin: LatLon | None = None  # Where x = y = 0 lies.
    wind: Wind = field(default_factory=Wind)
    zones: Zones = field(default_factory=Zones)
    uav_pose: PoseSource = field(default_factory=PoseSource)
    # The UAV's present state. By default it is full, and on the ground at the fusion center.
    uav_position: Point | None = None
    uav_height_m: float = 0.0
    charge: float = 1.0
    # What a plan may spend, in the units of `Uav`, if not all of the charge above the reserve.
    budget: float | None = None
    later_budget: float | None = None  # The same for each later flight, and a full battery.
    center_elevation_m: float | None = None  # Of the ground at the fusion center.
    terrain: Terrain | None = None  # With it, `altitude_m` and `uav_height_m` are above the ground.
    whole_holds: bool = False  # Each hold is rounded up to whole seconds, as a mission's is.
    straight_legs: bool = False  # The search takes no notice of the ways around zones.
    rally_points: tuple[LatLon, ...] = ()  # Passed on to exports. Each `alt_m` is above home.

    def __post_init__(self) -> None:
        check_number("members_per_head", self.members_per_head, 0, 100)
        check_number("elevation_m", self.center_elevation_m or 0, *ELEVATIONS_M)
        self._check_heads()
        if self.wind.speed_mps >= self.uav.speed_mps:
            raise FieldError(
                ("wind", "speed_mps"),
                f"the wind, {self.wind.speed_mps:g} m/s, is not below the UAV's airspeed, "
                f"{self.uav.speed_mps:g} m/s, so it could not come back",
            )
        if self.wind.speed_mps + self.wind_margin_mps >= self.uav.speed_mps:
            raise FieldError(
                ("wind", "margin_mps"),
                f"the wind and its margin, {self.wind.speed_mps + self.wind_margin_mps:g} m/s, are "
                f"not below the UAV's airspeed, {self.uav.speed_mps:g} m/s",
            )
        sources = [self.uav_pose, *(head.pose for head in self.heads)]
        if not self.origin and any(source.type == "NavSatFix" for source in sources):
            raise FieldError((), "a NavSatFix needs an origin, or a fusion center in lat and lon")
        if self.origin and not self.covers(Point(0, 0)):
            cause = f"the fusion center is over {MAX_DISTANCE_M / 1000:g} km from the origin"
            raise FieldError(("origin",), f"{cause}; for projected coordinates, give their crs")
        for name in ("keep_out", "keep_in"):
            for index, outline in enumerate(getattr(self.zones, name)):
                if not all(map(self.covers, outline)):
                    raise FieldError((name, index), "a zone is far from the fusion center")
        if not self.allows(self.fusion_center):
            raise FieldError(
                ("fusion_center",),
                "the fusion center is where the UAV may not fly: in a keep-out zone, outside a "
                f"fence, or within the margin of {self.zones.margin_m:g} m (keep_out_margin_m)",
            )

    def _check_heads(self) -> None:
        is_sparse = self.radio.is_square_law or self.radio.is_limited
        dense = self.zones or self.has_radii or not is_sparse
        if len(self.heads) > (limit := MAX_DENSE_HEADS if dense else MAX_HEADS):
            why = (
                " with zones, radii, or a radio other than the paper's and no max_range_m"
                if dense
                else ""
            )
            raise FieldError(("heads",), f"{len(self.heads):,} heads; the limit is {limit:,}{why}")
        seen: set[str] = set()
        for index, head in enumerate(self.heads):
            if head.id in seen:
                raise FieldError(("heads", index, "id"), f"the id {head.id!r} is repeated")
            seen.add(head.id)
            if head.position and not self.covers(head.position):
                raise FieldError(("heads", index), self._why_too_far(head.id, head.position))

    def _why_too_far(self, head_id: str, position: Point) -> str:
        at = [self.fusion_center, *(head.position for head in self.heads if head.position)]
        wide_km = (max(p.x_m for p in at) - min(p.x_m for p in at)) / 1000
        high_km = (max(p.y_m for p in at) - min(p.y_m for p in at)) / 1000
        cause = (
            f"head {head_id!r} is out of range: "
            f"{position.distance_m(self.fusion_center) / 1000:,.6g} km from the fusion center, and "
            f"the limit is {MAX_DISTANCE_M / 1000:g} km; the field's extent is "
            f"{wide_km:,.6g} by {high_km:,.6g} km"
        )
        if self.origin and abs((place := self.origin.from_map(position)).lon_deg) <= 90:
            swapped = self.origin.to_map(LatLon(place.lon_deg, place.lat_deg))
            if self.covers(swapped):
                cause += "; are its latitude and longitude swapped?"
        return cause

    @property
    def has_radii(self) -> bool:
        """Whether a stop may be anywhere but overhead."""
        return any(head.collect_radius_m for head in self.heads)

    @property
    def available(self) -> float:
        """What the UAV may still drain, in the units of `Uav`."""
        return self.uav.usable(self.charge) if self.budget is None else self.budget

    def later_flight(self) -> Scenario:
        """Return the scenario at the take-off of any one flight after the first."""
        on_the_pad = replace(self, uav_position=None, uav_height_m=0.0, charge=1.0)
        return replace(on_the_pad.with_flights(1), budget=self.later_budget)

    def with_flights(self, flights: int) -> Scenario:
        later_budget = self.later_budget if flights > 1 else None
        return replace(self, uav=replace(self.uav, flights=flights), later_budget=later_budget)

    def with_less(self, drain: float) -> Scenario:
        """Return the scenario with this much less for each flight to spend."""
        later = max(0.0, self.later_flight().available - drain) if self.uav.flights > 1 else None
        return replace(self, budget=max(0.0, self.available - drain), later_budget=later)

    @property
    def wind_margin_mps(self) -> float:
        """How wrong the forecast may be, from any side."""
        if self.wind.margin_mps is not None:
            return self.wind.margin_mps
        room_mps = max(0.0, MOST_WIND_SHARE * self.uav.speed_mps - self.wind.speed_mps)
        return min(WIND_MARGIN_MPS, room_mps) if self.uav.has_battery else 0.0

    @property
    def airspace(self) -> Airspace:
        from uav_cluster_collect.model.ground.airspace import airspace

        uav = self.uav
        return airspace(self.zones, self.fusion_center, self.wind, uav.speed_mps, uav.stopping)

    def allows(self, point: Point) -> bool:
        """Whether the zones let the UAV get there."""
        return not self.zones or self.airspace.allows(point)

    def corners(self, start: Point, goal: Point) -> tuple[Point, ...]:
        """Return where to turn on the cheapest way around the zones."""
        return self.airspace.corners(start, goal) if self.zones else ()

    def ground_m(self, point: Point) -> float:
        """Return the ground's height there, above that at the fusion center."""
        return self.terrain.height_m(point.x_m, point.y_m) if self.terrain else 0.0

    def in_words(self, point: Point) -> str:
        if not self.origin:
            return f"x {point.x_m:.0f}, y {point.y_m:.0f}"
        at = self.origin.from_map(point)
        return f"latitude {at.lat_deg:.5f}, longitude {at.lon_deg:.5f}"

    @property
    def start(self) -> Point:
        return self.uav_position or self.fusion_center

    def covers(self, point: Point) -> bool:
        """Whether `point` is near enough to the fusion center to be part of this field."""
        return point.distance_m(self.fusion_center) <= MAX_DISTANCE_M

    def positions(self) -> dict[str, Point]:
        """Return every head's position by id, in order, and then the fusion center's."""
        positions = {}
        for head in self.heads:
            if head.position is None:
                raise InputError(
                    f"head {head.id!r} has no x and y; only the planner node can take its "
                    "position from a topic"
                )
            positions[head.id] = head.position
        return positions | {FUSION_CENTER: self.fusion_center}

    def numbers(self) -> dict[str, int]:
        """Return each head's number in a `Problem` by id, and then the fusion center's."""
        names = [*(head.id for head in self.heads), FUSION_CENTER]
        return {name: number for number, name in enumerate(names)}

    def cuts(self) -> list[tuple[int, int]]:
        """Return the links that are cut, each by the `numbers` of its two ends."""
        index = self.numbers()
        return [(index[h.id], index[end]) for h in self.heads for end in h.cut_from if end in index]

    def with_range(self, range_m: float) -> Scenario:
        return replace(self, uav=self.uav.with_reach(range_m), budget=None, later_budget=None)
