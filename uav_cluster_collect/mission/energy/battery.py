"""From what battery drivers report to a charge that can be trusted."""

import logging
import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from uav_cluster_collect.mission.arrivals import Arrivals
from uav_cluster_collect.model.errors import FieldError

log = logging.getLogger(__name__)

FRACTION_MAX = 1.5  # A greater report shows that the driver counts from 0 to 100.
MAX_PACKS = 16
FIRST_PACK = "id0"  # For a pack with no name, as MAVROS's first has for a while after it connects.
SWAP_S = 15.0  # On the ground, a pack that is silent for so long may have been swapped for another.
# The battery counts as charging if it has gained RISE within RISE_S. The gain counts from the
# highest charge since the last drop of more than FALL, so that noise, or the end of a sag under
# load, does not look like charging for long.
RISE, RISE_S, FALL = 0.01, 10.0, 0.05


class BatteryReport(NamedTuple):
    percentage: float = math.nan
    voltage_v: float = math.nan
    charge_ah: float = math.nan
    capacity_ah: float = math.nan
    present: bool = True
    pack: str = ""

    @classmethod
    def of(cls, state: Any) -> "BatteryReport":
        """Take a sensor_msgs/BatteryState, from rclpy or from a bag."""
        capacity_ah = state.capacity if state.capacity > 0 else state.design_capacity
        pack = state.location or state.header.frame_id
        return cls(state.percentage, state.voltage, state.charge, capacity_ah, state.present, pack)


@dataclass(frozen=True)
class BatterySettings:
    """Each is a node parameter, with `battery_` before its name."""

    scale: float = 0.0  # What a full battery reports: 1 or 100, or 0 to tell by the reports.
    pack: str = ""  # The pack to go by. By default the weakest.
    empty_v: float = 0.0  # With `full_v`, turns a voltage into a charge if nothing better comes.
    full_v: float = 0.0
    require_present: bool = False

    def __post_init__(self) -> None:
        if self.scale not in (0, 1, 100):
            raise FieldError(
                (), f"battery_scale must be 1, 100, or 0 for either; not {self.scale:g}"
            )
        if (self.empty_v or self.full_v) and not 0 < self.empty_v < self.full_v:
            raise FieldError((), "battery_empty_v must be above 0 and below battery_full_v")


@dataclass
class _Pack:
    scale: float
    charge: float | None = None
    how: str = ""  # How the charge was read, or why it could not be.
    was_present: bool = False
    heard_s: float = 0.0
    first_heard_s: float = 0.0
    voltage_v: float = math.nan
    arrivals: Arrivals = field(default_factory=Arrivals)


class BatteryGauge:
    """`charge` is from 0 to 1, or None if unknown. `how` says how it was read, or why not."""

    def __init__(self, settings: BatterySettings | None = None) -> None:
        self.charge: float | None = None
        self.how = "no reading has come"
        self._settings = settings or BatterySettings()
        self._packs: dict[str, _Pack] = {}
        self._counted: list[_Pack] = []
        self._warned = False
        self._mark, self._rose_s = math.inf, -math.inf  # A rise counts from the charge `_mark`.

    def is_silent(self, now_s: float, least_s: float) -> bool:
        """Whether a pack in use has been silent for `least_s`, and for several usual gaps."""
        for pack in self._counted:
            pack.heard_s = min(pack.heard_s, now_s)
        return any(now_s - p.heard_s > p.arrivals.timeout_s(least_s) for p in self._counted)

    def packs(self) -> list[tuple[float, float]]:
        """Return the charge and the voltage of each pack in use."""
        return [(p.charge, p.voltage_v) for p in self._counted if p.charge is not None]

    def is_rising(self, now_s: float) -> bool:
        return 0 <= now_s - self._rose_s < RISE_S

    def update(self, report: BatteryReport, now_s: float, *, on_ground: bool = False) -> None:
        wanted, name = self._settings.pack, report.pack or FIRST_PACK
        if wanted and name != wanted:
            if not self._packs:
                self.how = (
                    f"battery_pack is {wanted!r}, but the pack that reports is {report.pack!r}"
                )
            return
        if name not in self._packs and len(self._packs) >= MAX_PACKS:
            return
        pack = self._packs.setdefault(name, _Pack(self._settings.scale or 1.0, first_heard_s=now_s))
        pack.arrivals.on_message(now_s)
        pack.voltage_v = report.voltage_v
        pack.heard_s, pack.was_present = now_s, pack.was_present or report.present
        pack.charge, pack.how = self._read(pack, report)
        if on_ground:
            self._forget_swapped(now_s)

        # Beside a pack that is present, one that never was is an empty slot.
        present = {name: pack for name, pack in self._packs.items() if pack.was_present}
        packs = present or self._packs
        name = min(packs, key=lambda n: -1 if (charge := packs[n].charge) is None else charge)
        self.charge, self.how = packs[name].charge, packs[name].how
        self._counted = list(packs.values())
        if len(packs) > 1:
            self.how += f", in the pack {name!r}; battery_pack picks one of {sorted(packs)}"
        if self.charge is not None and not self._mark - FALL < self.charge < self._mark + RISE:
            self._rose_s = now_s if self.charge > self._mark else -math.inf
            self._mark = self.charge

    def _forget_swapped(self, now_s: float) -> None:
        """Drop each silent pack that has been replaced: one for each new name that came later."""
        for name, old in sorted(self._packs.items(), key=lambda item: -item[1].heard_s):
            if now_s - old.heard_s < SWAP_S:
                continue
            for new in self._packs.values():
                usable = new.was_present or not old.was_present
                if usable and new is not old and new.first_heard_s >= old.heard_s:
                    new.first_heard_s = old.first_heard_s
                    del self._packs[name]
                    break

    def _read(self, pack: _Pack, report: BatteryReport) -> tuple[float | None, str]:
        """Return the charge or None, and how it was read or why it could not be."""
        settings = self._settings
        # Some drivers never set `present`. Others clear it, and go on sending their last figures.
        if not report.present and (pack.was_present or settings.require_present):
            return None, "it says that it is not present"

        # The message holds a float32, in which 0.7 is 0.69999999: an exact fit would not fit.
        percentage = float(f"{report.percentage:.7g}")
        if not settings.scale and FRACTION_MAX < percentage <= FRACTION_MAX * 100:
            pack.scale = 100.0
        if 0 <= percentage <= FRACTION_MAX * pack.scale:
            if percentage > pack.scale and not self._warned:
                self._warned = True
                log.warning(
                    f"the battery reports {percentage:g} of {pack.scale:g}, which is taken as "
                    "full; if that is the wrong scale, set battery_scale"
                )
            return min(percentage / pack.scale, 1.0), f"percentage, from 0 to {pack.scale:g}"
        if percentage > 0:
            return None, f"its percentage is {percentage:g}, which is off the scale (battery_scale)"

        if 0 < report.charge_ah <= FRACTION_MAX * report.capacity_ah < math.inf:
            return min(report.charge_ah / report.capacity_ah, 1.0), "charge over capacity"
        unknown = f"its percentage is {percentage:g}, which is unknown"
        if not settings.full_v:
            return None, f"{unknown}; to go by voltage, set battery_empty_v and battery_full_v"
        if not settings.empty_v / 2 < report.voltage_v < settings.full_v * 1.1:
            return None, f"{unknown}, and {report.voltage_v:g} V does not fit battery_full_v"
        share = (report.voltage_v - settings.empty_v) / (settings.full_v - settings.empty_v)
        how = f"voltage, from {settings.empty_v:g} to {settings.full_v:g} V"
        return min(max(share, 0.0), 1.0), how
