"""The planner's journal: every input in the order that it took them, and every decision.

A recorder hears the same topics a little earlier or later, and may miss other messages. The journal
is what lets a replay arrive at the very same decisions.
"""

import json
import math
from collections import defaultdict
from dataclasses import asdict, astuple
from types import SimpleNamespace
from typing import Any

from uav_cluster_collect.formats.exports.plan_json import plan_from_dict, plan_to_dict, to_json
from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.link.control import Contact, HeadStatus, Logbook
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Position, UavStatus
from uav_cluster_collect.mission.planner import last_orders, ledger
from uav_cluster_collect.mission.planner.policy import PlannerPolicy
from uav_cluster_collect.mission.planner.request import Request
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.scenario import UAV, Scenario
from uav_cluster_collect.replay.records import inputs_of, settings_from

VERSION = 3  # It goes up whenever the policy decides otherwise on the same inputs.
BATTERY = "<battery>"
SAME_CHARGE = 1e-6  # Of a full battery: a few last digits of the float32 that it comes as.


class JournaledPolicy(PlannerPolicy):
    """Notes each call. `page` returns the notes since the last page."""

    def __init__(self, scenario: Scenario, store: Store, settings: PlannerSettings) -> None:
        super().__init__(scenario, store, settings)
        notes = {name: store.note(name) for name in (*last_orders.NOTES, *ledger.NOTES)}
        self._entries: list[tuple[object, ...]] = [("start", asdict(settings), notes)]
        self._pages = 0

    def page(self) -> str:
        entries, self._entries, self._pages = self._entries, [], self._pages + 1
        return to_json({"version": VERSION, "page": self._pages, "entries": entries})

    def on_head_pose(self, head_id: str, at: Position, now: Now) -> None:
        self._entries.append(("head", now, head_id, at))
        super().on_head_pose(head_id, at, now)

    def on_head_holds(self, head_id: str, holds: bool) -> None:
        self._entries.append(("holds", head_id, holds))
        super().on_head_holds(head_id, holds)

    def on_head_status(self, status: HeadStatus, now: Now) -> None:
        values = dict(zip(vars(status), spelt(tuple(vars(status).values())), strict=True))
        self._entries.append(("report", now, values))
        super().on_head_status(status, now)

    def on_logbook(self, logbook: Logbook) -> None:
        """Its reports come by `on_head_status`."""
        radii_m = dict(zip(logbook.approached, spelt(logbook.radii_m), strict=False))
        said = logbook.round, logbook.visited, logbook.drain_ratio, radii_m, logbook.flights
        self._entries.append(("logbook", *said))
        super().on_logbook(logbook)

    def on_uav_pose(self, at: Position, now: Now, stamp_s: float = 0.0) -> None:
        self._entries.append(("uav", now, at, stamp_s))
        super().on_uav_pose(at, now, stamp_s)

    def on_battery(self, report: BatteryReport, now: Now, stamp_s: float = 0.0) -> None:
        self._entries.append(("battery", now, spelt(report), stamp_s))
        super().on_battery(report, now, stamp_s)

    def on_kept_uav_pose(self, at: Position, now: Now) -> None:
        self._entries.append(("kept uav", now, at))
        super().on_kept_uav_pose(at, now)

    def on_kept_battery(self, report: BatteryReport, now: Now) -> None:
        self._entries.append(("kept battery", now, spelt(report)))
        super().on_kept_battery(report, now)

    def on_uav_status(self, status: UavStatus) -> None:
        self._entries.append(
            ("status", dict(zip(vars(status), spelt(astuple(status)), strict=True)))
        )
        super().on_uav_status(status)

    def ask_again(self) -> None:
        self._entries.append(("ask",))
        super().ask_again()

    def request(self, now: Now) -> Request | None:
        request = super().request(now)
        self._entries.append(("request", now, request and inputs_of(request, self._scenario)))
        return request

    def accept(self, request: Request, plan: Plan | None, now: Now, least_id: int = 0) -> bool:
        published = super().accept(request, plan, now, least_id)
        self._entries.append(("accept", now, plan and plan_to_dict(plan), least_id, published))
        return published


def spelt(values: tuple[Any, ...]) -> tuple[Any, ...]:
    """JSON has no NaN, and no NaN equals another, so such numbers become text."""
    return tuple(str(v) if isinstance(v, float) and not math.isfinite(v) else v for v in values)


class Follower:
    """Takes today's planner through a journal, until one of its decisions differs."""

    def __init__(self, scenario: Scenario) -> None:
        self.confirmed: set[int] = set()  # The plans that were called for as recorded.
        self.has_gap = self.is_older = False
        self.inputs: dict[str, set[tuple[Any, ...]]] = defaultdict(set)  # By their sources.
        self._scenario = scenario
        self._policy: PlannerPolicy | None = None  # None from a lost page or a difference on.
        self._request: Request | None = None
        self._page = 0

    def read(self, page: dict[str, Any]) -> str:
        """Return the difference, if this page shows one."""
        if page["version"] < VERSION:
            self.is_older = True
            return ""
        if page["page"] != self._page + 1:
            self._policy, self.has_gap = None, self.has_gap or page["page"] != 1
        self._page = page["page"]
        for kind, *values in page["entries"]:
            if kind == "start":
                (store := Store()).write_notes(**values[1])
                self._policy = PlannerPolicy(self._scenario, store, settings_from(values[0]))
            elif self._policy and (difference := self._follow(self._policy, kind, values)):
                self._policy = None
                return difference
        return ""

    def _follow(self, policy: PlannerPolicy, kind: str, values: list[Any]) -> str:
        match kind, values:
            case "head", [now, head_id, at]:
                self.inputs[head_id].add(tuple(at))
                policy.on_head_pose(head_id, Position(*at), Now(*now))
            case "holds", [head_id, holds]:
                policy.on_head_holds(head_id, holds)
            case "report", [now, status]:
                policy.on_head_status(_status_from(status), Now(*now))
            case "logbook", [round_, visited, drain_ratio, radii_m, flights]:
                radii = tuple(radii_m), tuple(map(float, radii_m.values()))
                said = round_, tuple(visited), (), (), drain_ratio
                policy.on_logbook(Logbook(*said, *radii, flights))
            case "uav", [now, at, stamp_s]:
                self.inputs[UAV].add(tuple(at))
                policy.on_uav_pose(Position(*at), Now(*now), stamp_s)
            case "battery", [now, report, stamp_s]:
                self.inputs[BATTERY].add(tuple(report))
                policy.on_battery(_battery_from(report), Now(*now), stamp_s)
            case "kept uav", [now, at]:
                policy.on_kept_uav_pose(Position(*at), Now(*now))
            case "kept battery", [now, report]:
                policy.on_kept_battery(_battery_from(report), Now(*now))
            case "status", [status]:
                policy.on_uav_status(UavStatus.of(SimpleNamespace(**status)))
            case "ask", []:
                policy.ask_again()
            case "request", [now, recorded]:
                self._request = policy.request(Now(*now))
                inputs = inputs_of(self._request, self._scenario) if self._request else None
                return _request_difference(inputs, recorded, self._scenario.uav.reserve_share)
            case "accept", [now, plan, least_id, published] if self._request:
                plan = plan and plan_from_dict(plan)
                if policy.accept(self._request, plan, Now(*now), least_id) != published:
                    verb = "was published, and now is not" if published else "is now published"
                    return f"the plan for '{self._request.cause}' {verb}"
                if published:
                    self.confirmed.add(policy.plan_id)
            case _:
                raise ValueError(f"the entry {kind!r} is out of place")
        return ""


def _battery_from(values: list[Any]) -> BatteryReport:
    *numbers, present, pack = values
    return BatteryReport._make([*map(float, numbers), present, pack])


def _status_from(values: dict[str, Any]) -> HeadStatus:
    plain: dict[str, Any] = {
        "state": Contact(values["state"]),
        "position": values["position"] and Position(*values["position"]),
        **{name: float(values[name]) for name in ("heard_ago_s", "backlog_bits", "energy_j")},
        "drain_ratio": float(values["drain_ratio"]),
        **{name: tuple(values[name]) for name in ("answering", "unanswered")},
    }
    return HeadStatus(**values | plain)


def _request_difference(
    ours: dict[str, Any] | None, recorded: dict[str, Any] | None, reserve: float
) -> str:
    if not ours:
        return f"the planner no longer plans for '{recorded['cause']}'" if recorded else ""
    if not recorded:
        return f"the planner now also plans for '{ours['cause']}'"
    for name, value in recorded.items():
        if name == "charge":  # Any charge up to the reserve is a budget of nothing.
            same = math.isclose(max(ours[name], reserve), max(value, reserve), abs_tol=SAME_CHARGE)
        elif name == "wind" and value and ours[name]:
            same = all(math.isclose(ours[name][k], value[k], abs_tol=1e-6) for k in value)
        else:
            same = ours[name] == value
        if not same:
            shown = (json.dumps(v)[:200] for v in (ours[name], value))
            return f"for '{recorded['cause']}', {name} is now {' and was '.join(shown)}"
    return ""
