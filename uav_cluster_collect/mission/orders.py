"""From a plan to what the UAV and each head are told."""

from uav_cluster_collect.mission.messages import Position, Route, Tour
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Point, Scenario


def aloft(scenario: Scenario, point: Point) -> Position:
    return Position(point.x_m, point.y_m, scenario.uav.altitude_m)


def tour_of(scenario: Scenario, plan: Plan, plan_id: int, round_: int) -> Tour:
    at = scenario.positions()
    waypoints = tuple(aloft(scenario, at[head]) for head in plan.tour)
    return Tour(plan_id, round_, plan.tour, waypoints, aloft(scenario, scenario.fusion_center))


def routes_of(plan: Plan, plan_id: int, round_: int) -> list[Route]:
    sources = plan.sources()
    return [
        Route(plan_id, round_, head, hops, tuple(sources.get(head, ())))
        for head, hops in plan.routes.items()
    ]
