"""From a plan to what the UAV and each head are told."""

from uav_cluster_collect.mission.messages import Position, Route, Tour
from uav_cluster_collect.model.itinerary import Aloft, by_flight, flight_line
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Scenario


def path_of(scenario: Scenario, plan: Plan) -> list[Position]:
    """Return every flight from its start, with every point that terrain calls for."""
    return [_position(at) for flight in by_flight(scenario, plan) for at in flight_line(*flight)]


def tour_of(scenario: Scenario, plan: Plan, plan_id: int, round_: int) -> Tour:
    """Return the first flight."""
    plan = plan.only(0)
    stops, detours, corners = list[Aloft](), [], list[Position]()
    for point in flight_line(scenario, plan)[1:]:
        if point.stop.name:
            stops.append(point)
            detours.append(tuple(corners))
            corners = []
        elif not point.is_on_the_way:
            corners.append(_position(point))
    *visits, home = stops
    holds_s = tuple(visit.stop.hold_s for visit in visits)
    places = tuple(map(_position, visits))
    return Tour(plan_id, round_, plan.tour, places, _position(home), holds_s, tuple(detours))


def _position(point: Aloft) -> Position:
    return Position(point.stop.at.x_m, point.stop.at.y_m, point.z_m)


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
