"""Between the mission's plain values and ROS messages."""

import math
import zlib
from array import array

from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point, Pose, PoseStamped, Vector3
from std_msgs.msg import Header

import uav_cluster_collect.msg as msg
from uav_cluster_collect.mission.link.packets import Kind, Packet, Parcel, Receipt
from uav_cluster_collect.mission.messages import (
    Acceptance,
    Position,
    Reading,
    Route,
    SensingTask,
    Tour,
    UavStatus,
)
from uav_cluster_collect.model.plan import Plan


def time_msg(time_ns: int) -> Time:
    sec, nanosec = divmod(time_ns, 10**9)
    return Time(sec=sec, nanosec=nanosec)


def time_ns_from(stamp: Time) -> int:
    return int(stamp.sec * 10**9 + stamp.nanosec)


def point_msg(at: Position) -> Point:
    return Point(x=float(at.x_m), y=float(at.y_m), z=float(at.z_m))


def position_from(point: Point | Vector3) -> Position:
    return Position(point.x, point.y, point.z)


def pose_msg(header: Header, at: Position) -> PoseStamped:
    return PoseStamped(header=header, pose=Pose(position=point_msg(at)))


def tour_msg(header: Header, tour: Tour, plan: Plan) -> msg.Tour:
    first = plan.only(0)
    return msg.Tour(
        header=header,
        plan_id=tour.plan_id,
        round=tour.round,
        head_ids=list(tour.head_ids),
        waypoints=[point_msg(at) for at in tour.waypoints],
        home=point_msg(tour.home),
        hold_s=[float(hold_s) for hold_s in tour.hold_s],
        detours=[msg.Detour(corners=[*map(point_msg, corners)]) for corners in tour.detours],
        length_m=first.tour_length_m,
        uav_energy_j=math.nan if first.uav_energy_j is None else first.uav_energy_j,
        unserved=list(plan.unserved),
        head_energy_j=plan.head_energy_j,
        lower_bound=plan.lower_bound,
        gap=plan.gap,
        optimal=plan.optimal,
    )


def tour_from(m: msg.Tour) -> Tour:
    """Raises `ValueError` if its lists do not match. Holds and detours may be left out."""
    count, waypoints = len(m.head_ids), tuple(map(position_from, m.waypoints))
    hold_s = tuple(m.hold_s) or (0.0,) * count
    detours = tuple(tuple(map(position_from, d.corners)) for d in m.detours) or ((),) * (count + 1)
    if not count == len(waypoints) == len(hold_s) == len(detours) - 1:
        raise ValueError("its lists are not one entry a head")
    home = position_from(m.home)
    tour = Tour(m.plan_id, m.round, tuple(m.head_ids), waypoints, home, hold_s, detours)
    if not all(math.isfinite(value) for at, hold in tour.path() for value in (*at, hold)):
        raise ValueError("it holds a number that is not finite")
    return tour


def route_msg(header: Header, route: Route) -> msg.Route:
    lists = {"hops": list(route.hops), "sources": list(route.sources)}
    return msg.Route(header=header, **vars(route) | lists)


def route_from(m: msg.Route) -> Route:
    return Route(m.plan_id, m.round, m.head_id, tuple(m.hops), tuple(m.sources), m.unserved)


def task_msg(task: SensingTask) -> msg.SensingTask:
    offset = Vector3(x=task.offset.x_m, y=task.offset.y_m)
    return msg.SensingTask(**vars(task) | {"offset": offset})


def task_from(m: msg.SensingTask) -> SensingTask:
    offset = position_from(m.offset)
    return SensingTask(m.reading_id, m.head_id, m.member_id, m.round, offset, m.size_bits)


def reading_msg(reading: Reading) -> msg.Reading:
    return msg.Reading(
        id=reading.id,
        head_id=reading.head_id,
        member_id=reading.member_id,
        round=reading.round,
        stamp=time_msg(reading.stamp_ns),
        position=point_msg(reading.position),
        size_bits=reading.size_bits,
        payload=array("B", reading.payload),
    )


def reading_from(m: msg.Reading) -> Reading:
    return Reading(
        id=m.id,
        head_id=m.head_id,
        member_id=m.member_id,
        round=m.round,
        stamp_ns=time_ns_from(m.stamp),
        position=position_from(m.position),
        size_bits=m.size_bits,
        payload=bytes(m.payload),
    )


def acceptance_msg(answer: Acceptance) -> msg.Acceptance:
    return msg.Acceptance(
        reading_id=answer.reading_id, verdict=int(answer.verdict), text=answer.text
    )


def answer_msg(answer: Acceptance, reading: msg.Reading) -> msg.Answer:
    return msg.Answer(
        reading_id=reading.id,
        member_id=reading.member_id,
        stamp=reading.stamp,
        payload_crc32=zlib.crc32(bytes(reading.payload)),
        verdict=int(answer.verdict),
        text=answer.text,
    )


def packet_msg(packet: Packet) -> msg.Packet:
    return msg.Packet(
        kind=int(packet.kind),
        sender=packet.sender,
        receiver=packet.receiver,
        round=packet.round,
        parcels=[
            msg.Parcel(**vars(p) | {"reading": reading_msg(p.reading)}) for p in packet.parcels
        ],
        receipts=[msg.Receipt(**receipt._asdict()) for receipt in packet.receipts],
    )


def packet_from(m: msg.Packet) -> Packet:
    """Raises `ValueError` for a kind that is unknown."""
    parcels = (
        Parcel(reading_from(p.reading), p.hop_count, p.plan_id, p.batch_size) for p in m.parcels
    )
    receipts = (Receipt(r.key, r.hop_count) for r in m.receipts)
    return Packet(Kind(m.kind), m.sender, m.receiver, m.round, tuple(parcels), tuple(receipts))


def uav_status_msg(header: Header, status: UavStatus) -> msg.UavStatus:
    plain = {"phase": int(status.phase), "collected": list(status.collected)}
    return msg.UavStatus(header=header, **vars(status) | plain)
