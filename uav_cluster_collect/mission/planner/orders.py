"""From a plan to what the UAV and each head are told."""

from uav_cluster_collect.mission.messages import Position, Route, Tour
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.itinerary import waypoints
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario


def aloft(scenario: Scenario, point: Point) -> Position:
    return Position(point.x_m, point.y_m, scenario.uav.altitude_m)


def tour_of(scenario: Scenario, plan: Plan, plan_id: int, round_: int) -> Tour:
    *visits, home = (stop for stop in waypoints(scenario, plan) if stop.name)
    detours = (plan.detours.get(stop, ()) for stop in (*plan.tour, FUSION_CENTER))
    return Tour(
        plan_id,
        round_,
        plan.tour,
        tuple(aloft(scenario, visit.at) for visit in visits),
        aloft(scenario, home.at),
        tuple(visit.hold_s for visit in visits),
        tuple(tuple(aloft(scenario, corner) for corner in corners) for corners in detours),
    )


def routes_of(plan: Plan, plan_id: int, round_: int) -> list[Route]:
    sources = plan.sources()
    served = (
        Route(plan_id, round_, head, hops, tuple(sources.get(head, ())))
        for head, hops in plan.routes.items()
    )
    return [*served, *(Route(plan_id, round_, head, (), unserved=True) for head in plan.unserved)]


def weightiest_first(scenario: Scenario, plan: Plan) -> list[str]:
    """Return the visits by the worth of the data that each brings, the required ones first."""
    heads, sources = {head.id: head for head in scenario.heads}, plan.sources()

    def worth(stop: str) -> tuple[bool, float]:
        gathered = (heads[name] for name in (stop, *sources.get(stop, ())))
        return heads[stop].required, sum(h.bits_to_send * h.worth_a_bit for h in gathered)

    return sorted(plan.tour, key=worth, reverse=True)
