"""Keeps every head that can be reached under its newest order.

The tree grows outward: a head relays for others only once it has answered for itself.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from uav_cluster_collect.mission.link.backoff import Backoff
from uav_cluster_collect.mission.link.control import (
    Contact,
    Control,
    HeadStatus,
    Logbook,
    Order,
    Report,
    Say,
)
from uav_cluster_collect.mission.link.packets import Packet
from uav_cluster_collect.mission.link.post import Post, with_probes
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.mission.planner.station.duties import with_tries
from uav_cluster_collect.mission.planner.station.roster import Entry, Roster
from uav_cluster_collect.mission.planner.station.tree import uplinks
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import FUSION_CENTER, Scenario

# Each hop repeats an order by itself, so one is sent anew only in case a relay has lost it.
RESEND_S, MOST_RESEND_S = 15.0, 600.0
REGROW_S = 0.2  # At least, between two changes of the tree.
REVIEW_S = 1.0  # At most, between two looks at how the heads stand.


@dataclass
class _Sent:
    order: Order
    joined: int  # The serial of the order that gave the head its present uplink.
    resend: Backoff


class Station:
    """Times are on the patient clock."""

    def __init__(self, scenario: Scenario, store: Store, timeout_s: float) -> None:
        self._scenario, self._store, self._timeout_s = scenario, store, timeout_s
        self._roster = Roster((h.id for h in scenario.heads), is_live=bool(store.note("live")))
        self._post = Post(FUSION_CENTER)
        self._serial: int = store.note("serial") or 0
        self._duties: Mapping[str, Order] = {}
        self._plan_id: int = store.note("plan_id") or 0
        self._sent: dict[str, _Sent] = {}  # The heads in the tree, each after its uplink.
        self._owed: set[str] = set()  # These get a new order, even if it says the same.
        self._tree: dict[str, str] = {}
        self._grown_from: object = None
        self._grown_s = self._reviewed_s = -math.inf
        self._has_news = True
        self._told: dict[str, object] = {}

    def set_duties(self, duties: Mapping[str, Order], plan_id: int) -> None:
        self._duties, self._plan_id, self._has_news = duties, plan_id, True
        self._grown_from, self._grown_s = None, -math.inf

    def on_control(self, control: Control, now_s: float) -> None:
        self._post.on_control(control, now_s)
        if entry := self._roster.heads.get(control.sender):
            if not self._roster.is_live:
                self._roster.go_live()
                self._store.write_notes(live=True)
            entry.heard_s, entry.suspect = now_s, False
        if control.kind == Say.REPORTS:
            self._post.acknowledge(control)
            for report in control.reports:
                if report.head_id == control.sender:  # Whatever it has thought, that link works.
                    others = tuple(name for name in report.unanswered if name != FUSION_CENTER)
                    report = replace(report, unanswered=others)
                self._on_report(report, now_s, by_uav=False)

    def on_logbook(self, logbook: Logbook, now_s: float) -> None:
        for report in logbook.reports:
            self._on_report(report, now_s, by_uav=True)
        for name in set(logbook.visited) & self._roster.heads.keys():
            self._roster.on_visit(name, logbook.round, answered=name not in logbook.unanswered)
        self._has_news = True

    def step(self, places: Mapping[str, Point], now_s: float) -> list[Control | Packet]:
        """`places` are where the heads were last seen."""
        self._has_news |= self._roster.on_unanswered(
            FUSION_CENTER, self._post.neighbours.unanswered
        )
        if now_s - self._grown_s >= REGROW_S:
            self._grown_s = now_s
            self._order({**places, FUSION_CENTER: self._scenario.fusion_center}, now_s)
        return with_probes(self._post.step(now_s))

    def news(self, now_s: float) -> list[HeadStatus]:
        """Return the status of each head that has changed, or has been heard."""
        if not self._has_news and now_s - self._reviewed_s < REVIEW_S:
            return []
        self._has_news, self._reviewed_s, news = False, now_s, []
        for name, state in self._states(now_s).items():
            entry = self._roster.heads[name]
            told = state, entry.report, entry.heard_s, self._plan_id, sorted(entry.missed_by)
            if told != self._told.get(name):
                self._told[name] = told
                news.append(self._status(name, state, now_s))
        return news

    def statuses(self, now_s: float) -> list[HeadStatus]:
        return [self._status(name, state, now_s) for name, state in self._states(now_s).items()]

    def _on_report(self, report: Report, now_s: float, *, by_uav: bool) -> None:
        name = report.head_id
        before = self._roster.heads.get(name, Entry()).report
        if not self._roster.on_report(report, now_s, by_uav=by_uav):
            return
        self._has_news = True
        self._serial = max(self._serial, report.serial)  # Our own store may have been lost.
        sent = self._sent.get(name)
        # A head that has restarted has lost the orders that it held for others.
        has_restarted = before and before.boots != report.boots
        if sent and (has_restarted or report.serial > sent.order.serial):
            self._owed.add(name)

    def _order(self, places: Mapping[str, Point], now_s: float) -> None:
        """Grow the tree anew if need be, and send each order that has changed or is overdue."""
        roster, radio = self._roster, self._scenario.radio
        overdue = {
            name
            for name, sent in self._sent.items()
            if not self._has_answered(name, sent.order.serial) and sent.resend.fire(now_s)
        }
        grown_from = places, roster.relays(), roster.cuts()
        if grown_from == self._grown_from and not (overdue or self._owed):
            return
        if grown_from != self._grown_from:
            self._grown_from, self._tree = grown_from, uplinks(radio, *grown_from)
        children = defaultdict(list)
        for name, uplink in self._tree.items():
            children[uplink].append(name)

        def order_for(name: str, uplink: str, serial: int) -> Order:
            duty, below = self._duties.get(name, Order(name)), tuple(sorted(children[name]))
            order = replace(duty, serial=serial, uplink=uplink, children=below)
            return with_tries(replace(order, timeout_s=self._timeout_s), radio, places)

        serial, before, self._sent = self._serial + 1, self._sent, {}
        cut_off, self._owed = self._owed, set()  # The way to these may have lost their mail.
        for name, uplink in self._tree.items():
            sent = before.get(name)
            if not sent or sent.order.uplink != uplink:
                sent = None
            if not sent or uplink in cut_off:
                cut_off.add(name)
            order = order_for(name, uplink, serial)
            if (
                not sent
                or name in cut_off
                or replace(order, serial=sent.order.serial) != sent.order
            ):
                resend = Backoff(RESEND_S, 1, MOST_RESEND_S)
                resend.fire(now_s)
                sent = _Sent(order, sent.joined if sent else serial, resend)
            elif name in overdue:
                sent.order = order
            self._sent[name] = sent

        self._post.take_charge(order_for(FUSION_CENTER, "", serial), now_s)
        orders = {name: sent.order for name, sent in self._sent.items()}
        if new := [name for name, order in orders.items() if order.serial == serial]:
            self._serial = serial
            self._store.write_notes(serial=serial)
            self._post.pass_on(new, orders)
        self._has_news = True

    def _has_answered(self, name: str, serial: int) -> bool:
        report = self._roster.heads[name].report
        return report is not None and report.serial >= serial

    def _states(self, now_s: float) -> dict[str, Contact]:
        heads, states = self._roster.heads, {FUSION_CENTER: Contact.ANSWERS}
        for name in (*self._sent, *(name for name in heads if name not in self._sent)):
            entry, sent = heads[name], self._sent.get(name)
            if sent and states[sent.order.uplink] == Contact.ANSWERS and self._is_heard(sent):
                entry.suspect = False  # Whoever else misses it has only lost a link.
                states[name] = Contact.ANSWERS
            elif entry.suspect:
                states[name] = Contact.SILENT
            elif not entry.by_uav and now_s - entry.heard_s < self._timeout_s:
                states[name] = Contact.ANSWERS
            else:
                states[name] = Contact.UNKNOWN if sent else Contact.AWAY
        del states[FUSION_CENTER]
        return states

    def _is_heard(self, sent: _Sent) -> bool:
        """Whether this head's uplink has heard it since it became the uplink, and still does."""
        name, uplink = sent.order.head_id, sent.order.uplink
        if uplink in self._roster.heads[name].missed_by:
            return False
        if self._has_answered(name, sent.joined):
            return True
        above = self._roster.heads[uplink].report if uplink != FUSION_CENTER else None
        return above is not None and above.serial >= sent.joined and name in above.answering

    def _status(self, name: str, state: Contact, now_s: float) -> HeadStatus:
        entry = self._roster.heads[name]
        report = entry.report or Report(name)
        from_here = {FUSION_CENTER} & entry.missed_by if self._roster.is_live else set()
        is_placed = math.isfinite(report.x_m + report.y_m)
        return HeadStatus(
            head_id=name,
            state=state,
            heard_ago_s=now_s - entry.heard_s,
            hops=report.hops,
            by_uav=entry.by_uav,
            has_route=0 < self._plan_id <= report.plan_id,
            plan_id=report.plan_id,
            round=report.round,
            next_hop=report.next_hop,
            position=Position(report.x_m, report.y_m) if is_placed else None,
            backlog_bits=report.backlog_bits,
            energy_j=report.energy_j,
            drain_ratio=report.drain_ratio,
            answering=report.answering,
            unanswered=tuple(sorted(from_here.union(report.unanswered))),
        )
