"""What goes over the radio. These mirror msg/, where each field is explained."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from uav_cluster_collect.mission.messages import Reading

# The `round` of a DATA packet with no parcels, which its ACK repeats.
ASKING = 1  # Which of these receipts can you give?
PROBING = 2  # Are you there?


class Receipt(NamedTuple):
    key: str
    hop_count: int


@dataclass(frozen=True)
class Parcel:
    reading: Reading
    hop_count: int = 0
    plan_id: int = 0
    batch_size: int = 0

    @property
    def receipt(self) -> Receipt:
        return Receipt(self.reading.key, self.hop_count)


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

    @property
    def wanted(self) -> list[Receipt]:
        """The receipts that a DATA packet calls for."""
        return [*(parcel.receipt for parcel in self.parcels), *self.receipts]

    @property
    def answers_a_question(self) -> bool:
        """Whether this ACK answers ASKING. A robot of the first release sends an empty ACK."""
        return self.round == ASKING or not (self.round or self.receipts)

    def acknowledged(self, receipts: Iterable[Receipt]) -> "Packet":
        return Packet(Kind.ACK, self.receiver, self.sender, self.round, receipts=tuple(receipts))
