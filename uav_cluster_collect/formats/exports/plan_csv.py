"""A plan as a table for a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable

from uav_cluster_collect.formats.exports.drawing import head_role
from uav_cluster_collect.model.itinerary import Aloft, Waypoint, by_flight, flight_line
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario
from uav_cluster_collect.model.spending import spending_j

VERSION = 1


def csv_line(row: Iterable[object]) -> str:
    """Text is quoted. A spreadsheet would run a cell that starts like a formula, so it gets a '."""
    line = io.StringIO()
    cells = (f"'{c}" if isinstance(c, str) and re.match(r"\s*[=+\-@]", c) else c for c in row)
    csv.writer(line, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerow(cells)
    return line.getvalue()


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    text = "".join(map(csv_line, rows))
    return text if text.isascii() else f"\ufeff{text}"  # Excel needs the mark to see UTF-8.


def format_plan_csv(scenario: Scenario, plan: Plan) -> str:
    """Each flight in order, from the fusion center and back, and then the other heads."""
    at, spent_j, origin = scenario.positions(), spending_j(scenario, plan), scenario.origin
    way, numbers = list[Aloft](), list[int]()
    for number, (standing, flight) in enumerate(by_flight(scenario, plan), start=1):
        first, *line = flight_line(standing, flight)
        way.append(first._replace(stop=Waypoint(standing.start, FUSION_CENTER)))
        way += line if flight.tour else ()
        numbers += [number] * (len(way) - len(numbers))
    from_afar = [head for head, stop in plan.places().items() if stop != at[head]]
    on_the_ground = *from_afar, *plan.skipped, *plan.unserved
    others = [Aloft(Waypoint(at[head], head), 0.0) for head in on_the_ground]
    header = ["order", "id", "role", "x_m", "y_m", *(["lat", "lon"] if origin else [])]
    header += ["hold_s", "next_hop", "spent_j", "version"]
    header += ["z_m", "ground_m"] if scenario.terrain else []
    rows: list[list[object]] = [[*header, *(["flight"] if scenario.uav.flights > 1 else [])]]
    for order, (stop, z_m, is_on_the_way) in enumerate([*way, *others]):
        role = stop.name or ("terrain" if is_on_the_way else "corner")
        role, is_flown = (
            head_role(plan, stop.name) if stop.name in spent_j else role,
            order < len(way),
        )
        is_only_a_stop = is_flown and stop.name in from_afar
        role = "stop" if is_only_a_stop else role
        row: list[object] = [order if is_flown else "", stop.name, role, stop.at.x_m, stop.at.y_m]
        if origin:
            place = origin.from_map(stop.at)
            row += [place.lat_deg, place.lon_deg]
        next_hop = (plan.routes.get(stop.name) or [""])[0]
        row += [
            stop.hold_s,
            next_hop,
            "" if is_only_a_stop else spent_j.get(stop.name, ""),
            VERSION,
        ]
        if scenario.terrain:
            row += [round(z_m, 2) if is_flown else "", round(scenario.ground_m(stop.at), 2)]
        if scenario.uav.flights > 1:
            row.append(numbers[order] if is_flown else "")
        rows.append(row)
    return csv_text(rows)
