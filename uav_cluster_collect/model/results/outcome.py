"""The result of a simulated mission."""

from dataclasses import dataclass

from uav_cluster_collect.model.plan import Plan


@dataclass(frozen=True)
class Outcome:
    """Totals over all rounds. msg/SimReport.msg explains the meters."""

    plan: Plan  # The first one.
    rounds: int
    planned_head_energy_j: float
    planned_m: float
    readings_sent: int
    readings_delivered: int
    duplicates: int  # Readings that the fusion center published more than once.
    head_energy_j: float
    retry_energy_j: float
    member_energy_j: float
    handover_energy_j: float
    control_packets: int
    flown_m: float
    landed_home: bool
    sim_time_s: float
    replans: int  # In flight.
    collected: tuple[str, ...]  # The heads that handed over to the UAV, in order.
    planned_uav_energy_j: float | None = None  # For a UAV with a battery.
    uav_energy_j: float | None = None
    control_energy_j: float = 0.0  # What the heads have spent on all but data.
