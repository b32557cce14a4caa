"""The field and each plan, as the page draws them. Heads go by `Scenario.numbers`."""

import base64
import io
from collections.abc import Iterable, Mapping
from typing import Any

from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.ground.terrain import Terrain
from uav_cluster_collect.model.itinerary import by_flight, waypoints
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.spending import spending_j
from uav_cluster_collect.replay.records import PlanRecord
from uav_cluster_collect.report.framing import framing
from uav_cluster_collect.report.summary import headline, score_note

RELIEF_RADII = 2.0  # The relief reaches so many of the field's radii from its middle.
RELIEF_PIXELS = 500


def xy(point: Point) -> list[float]:
    return [round(point.x_m, 2), round(point.y_m, 2)]


def _line(points: Iterable[Point]) -> list[list[float]]:
    return [xy(point) for point in points]


def field_shapes(scenario: Scenario, title: str) -> dict[str, Any]:
    """Return all that stays the same throughout a mission."""
    heads = [
        {"id": head.id, "at": head.position and xy(head.position), "battery_j": head.battery_j}
        for head in scenario.heads
    ]
    return {
        "title": title,
        "center": xy(scenario.fusion_center),
        "heads": heads,
        "keep_out": [_line(outline) for outline in scenario.zones.keep_out],
        "keep_in": [_line(outline) for outline in scenario.zones.keep_in],
        "relief": _relief(scenario, scenario.terrain) if scenario.terrain else None,
        "wind": {"speed_mps": scenario.wind.speed_mps, "from_deg": scenario.wind.from_deg},
        "reserve": scenario.uav.reserve_share,
    }


def _relief(scenario: Scenario, terrain: Terrain) -> dict[str, Any] | None:
    from matplotlib.image import imsave

    from uav_cluster_collect.report.terrain_picture import shaded_relief

    middle, radius_m = framing(scenario)
    half_m = RELIEF_RADII * radius_m
    box = middle.x_m - half_m, middle.x_m + half_m, middle.y_m - half_m, middle.y_m + half_m
    if (colours := shaded_relief(terrain, box, RELIEF_PIXELS)) is None:
        return None
    png = io.BytesIO()
    imsave(png, colours, format="png")
    return {"box": box, "url": f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"}


def plan_shapes(
    scenario: Scenario, record: PlanRecord, numbers: Mapping[str, int]
) -> dict[str, Any]:
    """`scenario` is the one that the plan was made from."""
    plan, spent_j = record.plan, spending_j(scenario, record.plan)
    at = scenario.positions()
    return {
        "id": record.plan_id,
        "round": record.inputs["round"],
        "headline": _headline(scenario, record),
        "warnings": plan.warnings,
        "flights": [
            _line([standing.start, *(point.at for point in waypoints(standing, flight))])
            for standing, flight in by_flight(scenario, plan)
            if flight.tour or standing.uav_height_m
        ],
        "visits": [numbers[head] for head in plan.tour],
        "far_stops": {numbers[h]: xy(stop) for h, stop in plan.places().items() if stop != at[h]},
        "hops": {numbers[head]: numbers[plan.routes[head][0]] for head in plan.skipped},
        "unserved": [numbers[head] for head in plan.unserved],
        "spent_j": {numbers[head]: significant(joules) for head, joules in spent_j.items()},
    }


def _headline(scenario: Scenario, record: PlanRecord) -> str:
    is_mid_round = record.inputs["in_flight"] or record.inputs.get("flight", 1) > 1
    text = f"{'Rest of the round' if is_mid_round else 'Plan'}: {headline(record.plan)}"
    return f"{text}. The energy is a score, not real joules" if score_note(scenario) else text


def significant(value: float) -> float:
    """Four digits are all that the page shows, and a short number keeps it small."""
    return float(f"{value:.4g}")
