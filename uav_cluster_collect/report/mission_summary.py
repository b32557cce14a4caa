"""A simulated mission in words."""

from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.model.results.outcome import Outcome
from uav_cluster_collect.model.uav import J_PER_WH
from uav_cluster_collect.model.words import count, figure, labelled


def mission_summary(outcome: Outcome, radio: Radio) -> str:
    landed = "landed home" if outcome.landed_home else "NOT at home"
    planned_m, flown_m = figure(outcome.planned_m), figure(outcome.flown_m)
    planned_j, metered_j = figure(outcome.planned_head_energy_j), figure(outcome.head_energy_j)
    repeats = (
        f", and {figure(outcome.retry_energy_j)} J on repeats" if outcome.retry_energy_j else ""
    )
    delivered = f"{outcome.readings_delivered:,} of {outcome.readings_sent:,} delivered"
    replans = f", with {count(outcome.replans, 'plan')} made in flight" if outcome.replans else ""
    control = count(outcome.control_packets, "packet")
    # The paper's radio counts data in whole rounds, so it gives no real cost for a packet.
    if radio.model != "paper":
        control += f", which cost the heads {figure(outcome.control_energy_j)} J"
    battery = []
    if outcome.uav_energy_j is not None and outcome.planned_uav_energy_j is not None:
        planned, used = (
            figure(j / J_PER_WH) for j in (outcome.planned_uav_energy_j, outcome.uav_energy_j)
        )
        battery = [("UAV energy", f"planned {planned} Wh, used {used} Wh")]
    return labelled(
        (
            "Mission",
            f"{count(outcome.rounds, 'round')} in {outcome.sim_time_s:,.0f} simulated s{replans}",
        ),
        ("Collected", f"{count(len(outcome.collected), 'head')}, by the UAV"),
        ("Readings", f"{delivered}, {count(outcome.duplicates, 'duplicate')}"),
        ("Flown", f"planned {planned_m} m, flown {flown_m} m; {landed}"),
        *battery,
        ("Head energy", f"planned {planned_j} J, metered {metered_j} J{repeats}"),
        ("Control", control),
    )
