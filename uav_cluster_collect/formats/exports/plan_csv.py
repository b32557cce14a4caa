"""A plan as a table for a spreadsheet."""

from collections.abc import Sequence

from uav_cluster_collect.formats.exports.csv_rows import csv_text
from uav_cluster_collect.formats.exports.drawing import head_role
from uav_cluster_collect.model.itinerary import Aloft, Waypoint, by_flight, flight_line
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario
from uav_cluster_collect.model.spending import spending_j

VERSION = 1


def format_plan_csv(scenario: Scenario, plan: Plan) -> str:
    """Return each flight's points in order, and then the heads that the UAV does not fly over."""
    at, spent_j, origin = scenario.positions(), spending_j(scenario, plan), scenario.origin
    way, flight_numbers = _flown(scenario, plan)
    from_afar = [head for head, stop in plan.places().items() if stop != at[head]]
    on_the_ground = *from_afar, *plan.skipped, *plan.unserved
    others = [Aloft(Waypoint(at[head], head), 0.0) for head in on_the_ground]
    rows: list[Sequence[object]] = [_header(scenario)]
    for order, (stop, z_m, is_on_the_way) in enumerate([*way, *others]):
        is_flown, energy_j = order < len(way), spent_j.get(stop.name, "")
        if is_flown and stop.name in from_afar:
            role, energy_j = "stop", ""  # The head itself has a row further down.
        elif stop.name in spent_j:
            role = head_role(plan, stop.name)
        else:
            role = stop.name or ("terrain" if is_on_the_way else "corner")
        row: list[object] = [order if is_flown else "", stop.name, role, stop.at.x_m, stop.at.y_m]
        if origin:
            place = origin.from_map(stop.at)
            row += [place.lat_deg, place.lon_deg]
        hops = plan.routes.get(stop.name)
        row += [stop.hold_s, hops[0] if hops else "", energy_j, VERSION]
        if scenario.terrain:
            row += [round(z_m, 2) if is_flown else "", round(scenario.ground_m(stop.at), 2)]
        if scenario.uav.flights > 1:
            row.append(flight_numbers[order] if is_flown else "")
        rows.append(row)
    return csv_text(rows)


def _header(scenario: Scenario) -> list[str]:
    header = ["order", "id", "role", "x_m", "y_m"]
    if scenario.origin:
        header += ["lat", "lon"]
    header += ["hold_s", "next_hop", "spent_j", "version"]
    if scenario.terrain:
        header += ["z_m", "ground_m"]
    if scenario.uav.flights > 1:
        header.append("flight")
    return header


def _flown(scenario: Scenario, plan: Plan) -> tuple[list[Aloft], list[int]]:
    """Return the points of all flights in order, and the number of each point's flight."""
    way, flight_numbers = [], []
    for number, (state, flight) in enumerate(by_flight(scenario, plan), start=1):
        first, *line = flight_line(state, flight)
        points = [first._replace(stop=Waypoint(state.start, FUSION_CENTER))]
        if flight.tour:
            points += line
        way += points
        flight_numbers += [number] * len(points)
    return way, flight_numbers
