"""The UAV as a messenger, for the heads that no chain of hops reaches."""

from uav_cluster_collect.mission.link.control import Briefing, Control, Report, Say, way_to
from uav_cluster_collect.mission.link.mailbag import OrderBag
from uav_cluster_collect.model.scenario import UAV

REPEAT_S = 0.25  # Hovering costs energy, so orders are repeated at a steady, quick rate.


class Courier:
    """Brings the briefing's orders to the head below, and takes its reports home."""

    def __init__(self) -> None:
        self.briefing = Briefing()
        self.reports: tuple[Report, ...] = ()  # The newest of each head, in this flight.
        self._bag = OrderBag(UAV)
        self._packed_for = "", 0  # The head and the plan id whose orders are in the bag.
        self._replies: list[Control] = []

    def on_control(self, control: Control) -> None:
        if control.kind == Say.GOT_ORDERS:
            self._bag.on_receipt(control.number)
        elif control.kind == Say.REPORTS:
            self._replies.append(control.answered())
            by_age = sorted((*self.reports, *control.reports), key=lambda report: report.rank)
            self.reports = tuple({report.head_id: report for report in by_age}.values())

    def step(self, head_below: str, plan_id: int, now_s: float) -> list[Control]:
        """`head_below` is empty between two visits. `plan_id` is that of the tour being flown."""
        out, self._replies, briefing = self._replies, [], self.briefing
        if not head_below or briefing.plan_id != plan_id:
            self._packed_for = "", 0
            return out
        if self._packed_for != (head_below, plan_id):
            self._packed_for, self._bag = (head_below, plan_id), OrderBag(UAV)
            orders = {order.head_id: order for order in briefing.orders}
            ways = ([*way_to(name, orders)] for name in orders)
            self._bag.put(way[0] for way in ways if way[-1].head_id == head_below)
        self._bag.retry.first_s = self._bag.retry.most_s = REPEAT_S
        return out + self._bag.send(head_below, now_s)
