"""What each head's radio spends under a plan."""

from uav_cluster_collect.model.handover import cost_a_bit
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario


def spending_j(scenario: Scenario, plan: Plan) -> dict[str, float]:
    """Return each head's joules in a round: for sending, for receiving, and for handing over."""
    center, radio = scenario.fusion_center, scenario.radio
    at = {name: point.seen_from(center) for name, point in scenario.positions().items()}
    bits = {head.id: head.bits_to_send for head in scenario.heads}
    spent_j = dict.fromkeys(bits, 0.0)
    for head in sorted(plan.skipped, key=lambda head: -len(plan.routes[head])):
        relay = plan.routes[head][0]
        squared = (at[head].x_m - at[relay].x_m) ** 2 + (at[head].y_m - at[relay].y_m) ** 2
        on_air = bits[head] / float(radio.arriving_share(squared))  # With the repeats.
        spent_j[head] += on_air * float(radio.send_cost(squared))
        if relay != FUSION_CENTER:
            spent_j[relay] += on_air * radio.receive_cost
            bits[relay] += bits[head]
    visited, stops = set(plan.tour), scenario.positions() | plan.places()
    for payer in (head for head in scenario.heads if head.id in visited):
        spent_j[payer.id] += bits[payer.id] * cost_a_bit(scenario, payer, stops[payer.id])
    return spent_j
