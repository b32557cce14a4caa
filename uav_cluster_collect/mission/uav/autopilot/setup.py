"""The autopilot's own parameters, held against what a flight needs. They are only ever read.

docs/deployment.md has the sources.
"""

import math
from collections.abc import Iterator, Mapping

from uav_cluster_collect.mission.uav.steering import acceleration_mps2
from uav_cluster_collect.mission.uav.vehicle import Extent, Objection
from uav_cluster_collect.model.scenario import Scenario

FENCE_ROOM_M = 5.0  # Between a tour and a fence.
EMPTY_CELL_V, LOW_CELL_V, MEAN_CELL_V = 3.0, 3.5, 3.7
CIRCLE, CEILING = 2, 1  # Bits of FENCE_TYPE.
TERMINATE = 5  # The value of BATT_FS_LOW_ACT that stops the motors.
UNREAD = "parameters"  # The name of the objection that no parameter has been read.

# What ArduCopter calls a parameter from 4.7 on, when its centimetres became metres.
RENAMED = {
    "WPNAV_SPEED": "WP_SPD",
    "WPNAV_SPEED_UP": "WP_SPD_UP",
    "WPNAV_SPEED_DN": "WP_SPD_DN",
    "WPNAV_ACCEL": "WP_ACC",
    "SYSID_MYGCS": "MAV_GCS_SYSID",
    "SYSID_THISMAV": "MAV_SYSID",
}
# Every version of an autopilot has these. A check that needs one of OTHERS is made if that exists.
NEEDED = {
    "px4": ("COM_LOW_BAT_ACT", "COM_OBL_RC_ACT", "MPC_XY_VEL_MAX", "GF_MAX_HOR_DIST"),
    "ardupilot": ("BATT_FS_LOW_ACT", "FS_GCS_ENABLE", "WPNAV_SPEED", "FENCE_ENABLE"),
}
OTHERS = {
    "px4": (
        "MPC_Z_VEL_MAX_UP",
        "MPC_Z_VEL_MAX_DN",
        "GF_ACTION",
        "GF_MAX_VER_DIST",
        "BAT1_CAPACITY",
    ),
    "ardupilot": (
        *("BATT_MONITOR", "BATT_FS_CRT_ACT", "BATT_LOW_VOLT", "BATT_LOW_MAH"),
        *("BATT_CRT_VOLT", "BATT_CRT_MAH", "SYSID_MYGCS", "SYSID_THISMAV"),
        *("WPNAV_SPEED_UP", "WPNAV_SPEED_DN", "WPNAV_ACCEL"),
        *("FENCE_AUTOENABLE", "FENCE_TYPE", "FENCE_RADIUS", "FENCE_ALT_MAX"),
    ),
}


def names_for(autopilot: str) -> tuple[str, ...]:
    names = (*NEEDED[autopilot], *OTHERS[autopilot])
    return (*names, *(RENAMED[name] for name in names if name in RENAMED))


class Setup:
    """`values` are those that MAVROS knows, by the names that this autopilot has for them."""

    def __init__(self, scenario: Scenario, autopilot: str) -> None:
        self.values: Mapping[str, float] = {}
        self._scenario, self._autopilot = scenario, autopilot

    @property
    def unread(self) -> list[str]:
        return [name for name in NEEDED[self._autopilot] if self._called(name) not in self.values]

    def objections(self, extent: Extent, cells: int) -> Iterator[Objection]:
        """`cells` is 0 if it is unknown."""
        if not self.values:
            text = "the autopilot's parameters have not been read"
            yield Objection(UNREAD, f"{text}; MAVROS fetches them 10 s after it connects")
            return
        for name in self.unread:
            if name == "BATT_FS_LOW_ACT" and self.values.get("BATT_MONITOR") == 0:
                yield self._object("BATT_MONITOR", "nothing watches the battery", "4, and reboot")
            else:
                yield Objection(name, f"{name} has not been read from the autopilot")
        yield from self._px4(cells) if self._autopilot == "px4" else self._arducopter(cells)
        yield from self.fences(extent)

    def fences(self, extent: Extent) -> Iterator[Objection]:
        """Polygons are not parameters, and so are not seen here."""
        value = self.values.get
        if self._autopilot == "px4":
            names, is_on = ("GF_MAX_HOR_DIST", "GF_MAX_VER_DIST"), value("GF_ACTION", 2) > 1
            acts = [is_on and value(name, 0) > 0 for name in names]
        else:
            names = "FENCE_RADIUS", "FENCE_ALT_MAX"
            is_on = bool(value("FENCE_ENABLE") or value("FENCE_AUTOENABLE"))
            types = int(value("FENCE_TYPE", CIRCLE | CEILING))
            acts = [is_on and types & bit > 0 for bit in (CIRCLE, CEILING)]
        for name, does_act, goes_m, way in zip(names, acts, extent, ("out", "up"), strict=True):
            if does_act and goes_m and value(name, math.inf) < goes_m + FENCE_ROOM_M:
                enough_m = 10 * math.ceil(goes_m / 10 + 1)
                yield self._object(name, f"the tour goes {goes_m:.0f} m {way}", f"{enough_m}")

    def _px4(self, cells: int) -> Iterator[Objection]:
        if self.values.get("COM_LOW_BAT_ACT") == 0:
            yield self._object("COM_LOW_BAT_ACT", "a low battery only warns", "3 (return, or land)")
        if (action := self.values.get("COM_OBL_RC_ACT", 3)) not in (3, 4):
            harm = f"it {'falls' if action > 5 else 'stays in the air'} if our setpoints stop"
            yield self._object("COM_OBL_RC_ACT", harm, "3 (return)")
        # A gauge that goes by voltage falls 1.5 times too fast in flight, which turns the UAV home.
        if self.values.get("BAT1_CAPACITY", 1) <= 0 and (pack_wh := self._scenario.uav.battery_wh):
            about = f"{1000 * pack_wh / (cells * MEAN_CELL_V):.0f}, or " if cells else ""
            harm = "its percentage follows the voltage alone"
            yield self._object("BAT1_CAPACITY", harm, f"{about}the pack's own mAh")
        yield from self._limits("MPC_XY_VEL_MAX", "MPC_Z_VEL_MAX_UP", "MPC_Z_VEL_MAX_DN")

    def _arducopter(self, cells: int) -> Iterator[Objection]:
        value = self.values.get
        acting = [level for level in ("LOW", "CRT") if value(f"BATT_FS_{level}_ACT")]
        if value("BATT_FS_LOW_ACT") == 0 and not acting:
            yield self._object("BATT_FS_LOW_ACT", "a low battery only warns", "2 (return)")
        if value("BATT_FS_LOW_ACT") == TERMINATE:
            yield self._object("BATT_FS_LOW_ACT", "a low battery stops the motors", "2 (return)")
        levels = acting or ["LOW"]
        # The default of 10.5 V suits three cells, and a larger pack is dead long before that.
        never = [
            level
            for level in levels
            if value(f"BATT_{level}_VOLT", math.inf) < cells * EMPTY_CELL_V
            and not value(f"BATT_{level}_MAH")
        ]
        if never == levels:
            harm = f"{cells} cells are empty before they fall to that"
            yield self._object(f"BATT_{never[0]}_VOLT", harm, f"{cells * LOW_CELL_V:g}")
        if value("FS_GCS_ENABLE") == 0:
            yield self._object("FS_GCS_ENABLE", "it stays in the air if MAVROS stops", "1 (return)")
        own_id = value(self._called("SYSID_THISMAV"), 1)  # MAVROS takes the same, by default.
        if value(self._called("SYSID_MYGCS"), own_id) != own_id:
            harm = "its link failsafe does not listen for MAVROS"
            yield self._object("SYSID_MYGCS", harm, f"{own_id:g}, or give MAVROS that id and waive")
        yield from self._limits("WPNAV_SPEED", "WPNAV_SPEED_UP", "WPNAV_SPEED_DN", "WPNAV_ACCEL")

    def _limits(self, *names: str) -> Iterator[Objection]:
        """`names` limit the speed, the climb, the descent and perhaps the acceleration."""
        uav = self._scenario.uav
        needs = (
            ("flies at up to {:g} m/s", uav.speed_mps + self._scenario.wind.speed_mps),
            ("climbs at {:g} m/s", uav.climb_mps),
            ("descends at {:g} m/s", uav.descent_mps),
            ("brakes at {:g} m/s²", acceleration_mps2(uav)),
        )
        for name, (doing, need) in zip(names, needs, strict=False):
            units_a_metre = 100 if self._called(name).startswith("WPNAV") else 1
            least = round(need * units_a_metre, 3) * (1 - 1e-6)
            if self.values.get(self._called(name), math.inf) < least:
                enough = math.ceil(round(10 * need, 6)) / 10 * units_a_metre
                yield self._object(name, f"the plan {doing.format(need)}", f"{enough:g}")

    def _called(self, name: str) -> str:
        """Return the name that this autopilot's version has for a parameter."""
        return RENAMED[name] if RENAMED.get(name) in self.values else name

    def _object(self, name: str, harm: str, right: str) -> Objection:
        name = self._called(name)
        return Objection(name, f"{name} is {self.values[name]:g}, and {harm}; set it to {right}")
