"""What the fusion center does: keep every reading, once."""

from uav_cluster_collect.mission.link.control import Control, Say
from uav_cluster_collect.mission.link.packets import Packet
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Reading


def receive(store: Store, packet: Packet) -> tuple[list[Reading], Packet]:
    """Return the packet's readings that had not come before, and the answer to its sender."""
    new = {p.reading.key: p for p in packet.parcels if not store.has_had(p.reading.key)}
    stored = store.put(new.values())
    kept = [receipt for receipt in packet.wanted if store.has_had(receipt.key)]
    return [parcel.reading for parcel in stored], packet.acknowledged(kept)


def as_beat(ack: Packet) -> Control:
    """Turn an ACK into a sign of life for the planner.

    The fusion center sends no data. So an ACK to its address answers a probe from the planner,
    which shares that address.
    """
    return Control(Say.BEAT, ack.sender, ack.receiver)
