"""When a head reports. Every report costs each relay on its way, so most changes can wait."""

import math
from dataclasses import replace

from uav_cluster_collect.mission.link.control import Report

LASTING_S = 10.0  # A lesser change is reported once it has lasted so long.
REFRESH_S = 600.0
BACKLOG_SHARE = 0.25  # A backlog counts as changed when it differs by this share.
ENERGY_SHARE, URGENT_ENERGY_SHARE = 0.02, 0.1  # Likewise for the energy left.


class Reporter:
    def __init__(self, boots: int) -> None:
        self.owed = True  # The next call of `due` reports, whatever has changed.
        self._last = Report("", boots=boots)
        self._sent_s = -math.inf
        self._differs_since_s = math.inf

    def due(self, now: Report, now_s: float) -> list[Report]:
        """Return the head's present state as a numbered report, if that is worth sending."""
        last = self._last
        lesser = _has_changed(last, now)
        self._differs_since_s = min(self._differs_since_s, now_s) if lesser else math.inf
        waited = now_s - self._differs_since_s >= LASTING_S or now_s - self._sent_s >= REFRESH_S
        if not (self.owed or waited or _is_urgent(last, now)):
            return []
        self._last = replace(now, boots=last.boots, count=last.count + 1)
        self.owed, self._sent_s, self._differs_since_s = False, now_s, math.inf
        return [self._last]


def _is_urgent(last: Report, now: Report) -> bool:
    """Whether something has changed that the next plan may depend on."""
    emptied = last.backlog_bits > 0 and not now.backlog_bits
    placed = math.isnan(last.x_m) and not math.isnan(now.x_m)
    sapped = now.energy_j < (1 - URGENT_ENERGY_SHARE) * last.energy_j
    return emptied or placed or sapped or last.unanswered != now.unanswered


def _has_changed(last: Report, now: Report) -> bool:
    told = [(r.plan_id, r.round, r.next_hop, r.answering) for r in (last, now)]
    moved = math.dist((last.x_m, last.y_m), (now.x_m, now.y_m)) > 0
    grown = abs(now.backlog_bits - last.backlog_bits) > BACKLOG_SHARE * last.backlog_bits
    drained = abs(now.energy_j - last.energy_j) > ENERGY_SHARE * last.energy_j
    return told[0] != told[1] or moved or grown or drained
