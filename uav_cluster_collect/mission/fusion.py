"""What the fusion center does: take every reading, once."""

from uav_cluster_collect.mission.messages import Packet, Reading


class FusionCenter:
    def __init__(self) -> None:
        self._ids: set[str] = set()

    def receive(self, packet: Packet) -> list[Reading]:
        """Return the packet's readings that have not come before."""
        new = {p.reading.id: p.reading for p in packet.parcels if p.reading.id not in self._ids}
        self._ids.update(new)
        return list(new.values())
