"""The UAV node's parameters."""

from uav_cluster_collect.mission.uav.autopilot.offboard import MODES, POSE_RATE
from uav_cluster_collect.mission.uav.autopilot.setup import UNREAD, names_for
from uav_cluster_collect.mission.uav.preflight import VOLTAGE
from uav_cluster_collect.mission.uav.settings import FlightSettings
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.ros.parameters import ParameterNode


def declare_settings(node: ParameterNode, vehicle: str) -> FlightSettings:
    number, usual = node.number_parameter, FlightSettings()
    cells = node.whole_parameter("battery_cells", 0, "Of the lithium pack; 0 tells by the voltage")
    return FlightSettings(
        rounds=node.whole_parameter("rounds", usual.rounds, "How many to fly; 0 has no end"),
        autostart=node.flag_parameter("autostart", False, "Take off with no call to start"),
        battery=node.battery_parameters(),
        battery_timeout_s=number(
            "battery_timeout_s", usual.battery_timeout_s, "Turn home after this silence", 0.1
        ),
        battery_cells=cells,
        # Simulators and other drivers often send a voltage that means nothing.
        checks_voltage=vehicle in MODES or cells > 0,
        arrival_radius_m=number(
            "arrival_radius_m", usual.arrival_radius_m, "This near, a waypoint is reached", 0.01
        ),
        collect_timeout_s=number(
            "collect_timeout_s", usual.collect_timeout_s, "Hover this long over a silent head"
        ),
        ready_charge=number(
            "ready_charge", usual.ready_charge, "The charge that starts the next round", 0, 1
        ),
        rest_s=number("rest_s", usual.rest_s, "The least time on the ground between rounds"),
        max_distance_m=number(
            "max_distance_m", 0.0, "From the fusion center; 0 suits the scenario"
        ),
        max_height_m=number("max_height_m", 0.0, "Above the fusion center; 0 suits the scenario"),
        waive=_declare_waived(node, vehicle),
    )


def _declare_waived(node: ParameterNode, vehicle: str) -> frozenset[str]:
    given = node.names_parameter("waive", "The pre-flight checks to go without")
    waived = frozenset(name for text in given for name in text.replace(",", " ").split())
    known = [VOLTAGE, *((POSE_RATE, UNREAD, *names_for(vehicle)) if vehicle in MODES else ())]
    if unknown := sorted(waived.difference(known)):
        raise InputError(f"the parameter waive has {unknown[0]!r}; it takes {', '.join(known)}")
    if waived:
        node.get_logger().warning(f"going without these checks: {', '.join(sorted(waived))}")
    return waived
