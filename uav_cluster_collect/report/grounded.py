"""Why a tour is empty."""

import numpy as np

from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.uav import J_PER_WH
from uav_cluster_collect.model.words import count, figure
from uav_cluster_collect.report.round_trips import RoundTrip, RoundTrips

MOST_TRIED = 5  # Round trips that are worked out in full, which over terrain takes long.
SLIGHT_GAP = 0.02  # A planner node keeps the plan in force for gains of about this share.


def why_grounded(scenario: Scenario, plan: Plan) -> str:
    """Say why a tour is empty, as a clause that follows a colon."""
    if not scenario.heads:
        return "there are no heads"
    if plan.solver == "direct":
        return "direct never flies; every head sends straight to the fusion center"
    if not any(map(scenario.allows, [*scenario.positions().values()][:-1])):
        return "the zones keep the UAV from every head"
    if not any(head.bits_to_send for head in scenario.heads):
        return "no head has data to send"

    if scenario.has_radii and plan.solver == "auto":
        return f"no stop was found that saves energy and fits, where {_available(scenario)}"

    trips = RoundTrips(scenario)
    if not trips.in_reach.any():
        nearest = trips.to(int(trips.costs.argmin()))
        return _too_far(scenario, nearest, "the nearest round trip") + _barred(trips)
    worth = trips.worth_a_visit() & np.isfinite(trips.costs)
    if not worth.any():
        return "no visit saves energy" + _barred(trips)
    cheapest = np.flatnonzero(worth)[trips.costs[worth].argsort(kind="stable")[:MOST_TRIED]]
    if not trips.in_reach[cheapest[0]]:
        too_far = _too_far(scenario, trips.to(cheapest[0]), "the nearest round trip that would")
        return f"no visit in reach saves energy; {too_far}"
    trip = min(map(trips.to, cheapest), key=lambda each: each.needed)
    if (trip.climbs or trip.rounding) and trip.needed > scenario.available:
        return _too_far(scenario, trip, "the cheapest round trip found")
    return _passed_over(scenario, plan, trip)


def _too_far(scenario: Scenario, trip: RoundTrip, what: str) -> str:
    """Say what a trip needs, part by part, against what the UAV has. `what` names the trip."""
    flight = f"{what}, to {trip.head}, {'takes' if scenario.uav.has_battery else 'is'} "
    flight += _amount(scenario, trip.flight)
    causes = {"the way around the zones": trip.detour, "climbs over the terrain": trip.climbs}
    if longer := _parts(scenario, causes):
        flight += f", of which {longer}"
    besides = {
        "the allowance for wind and landing": trip.allowance,
        "downloading all of the round's data": trip.download,
        "holds in whole seconds": trip.rounding,
    }
    if more := _parts(scenario, besides):
        flight += f"; a plan must also keep {more}"
    return f"{flight}, and {_available(scenario)}"


def _passed_over(scenario: Scenario, plan: Plan, trip: RoundTrip) -> str:
    """Say why the solver left out a trip that fits the battery and would save energy."""
    uav, spare = scenario.uav, scenario.available - trip.needed
    fits = f"a round trip to {trip.head} fits"
    backlog = uav.download_s(sum(head.backlog_bits for head in scenario.heads)) * uav.hover_rate
    if spare < min(backlog, scenario.available / 2):
        return f"{fits}, but leaves too little to download the data of earlier rounds"
    if plan.gap <= SLIGHT_GAP and not plan.unserved:
        return f"{fits}, but no tour saves more than {plan.gap:.2%} of the heads' energy"
    if uav.has_battery and (scenario.terrain or scenario.whole_holds):
        room = "climbs over the terrain" if scenario.terrain else "holds in whole seconds"
        return f"the search found no tour with room for its {room}, although {fits}"
    return (
        f"the search was cut short before it found a tour, although {fits}; "
        "raise --time-limit or --iterations"
    )


def _barred(trips: RoundTrips) -> str:
    """Return a clause on the heads that the zones put out of reach, if there are any."""
    barred = int(np.isinf(trips.costs).sum())
    return f"; the zones keep the UAV from {count(barred, 'head')}" if barred else ""


def _available(scenario: Scenario) -> str:
    available, uav = _amount(scenario, scenario.available), scenario.uav
    if scenario.available < uav.usable(scenario.charge):
        return f"this plan may spend {available}"
    if uav.has_battery:
        charge = f" at a charge of {scenario.charge:.0%}" if scenario.charge < 1 else ""
        return f"{available} are available above the reserve{charge}"
    return f"the range is {available}"


def _parts(scenario: Scenario, parts: dict[str, float]) -> str:
    least = 1e-6  # A smaller part is only a rounding error.
    named = (
        f"{_amount(scenario, part)} for {name}" for name, part in parts.items() if part > least
    )
    return " and ".join(named)


def _amount(scenario: Scenario, drain: float) -> str:
    return f"{figure(drain / J_PER_WH)} Wh" if scenario.uav.has_battery else f"{figure(drain)} m"
