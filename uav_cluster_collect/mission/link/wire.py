"""How many bytes a message has as ROS serializes it, in CDR. Lower layers' headers are left out."""

from collections.abc import Iterable

from uav_cluster_collect.mission.link.control import Control
from uav_cluster_collect.mission.link.packets import Packet
from uav_cluster_collect.model.radio import Radio

Field = int | str  # A number's width in bytes, or a text.
HEADER_BYTES = 4


def drawn_bits(sent: Packet | Control, radio: Radio) -> float:
    """Return the bits that a head's battery pays for.

    The paper's radio has no real unit, and so there only the data counts.
    """
    if isinstance(sent, Packet) and sent.parcels:
        return sum(parcel.reading.size_bits for parcel in sent.parcels)
    return 0.0 if radio.model == "paper" else bare_bits(sent)


def bare_bits(sent: Packet | Control) -> int:
    """Return the bits of a control message, or of a packet with no parcels."""
    return 8 * (bare_packet_bytes(sent) if isinstance(sent, Packet) else control_bytes(sent))


def control_bytes(control: Control) -> int:
    fields: list[Field] = [1, 2, control.sender, control.receiver, 4]
    for o in control.orders:
        fields += [o.head_id, 8, 8, 4, o.next_hop, 4, *o.spares, 4, *o.sources]
        fields += [4, o.uplink, 4, *o.children, 4, 1]
    fields.append(4)
    for r in control.reports:
        fields += [r.head_id, 8, 4, 4, 2, 8, 4, r.next_hop, 8, 8, 8, 8, 4]
        fields += [4, *r.answering, 4, *r.unanswered]
    return _size(fields)


def bare_packet_bytes(packet: Packet) -> int:
    """Return the size of a packet that has no parcels."""
    fields: list[Field] = [1, packet.sender, packet.receiver, 4, 4, 4]
    for receipt in packet.receipts:
        fields += [receipt.key, 4]
    return _size(fields)


def _size(fields: Iterable[Field]) -> int:
    """Each number is aligned to its width. A text has its length before it, and a 0 after."""
    size = 0
    for field in fields:
        width, text = (field, 0) if isinstance(field, int) else (4, len(field.encode()) + 1)
        size += -size % width + width + text
    return HEADER_BYTES + size
