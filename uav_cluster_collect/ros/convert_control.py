"""Between the plain values of orders and reports, and their ROS messages."""

import math
from dataclasses import replace
from typing import Any

from std_msgs.msg import Header

import uav_cluster_collect.msg as msg
from uav_cluster_collect.mission.link.control import (
    Briefing,
    Control,
    HeadStatus,
    Logbook,
    Order,
    Report,
    Say,
    values_of,
)
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.ros.convert import point_msg


def control_msg(control: Control) -> msg.Control:
    return msg.Control(**_fields(control) | {"kind": int(control.kind)})


def control_from(m: msg.Control) -> Control:
    """Raises `ValueError` for a kind that is unknown."""
    reports = tuple(Report(**values_of(Report, report)) for report in m.reports)
    return Control(Say(m.kind), m.sender, m.receiver, m.number, _orders_in(m), reports)


def briefing_msg(briefing: Briefing) -> msg.Briefing:
    return msg.Briefing(**_fields(briefing))


def briefing_from(m: msg.Briefing) -> Briefing:
    return replace(Briefing(**values_of(Briefing, m)), orders=_orders_in(m))


def logbook_msg(logbook: Logbook) -> msg.Logbook:
    return msg.Logbook(**_fields(logbook))


def head_status_msg(header: Header, status: HeadStatus) -> msg.HeadStatus:
    at = point_msg(status.position or Position(math.nan, math.nan, math.nan))
    values = _fields(status) | {"state": int(status.state), "position": at}
    return msg.HeadStatus(header=header, **values)


def _orders_in(m: Any) -> tuple[Order, ...]:
    return tuple(Order(**values_of(Order, order)) for order in m.orders)


def _fields(plain: object) -> dict[str, Any]:
    """Return a dataclass's values as ROS takes them: lists, and floats for names with a unit."""
    values: dict[str, Any] = {}
    for name, value in vars(plain).items():
        if isinstance(value, tuple):
            values[name] = [float(item) if name.endswith("_m") else _item(item) for item in value]
        else:
            values[name] = float(value) if name.endswith(("_s", "_m", "_j", "_bits")) else value
    return values


def _item(item: object) -> object:
    if isinstance(item, Order):
        return msg.Order(**_fields(item))
    return msg.Report(**_fields(item)) if isinstance(item, Report) else item
