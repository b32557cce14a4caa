"""A plan as shapes on the Earth, for the formats that a map shows."""

from dataclasses import dataclass, field

from uav_cluster_collect.model.ground.place import LatLon, Point
from uav_cluster_collect.model.ground.zones import polygon
from uav_cluster_collect.model.itinerary import by_flight, flight_line
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario
from uav_cluster_collect.model.spending import spending_j


@dataclass(frozen=True)
class Shape:
    kind: str  # Point, LineString or Polygon. A polygon is closed, and runs counter-clockwise.
    role: str  # What it shows, such as visited, tour, route or keep_out.
    name: str
    places: list[LatLon]
    facts: dict[str, float | str] = field(default_factory=dict)
    heights_m: list[float] | None = None  # Of each place above the sea, for a flight over terrain.


def head_role(plan: Plan, head_id: str) -> str:
    if head_id not in plan.routes:
        return "unserved"
    return "forwards" if plan.routes[head_id] else "visited"


def _elevation(elevation_m: float | None) -> dict[str, float | str]:
    return {} if elevation_m is None else {"elevation_m": elevation_m}


def shapes_of(scenario: Scenario, plan: Plan, origin: LatLon) -> list[Shape]:
    """Return the fusion center, the heads, the flights, the stops, the routes and the zones."""

    def on_earth(*points: Point) -> list[LatLon]:
        return [origin.from_map(point) for point in points]

    at, spent_j = scenario.positions(), spending_j(scenario, plan)
    home, facts = on_earth(scenario.fusion_center), _elevation(scenario.center_elevation_m)
    shapes = [Shape("Point", FUSION_CENTER, FUSION_CENTER, home, facts)]
    for head in scenario.heads:
        facts = {"data_bits": head.data_bits, "spent_j": spent_j[head.id]}
        facts |= _elevation(head.elevation_m)
        shapes.append(
            Shape("Point", head_role(plan, head.id), head.id, on_earth(at[head.id]), facts)
        )
    for number, (state, flight) in enumerate(by_flight(scenario, plan), start=1):
        if not flight.tour:
            continue
        line, terrain = flight_line(state, flight), scenario.terrain
        path, name = on_earth(*(point.stop.at for point in line)), "tour"
        facts = {"length_m": flight.tour_length_m}
        if scenario.uav.flights > 1:
            name = f"flight {number}"
            facts["flight"] = number
        heights_m = [round(terrain.home_m + point.z_m, 2) for point in line] if terrain else None
        shapes.append(Shape("LineString", "tour", name, path, facts, heights_m))
    for stop in (stop for flight in plan.flights for stop in flight.stops):
        if from_afar := [head for head in stop.heads if at[head] != stop.at]:
            name = " + ".join(stop.heads)
            shapes.append(Shape("Point", "stop", name, on_earth(stop.at), {"hold_s": stop.hold_s}))
            hops = ((f"{head} to the UAV", on_earth(at[head], stop.at)) for head in from_afar)
            shapes += [Shape("LineString", "handover", *hop) for hop in hops]
    for sender in plan.skipped:
        relay = plan.routes[sender][0]
        hop = on_earth(at[sender], at[relay])
        shapes.append(Shape("LineString", "route", f"{sender} to {relay}", hop))
    for role in ("keep_out", "keep_in"):
        for number, outline in enumerate(getattr(scenario.zones, role), start=1):
            ring = on_earth(*outline, outline[0])
            if not polygon(outline).exterior.is_ccw:
                ring.reverse()
            shapes.append(Shape("Polygon", role, f"{role} {number}", ring))
    return shapes
