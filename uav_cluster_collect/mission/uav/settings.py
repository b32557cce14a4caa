"""What a user can set about a flight. Each is a parameter of the UAV node."""

from dataclasses import dataclass, field

from uav_cluster_collect.mission.energy.battery import BatterySettings


@dataclass(frozen=True)
class FlightSettings:
    rounds: int = 0  # 0 flies on without end.
    autostart: bool = False  # Or else each take-off waits for `start`.
    arrival_radius_m: float = 0.3
    collect_timeout_s: float = 30.0  # The UAV leaves a head that sends nothing new for so long.
    battery_timeout_s: float = 3.0  # The least silence of the battery that turns the UAV home.
    battery_cells: int = 0  # 0 guesses them from the voltage.
    checks_voltage: bool = False  # Against the percentage, before take-off.
    # How far from the fusion center a tour may go. 0 allows what the scenario needs.
    max_distance_m: float = 0.0
    max_height_m: float = 0.0
    waive: frozenset[str] = frozenset()  # The names of objections.
    ready_charge: float = 0.95
    rest_s: float = 5.0
    battery: BatterySettings = field(default_factory=BatterySettings)
