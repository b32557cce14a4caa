"""From a scenario to the problem that solvers see."""

import numpy as np

from uav_cluster_collect.model.ground.geometry import air_metres
from uav_cluster_collect.model.itinerary import Waypoint, drain
from uav_cluster_collect.model.links import hop_costs, useful_links
from uav_cluster_collect.model.problem import Problem
from uav_cluster_collect.model.scenario import Scenario


def formulate(scenario: Scenario) -> Problem:
    """Costs of flight are in the units of `Uav`, and costs of links in joules a bit."""
    uav, size, center = scenario.uav, len(scenario.heads), scenario.fusion_center
    start = scenario.airspace.way_out(scenario.start) if scenario.zones else scenario.start
    stops = [*scenario.positions().values(), start]
    local = [stop.seen_from(center) for stop in stops]
    ground = np.array([(point.x_m, point.y_m) for point in local])
    weight = np.array([head.bits_to_send for head in scenario.heads], dtype=float)

    stretch, drift = air_metres(scenario.wind, uav.speed_mps)
    per_metre = uav.cruise_rate / uav.speed_mps
    points = ground @ stretch * per_metre
    visit_cost, matrix = np.full(size, uav.hover_s * uav.hover_rate, dtype=float), None
    if scenario.zones:
        allowed = np.array([scenario.allows(stop) for stop in stops])
        visit_cost[~allowed[:size]] = np.inf
        places = [stop if fine else center for stop, fine in zip(stops, allowed, strict=True)]
        matrix = scenario.airspace.lengths(places) * per_metre

    # What every flight pays alike. No plan downloads more than all the data.
    overhead = drain(scenario, scenario.start, scenario.uav_height_m, [Waypoint(start)])
    overhead += float(-ground[-1] @ drift) * per_metre
    download = uav.download_s(weight.sum()) * uav.hover_rate
    home = float(np.hypot(*points[-1]) if matrix is None else matrix[-1, -2])
    budget = scenario.available - overhead - download
    must_pay = overhead if scenario.uav_height_m or not uav.has_battery else -home
    if budget < home <= scenario.available - must_pay:  # No visit fits, but staying away does.
        visit_cost += (home - budget) * 1e-6 + home * 1e-9
        budget = home

    return Problem(
        points=points,
        visit_cost=visit_cost,
        budget=budget,
        links=useful_links(scenario.radio, ground[:-1]),
        hop_cost=hop_costs(scenario.radio, ground[:-1]),
        weight=weight,
        required=np.array([head.required for head in scenario.heads], dtype=bool),
        flight_matrix=matrix,
        overhead=overhead + download,
    )
