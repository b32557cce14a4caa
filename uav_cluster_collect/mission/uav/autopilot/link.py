"""All that passes between the UAV node and MAVROS, with no ROS."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

from uav_cluster_collect.mission.link.backoff import Backoff
from uav_cluster_collect.mission.link.store import Store
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.mission.uav.autopilot import streams
from uav_cluster_collect.mission.uav.autopilot.alignment import Alignment
from uav_cluster_collect.mission.uav.autopilot.offboard import Command, Offboard
from uav_cluster_collect.mission.uav.autopilot.setup import names_for
from uav_cluster_collect.mission.uav.autopilot.trajectory import Setpoint
from uav_cluster_collect.model.ground.place import LatLon
from uav_cluster_collect.model.pose_source import Offset
from uav_cluster_collect.model.scenario import Scenario

READ_EVERY_S = 1.0  # Parameters are read from MAVROS's own copy, which costs the link nothing.
FULL_READS = 60  # Once the needed parameters have come, the others are asked for so many times.


class ReadParameters(NamedTuple):
    names: tuple[str, ...]


class Link:
    """Positions here are in the autopilot's local frame, east, north and up.

    Send what `step` returns, some 20 times a second. Times are on the patient clock.
    """

    def __init__(
        self,
        scenario: Scenario,
        autopilot: str,
        align: str | Offset,
        store: Store,
        write_notes: Callable[..., None],
    ) -> None:
        self.vehicle = Offboard(scenario, autopilot)
        # A restart in flight has only what was found before take-off.
        noted = {name: store.note(name) for name in ("alignment", "anchor") if store.note("flying")}
        self._alignment, self._write_notes = Alignment(scenario, align, noted), write_notes
        self._pose, self._fix, self._battery = (
            streams.Stream(each) for each in (streams.POSE, streams.FIX, streams.BATTERY)
        )
        self._streams = [self._pose, self._battery]
        if self._alignment.uses_fixes:
            self._streams.append(self._fix)
        self._names, self._reading = names_for(autopilot), Backoff(READ_EVERY_S, 1, READ_EVERY_S)
        self._whole_reads = 0
        self._was_engaged = False

    def on_state(self, *, connected: bool, armed: bool, mode: str, now_s: float) -> None:
        if connected and not self.vehicle.connected:
            for stream in self._streams:
                stream.on_connect(now_s)
        if not connected:
            self.on_parameters({})
        self.vehicle.on_state(connected=connected, armed=armed, mode=mode, now_s=now_s)

    def on_parameters(self, values: Mapping[str, float]) -> None:
        self.vehicle.setup.values = values
        self._whole_reads = 0 if self.vehicle.setup.unread else self._whole_reads + 1

    def on_battery(self, now_s: float) -> None:
        self._battery.arrivals.on_message(now_s)

    def on_fix(self, place: LatLon, stamp_s: float, now_s: float) -> None:
        self._fix.arrivals.on_message(now_s)
        self._alignment.on_fix(place, stamp_s, now_s)

    def on_local(self, local: Position, stamp_s: float, now_s: float) -> Position | None:
        """Take a local pose, and return where it is on the map, if that is known."""
        if not all(map(math.isfinite, local)):
            return None
        self._pose.arrivals.on_message(now_s)
        vehicle, alignment = self.vehicle, self._alignment
        alignment.on_local(local, stamp_s, now_s, parked=vehicle.connected and not vehicle.armed)
        vehicle.unaligned = alignment.fault
        if vehicle.unaligned:
            return None
        vehicle.on_pose(at := alignment.to_map(local), now_s, stamp_s)
        return at

    def step(self, now_s: float) -> list[Command | streams.SetRate | ReadParameters]:
        vehicle = self.vehicle
        if vehicle.engaged and not self._was_engaged:
            self._write_notes(**self._alignment.notes())
        self._was_engaged = vehicle.engaged
        commands = [self._local(c) if isinstance(c, Setpoint) else c for c in vehicle.step(now_s)]
        if not vehicle.connected:
            return [*commands]
        requests = [request for stream in self._streams for request in stream.due(now_s)]
        reads = [ReadParameters(self._names_to_read())] if self._reading.fire(now_s) else []
        return [*commands, *requests, *reads]

    def _names_to_read(self) -> tuple[str, ...]:
        """MAVROS logs each name that it does not know, so in the end only known ones are read."""
        return tuple(self.vehicle.setup.values) if self._whole_reads > FULL_READS else self._names

    def _local(self, setpoint: Setpoint) -> Setpoint:
        offset = self._alignment.offset or Offset()
        velocity_mps = Offset(yaw_deg=offset.yaw_deg).from_map(*setpoint.velocity_mps)
        return Setpoint(Position(*offset.from_map(*setpoint.at)), velocity_mps)
