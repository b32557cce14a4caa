"""A head's link with the ground station: it takes orders, passes them on, and carries reports."""

from collections.abc import Callable
from dataclasses import replace
from types import SimpleNamespace

from uav_cluster_collect.mission.head.reporter import Reporter
from uav_cluster_collect.mission.link.control import Control, Order, Report, Say, values_of
from uav_cluster_collect.mission.link.mailbag import MOST_WAIT_S, ReportBag
from uav_cluster_collect.mission.link.neighbours import BEAT_SHARE
from uav_cluster_collect.mission.link.post import Post
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.model.scenario import UAV

# The fields of an order that come from a plan.
DUTIES = "plan_id", "round", "next_hop", "spares", "sources", "handover_m"


class Liaison:
    """The uplink is the neighbour through which orders come and reports go.

    While no uplink answers, the head offers its reports to each of `nearby()` in turn. It does so
    ever more rarely, down to once in `call_s`.
    """

    def __init__(
        self, head_id: str, store: Store, nearby: Callable[[], list[str]], call_s: float
    ) -> None:
        self._id, self._store, self._nearby, self._call_s = head_id, store, nearby, call_s
        saved = vars(Order(head_id)) | (store.note("order") or {})
        self.order = Order(**values_of(Order, SimpleNamespace(**saved)))
        self.serial: int = store.note("serial") or 0  # Of the last order from the ground.
        boots = (store.note("boots") or 0) + 1
        store.write_notes(boots=boots)
        self.post, self.reporter = Post(head_id), Reporter(boots)
        self._reports = ReportBag(head_id)
        self._reporting_to: str | None = ""  # Empty with no uplink; None while the UAV is awaited.
        self._calls = 0
        self._beat_s: float | None = None  # None until the first step.

    @property
    def needs_the_uav(self) -> bool:
        """Whether the head's reports have no way home but the UAV."""
        return self._uplink in ("", UAV)

    def on_control(self, control: Control, now_s: float) -> bool:
        """Return whether the message has brought this head a new order."""
        self.post.on_control(control, now_s)
        if control.kind == Say.GOT_REPORTS:
            self._reports.on_receipt(control.number)
        elif control.kind == Say.REPORTS and self._uplink not in ("", control.sender):
            self.post.acknowledge(control)
            self._reports.put(control.reports)
        elif control.kind == Say.ORDERS:
            self.post.acknowledge(control)
            return self._on_orders({order.head_id: order for order in control.orders}, now_s)
        return False

    def next_hop(self, planned: str, plan_id: int) -> str:
        """Return where data goes: to a spare, while the planned hop does not answer.

        Every spare is nearer its sink than this head is, so no choice of them makes a loop.
        """
        spares = self.order.spares if self.order.plan_id == plan_id else ()
        doubted = self.post.neighbours.doubted
        return next((name for name in (planned, *spares) if name not in doubted), planned)

    def step(self, report: Report, now_s: float, *, uav_overhead: bool) -> list[Control]:
        """Return what to send now. `report` is the head's present state, which may not be due."""
        if self._beat_s is None:
            self._beat_s = now_s
            self.post.take_charge(self.order, now_s)
        self._reports.put(self.reporter.due(report, now_s))
        out = [*self._send_reports(now_s, uav_overhead=uav_overhead), *self.post.step(now_s)]
        uplink, beat_every_s = self._uplink, BEAT_SHARE * self.order.timeout_s
        if self.order.serial and uplink and 0 < beat_every_s <= now_s - self._beat_s:
            out.append(Control(Say.BEAT, self._id, uplink))
        if any(control.receiver == uplink for control in out):
            self._beat_s = now_s
        return out

    @property
    def _uplink(self) -> str:
        uplink = self.order.uplink
        return "" if uplink in self.post.neighbours.doubted else uplink

    def _on_orders(self, orders: dict[str, Order], now_s: float) -> bool:
        """Take this head's own order and pass the others on. Return whether its own is new."""
        if not (own := orders.get(self._id)):
            return False
        if own.serial:
            is_new = own.serial > self.serial
            # A planner that has lost its store learns from the report where to count on from.
            self.reporter.owed |= own.serial != self.serial
        else:
            is_new = own.plan_id > self.order.plan_id
            self.reporter.owed |= is_new
        if is_new:
            if not own.plan_id:  # From a planner that has only just started. The spares still hold.
                own = replace(own, **{name: getattr(self.order, name) for name in DUTIES})
            self.order, self.serial = own, own.serial or self.serial
            self._store.write_notes(order=vars(own), serial=self.serial)
            self.post.take_charge(own, now_s)
        # Orders from the UAV go no further if the ground has already reached this head.
        if own.serial or own == self.order:
            self.post.pass_on(orders, orders)
        return is_new

    def _send_reports(self, now_s: float, *, uav_overhead: bool) -> list[Control]:
        bag, receiver = self._reports, self._uplink
        if self.needs_the_uav and uav_overhead:
            receiver = UAV
        elif receiver == UAV:
            self._reporting_to = None
            return []
        if receiver != self._reporting_to:
            self._reporting_to = receiver
            bag.hurry()
        bag.retry.most_s = MOST_WAIT_S if receiver else self._call_s
        if not (bag and bag.retry.is_due(now_s)):
            return []
        if not receiver:
            others = [name for name in self._nearby() if name not in self.order.children]
            if not others:
                bag.retry.fire(now_s)
                return []
            receiver, self._calls = others[self._calls % len(others)], self._calls + 1
        elif receiver != UAV:
            self.post.neighbours.expect(receiver, now_s)
        return bag.send(receiver, now_s)
