"""What the ground station and every head do alike: pass orders on, and watch the neighbours."""

from collections.abc import Iterable

from uav_cluster_collect.mission.link.control import Control, Order, Say, way_to
from uav_cluster_collect.mission.link.mailbag import OrderBag
from uav_cluster_collect.mission.link.neighbours import Neighbours
from uav_cluster_collect.mission.link.packets import PROBING, Kind, Packet


class Post:
    def __init__(self, address: str) -> None:
        self.neighbours = Neighbours()
        self._address = address
        self._bags: dict[str, OrderBag] = {}  # By neighbour.
        self._replies: list[Control] = []

    def take_charge(self, order: Order, now_s: float) -> None:
        """Watch this order's children. Orders for any other neighbour have a new way by now."""
        self.neighbours.watch(order.children, order.timeout_s, order.tries, now_s)
        self._bags = {name: bag for name, bag in self._bags.items() if name in order.children}

    def on_word(self, sender: str, now_s: float) -> None:
        if sender in self.neighbours.doubted and sender in self._bags:
            self._bags[sender].hurry()
        self.neighbours.on_word(sender, now_s)

    def on_control(self, control: Control, now_s: float) -> None:
        self.on_word(control.sender, now_s)
        if control.kind == Say.ASK:
            self.acknowledge(control)
        elif control.kind == Say.GOT_ORDERS and control.sender in self._bags:
            self._bags[control.sender].on_receipt(control.number)

    def acknowledge(self, control: Control) -> None:
        self._replies.append(control.answered())

    def pass_on(self, head_ids: Iterable[str], orders: dict[str, Order]) -> None:
        """Send these heads' orders, each to the neighbour that its chain of uplinks ends at."""
        beyond = {name: order for name, order in orders.items() if name != self._address}
        for head_id in head_ids:
            way = list(way_to(head_id, beyond))
            if way and way[-1].uplink == self._address:
                if (first := way[-1].head_id) not in self._bags:
                    self._bags[first] = OrderBag(self._address)
                self._bags[first].put(way)

    def step(self, now_s: float) -> list[Control]:
        out, self._replies = self._replies, []
        for name, bag in self._bags.items():
            if bag and (sent := bag.send(name, now_s)):
                self.neighbours.expect(name, now_s)
                out += sent
        return out + [Control(Say.ASK, self._address, n) for n in self.neighbours.to_ask(now_s)]


def with_probes(controls: list[Control]) -> list[Control | Packet]:
    """Add an empty packet to each ASK. A head of the first release answers only packets."""
    asks = (control for control in controls if control.kind == Say.ASK)
    return [*controls, *(Packet(Kind.DATA, ask.sender, ask.receiver, PROBING) for ask in asks)]
