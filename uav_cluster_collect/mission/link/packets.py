"""What goes over the radio. These mirror msg/, where each field is explained."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from uav_cluster_collect.mission.messages import Reading


@dataclass(frozen=True)
class Parcel:
    reading: Reading
    hop_count: int = 0
    plan_id: int = 0
    batch_size: int = 0


class Receipt(NamedTuple):
    key: str
    hop_count: int


class Kind(IntEnum):
    DATA = 0
    ACK = 1
    POLL = 2
    DONE = 3


@dataclass(frozen=True)
class Packet:
    kind: Kind
    sender: str
    receiver: str
    round: int = 0
    parcels: tuple[Parcel, ...] = ()
    receipts: tuple[Receipt, ...] = ()

    def acknowledged(self, taken: Iterable[Parcel]) -> "Packet":
        receipts = tuple(Receipt(parcel.reading.key, parcel.hop_count) for parcel in taken)
        return Packet(Kind.ACK, self.receiver, self.sender, receipts=receipts)
