"""The moments that the timeline marks, each with its cause."""

from typing import NamedTuple

from uav_cluster_collect.mission.messages import Phase, UavStatus
from uav_cluster_collect.mission.uav.phases import AIRBORNE, OUTBOUND
from uav_cluster_collect.replay.records import PlanRecord


class Mark(NamedTuple):
    kind: str  # "plan", "replan", "step" or "alarm", each of which the page has a symbol for.
    title: str
    cause: str = ""


def plan_mark(record: PlanRecord, before: PlanRecord | None) -> Mark:
    def flight_of(each: PlanRecord) -> tuple[int, int]:
        return each.inputs["round"], each.inputs.get("flight", 1)

    cause = record.inputs["cause"]
    if record.inputs["in_flight"]:
        return Mark("replan", "Replanned in flight", cause)
    if before and flight_of(before) == flight_of(record):
        return Mark("replan", "Replanned", cause)
    return Mark("plan", "Planned", cause)


def status_marks(status: UavStatus, before: UavStatus | None) -> list[Mark]:
    """A status is latched, so any number of them may have been missed between these two."""
    was, phase = before.phase if before else None, status.phase
    has_new_reason = status.reason not in ("", before.reason if before else "")
    in_the_air, homeward = (*AIRBORNE, Phase.SUSPENDED), (Phase.RETURNING, Phase.LANDING)
    marks = []
    if not before and phase in in_the_air and phase != Phase.TAKING_OFF:
        marks.append(Mark("step", "First heard, in the air"))
    elif was not in in_the_air and phase in OUTBOUND:
        marks.append(Mark("step", "Took off"))
    if phase == Phase.SUSPENDED:
        if was != phase or has_new_reason:
            marks.append(Mark("alarm", "No longer commanded", status.reason))
    elif has_new_reason:
        is_first_turn = was not in homeward and phase != Phase.LANDING
        title = "Turned home" if is_first_turn else "Landing early"
        marks.append(Mark("alarm", title, status.reason))
    elif was == Phase.SUSPENDED and phase in AIRBORNE:
        marks.append(Mark("step", "Commanded again"))
    elif was in OUTBOUND and phase not in OUTBOUND:
        marks.append(Mark("step", "Turned home", "no visit is left"))
    if before and status.paused != before.paused:
        marks.append(Mark("step", "Paused" if status.paused else "Resumed"))
    if was in in_the_air and phase not in in_the_air:
        marks.append(Mark("step", "Landed"))
    return marks
