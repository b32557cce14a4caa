"""What a user can set about a flight. Each is a parameter of the UAV node."""

from dataclasses import dataclass, field

from uav_cluster_collect.mission.energy.battery import BatterySettings


@dataclass(frozen=True)
class FlightSettings:
    rounds: int = 0  # 0 flies on without end.
    autostart: bool = False  # Or else each take-off waits for `start`.
    arrival_radius_m: float = 0.3
    collect_timeout_s: float = 30.0  # With nothing new from the head below.
    battery_timeout_s: float = 3.0
    ready_charge: float = 0.95
    rest_s: float = 5.0
    battery: BatterySettings = field(default_factory=BatterySettings)
