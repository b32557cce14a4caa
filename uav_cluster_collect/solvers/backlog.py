"""How much of a flight goes to data that is left from earlier rounds.

The round's own data comes first. Backlog never costs a head its service, and so a long one is
cleared over several flights.
"""

from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.problem import Problem
from uav_cluster_collect.model.scenario import Scenario

MOST_SHARE = 0.5  # Of what the visits could spend, for backlog.
SAFE = 1 - 1e-6  # Keeps rounding from taking a flight over its budget when holds use all of it.


def most_set_aside(scenario: Scenario, problem: Problem) -> float:
    """Return the most of the budget that backlog could use, and may take from the tour."""
    uav = scenario.uav
    needed = uav.download_s(sum(head.backlog_bits for head in scenario.heads)) * uav.hover_rate
    return max(0.0, min(needed, MOST_SHARE * (problem.budget - problem.tour_cost([]))))


def set_aside_for(scenario: Scenario, plan: Plan, most: float) -> float:
    """Return how much of the budget to keep for backlog when planning again.

    That is `most` if this plan has left too little for its backlog, and otherwise 0.
    """
    rate = scenario.uav.hover_rate
    wanted = min(sum(_needed_s(scenario, plan).values()) * rate, most)
    return most if sum(plan.backlog_hold_s.values()) * rate < wanted * SAFE**2 else 0.0


def backlog_holds_s(scenario: Scenario, plan: Plan, spare: float) -> dict[str, float]:
    """Return each visit's hover for backlog, within the budget `spare`.

    The visits get equal shares. What one does not need goes to the others.
    """
    needed_s, uav = _needed_s(scenario, plan), scenario.uav
    if not (needed_s and uav.hover_rate):
        return needed_s
    # The budget has allowed for all of the round's data, and some of that goes by radio.
    aboard = {*plan.tour, *(head for head in plan.skipped if plan.routes[head][-1] in plan.tour)}
    unused_s = uav.download_s(sum(h.round_bits for h in scenario.heads if h.id not in aboard))
    left_s = max(0.0, spare / uav.hover_rate + unused_s) * SAFE
    holds_s: dict[str, float] = {}
    for head in sorted(needed_s, key=lambda head: needed_s[head]):
        holds_s[head] = min(needed_s[head], left_s / (len(needed_s) - len(holds_s)))
        left_s -= holds_s[head]
    return holds_s


def _needed_s(scenario: Scenario, plan: Plan) -> dict[str, float]:
    """Return the time to download all the backlog that reaches each visit, where there is any."""
    bits = {head.id: head.backlog_bits for head in scenario.heads if head.backlog_bits}
    sources = plan.sources() if bits else {}
    needed_s = {
        stop: scenario.uav.download_s(sum(bits.get(h, 0.0) for h in (stop, *sources.get(stop, ()))))
        for stop in plan.tour
    }
    return {stop: seconds for stop, seconds in needed_s.items() if seconds}
