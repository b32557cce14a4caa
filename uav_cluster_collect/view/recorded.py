"""A bag, as the page's samples."""

import heapq
import logging
from collections.abc import Callable, Iterator
from functools import partial

from uav_cluster_collect.formats.files import fault
from uav_cluster_collect.mission import topics
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.link.control import HeadStatus
from uav_cluster_collect.mission.messages import Position, UavStatus, ground
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.scenario import UAV
from uav_cluster_collect.replay.recording import CLOCK, Heard, Recording
from uav_cluster_collect.view.mission import MissionView

log = logging.getLogger(__name__)

_Step = tuple[float, Callable[[], None]]  # Seconds since the bag's start, and what to do then.


def view_of(recording: Recording, title: str, report: Callable[[float], None]) -> MissionView:
    """`report` is told how far into the bag it has got. Raises `InputError` for a wrong bag."""
    if not recording.theirs.keys() - {CLOCK}:
        remedy = "; name its topics with --topic OURS=THEIRS"
        raise recording.lacks("pose, battery or plan of this scenario", remedy)
    view, plans = MissionView(recording.scenario, title), recording.plans()
    if plans:
        view.uav.read_battery_as(plans[0][1].settings.battery)
    else:
        log.warning("the bag has no plan, so the page shows no tour and no routes")

    # These are read first, since a bag can be read at only one place at a time.
    statuses = recording.others(topics.PLANNER_STATUS, "PlannerStatus")
    readings = recording.others(topics.READINGS, "Reading")
    rare: list[list[_Step]] = [
        [(time_s, partial(view.on_plan, record)) for time_s, record in plans],
        [(time_s, partial(view.on_planner_status, m.state, m.text)) for time_s, m in statuses],
        [(time_s, view.on_delivery) for time_s, _ in readings],
    ]
    inputs: Iterator[_Step] = (
        (heard.time_s, partial(_hear, view, heard)) for heard in recording.inputs()
    )
    for time_s, step in heapq.merge(*rare, inputs, key=lambda each: each[0]):
        view.advance(time_s)
        try:
            step()
        except InputError as error:
            raise fault(recording.bag.path, None, str(error)) from None
        report(time_s)
    view.samples.release()
    return view


def _hear(view: MissionView, heard: Heard) -> None:
    match value := heard.value:
        case UavStatus():
            view.on_uav_status(value)
        case HeadStatus():
            view.heads.on_status(value)
        case BatteryReport():
            view.uav.on_battery(value)
        case Position() if heard.source == UAV:
            view.uav.on_pose(value)
        case Position():
            view.heads.on_pose(heard.source, ground(value))
        case float():
            view.clock.on_tick(value)
