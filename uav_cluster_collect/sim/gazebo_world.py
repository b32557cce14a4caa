"""A Gazebo world for a scenario, all from primitives."""

import math
from collections.abc import Mapping
from itertools import pairwise
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.pose_source import FRAME
from uav_cluster_collect.model.scenario import Scenario

UAV_MODEL = "uav"
BATTERY = "main"
VOLTS = 16.0
RECHARGE_H = 30 / 3600

# The quadrotor. Its origin is at its feet, so that it reports z = 0 on the ground.
MASS_KG, ARM_M, BODY_Z_M = 1.5, 0.18, 0.06
THRUST_N_S2, TORQUE_M = 8.5e-6, 0.016  # Thrust over squared rotor speed, and torque over thrust.
ROTORS = ((1, -1, "ccw"), (-1, 1, "ccw"), (1, 1, "cw"), (-1, -1, "cw"))

GREEN, BLUE, ORANGE, RED, GREY = (
    "0.4 0.55 0.3 1",
    "0.1 0.4 0.8 1",
    "0.9 0.5 0.1 1",
    "0.8 0.1 0.1 1",
    "0.3 0.3 0.3 1",
)

Tree = Mapping[str, object]


def format_world(scenario: Scenario, model_names: Mapping[str, str], power_w: float) -> str:
    """The UAV must have a battery, which drains at `power_w` whenever its rotors turn."""
    root = Element("sdf", version="1.9")
    world = SubElement(root, "world", name="field")
    _add(
        SubElement(world, "physics", name="default", type="ignored"),
        {"max_step_size": 0.004, "real_time_factor": 1},
    )
    for file, name in (
        ("physics", "Physics"),
        ("user-commands", "UserCommands"),
        ("scene-broadcaster", "SceneBroadcaster"),
    ):
        _plugin(world, file, name, {})
    _add(
        SubElement(world, "light", name="sun", type="directional"),
        {"diffuse": "0.9 0.9 0.9 1", "direction": "-0.4 0.2 -0.9"},
    )

    at, center = scenario.positions(), scenario.fusion_center
    side_m = 2 * max(point.distance_m(center) for point in at.values()) + 100
    ground = _model(world, "ground", center)
    _shape(ground, {"plane": {"normal": "0 0 1", "size": (side_m, side_m)}}, GREEN, solid=True)
    _shape(_model(world, "pad", center), {"cylinder": {"radius": 1, "length": 0.004}}, GREY)
    for head in scenario.heads:
        _add_cluster(world, f"head_{model_names[head.id]}", at[head.id], scenario.members_per_head)
    for number, outline in enumerate((*scenario.zones.keep_out, *scenario.zones.keep_in), start=1):
        link, height_m = _model(world, f"zone_{number}", Point(0, 0)), 1.5 * scenario.uav.altitude_m
        for a, b in pairwise([*outline, outline[0]]):
            middle = (a.x_m + b.x_m) / 2, (a.y_m + b.y_m) / 2, height_m / 2
            pose = (*middle, 0, 0, math.atan2(b.y_m - a.y_m, b.x_m - a.x_m))
            wall = _shape(
                link, {"box": {"size": (a.distance_m(b) or 0.1, 0.1, height_m)}}, RED, pose
            )
            _add(wall, {"transparency": 0.8})
    _add_quadrotor(world, scenario, power_w)
    indent(root)
    return f'<?xml version="1.0"?>\n{tostring(root, "unicode")}\n'


def _add_cluster(world: Element, name: str, at: Point, members: int) -> None:
    link = _model(world, name, at)
    _shape(link, {"box": {"size": "0.5 0.35 0.2"}}, BLUE, (0, 0, 0.15, 0, 0, 0))
    for x_m, y_m in ((0.17, 0.2), (0.17, -0.2), (-0.17, 0.2), (-0.17, -0.2)):
        _shape(
            link,
            {"cylinder": {"radius": 0.08, "length": 0.05}},
            GREY,
            (x_m, y_m, 0.08, math.pi / 2, 0, 0),
        )
    for angle in (math.tau * member / members for member in range(members)):
        pose = 1.5 * math.cos(angle), 1.5 * math.sin(angle), 0.06, 0, 0, 0
        _shape(link, {"cylinder": {"radius": 0.12, "length": 0.12}}, ORANGE, pose)
    _odometry(world[-1], 2)


def _add_quadrotor(world: Element, scenario: Scenario, power_w: float) -> None:
    body = _model(world, UAV_MODEL, scenario.fusion_center, static=False)
    model = world[-1]
    _add(body, {"pose": (0, 0, BODY_Z_M, 0, 0, 0), "inertial": _inertial(MASS_KG, 0.03, 0.055)})
    _shape(body, {"box": {"size": (0.3, 0.3, 2 * BODY_Z_M)}}, GREY, solid=True)
    rotors = []
    for number, (front, left, turning) in enumerate(ROTORS):
        name = f"rotor_{number}"
        link = SubElement(model, "link", name=name)
        _add(
            link,
            {
                "pose": (front * ARM_M, left * ARM_M, 2.3 * BODY_Z_M, 0, 0, 0),
                "inertial": _inertial(0.005, 2e-5, 4e-5),
            },
        )
        _shape(link, {"box": {"size": "0.24 0.02 0.004"}}, RED if front > 0 else BLUE)
        joint = SubElement(model, "joint", name=f"{name}_joint", type="revolute")
        _add(joint, {"parent": "body", "child": name, "axis": {"xyz": "0 0 1"}})
        shared = {"jointName": f"{name}_joint", "momentConstant": TORQUE_M}
        rotors.append(
            shared | {"forceConstant": THRUST_N_S2, "direction": 1 if turning == "ccw" else -1}
        )
        motor = {
            "robotNamespace": UAV_MODEL,
            "linkName": name,
            "turningDirection": turning,
            "timeConstantUp": 0.0125,
            "timeConstantDown": 0.025,
            "maxRotVelocity": 1100,
            "motorConstant": THRUST_N_S2,
            "commandSubTopic": "command/motor_speed",
            "actuator_number": number,
            "rotorDragCoefficient": 1e-5,
            "rollingMomentCoefficient": 1e-6,
            "rotorVelocitySlowdownSim": 10,
            "motorType": "velocity",
        }
        _plugin(model, "multicopter-motor-model", "MulticopterMotorModel", shared | motor)
    control = {
        "robotNamespace": UAV_MODEL,
        "commandSubTopic": "cmd_vel",
        "enableSubTopic": "enable",
        "comLinkName": "body",
        "velocityGain": "3 3 3",
        "attitudeGain": "2.5 2.5 0.15",
        "angularRateGain": "0.45 0.45 0.18",
        "maximumLinearAcceleration": "3 3 3",
        "rotorConfiguration": {"rotor": rotors},
    }
    _plugin(model, "multicopter-control", "MulticopterVelocityControl", control)
    _odometry(model, 50)
    capacity_ah = (scenario.uav.battery_wh or 0) / VOLTS
    battery = {
        "battery_name": BATTERY,
        "voltage": VOLTS,
        "open_circuit_voltage_constant_coef": VOLTS,
        "open_circuit_voltage_linear_coef": 0,
        "initial_charge": capacity_ah,
        "capacity": capacity_ah,
        "resistance": 0,
        "smooth_current_tau": 0.05,
        "power_load": power_w,
        "fix_issue_225": "true",  # Or else the percentage falls a hundred times too fast.
        "enable_recharge": "true",
        "recharge_by_topic": "true",
        "charging_time": RECHARGE_H,
        "stop_power_draining_topic": f"/model/{UAV_MODEL}/battery/{BATTERY}/recharge/start",
    }
    _plugin(model, "linearbatteryplugin", "LinearBatteryPlugin", battery)


def _odometry(model: Element, rate_hz: int) -> None:
    """It reports the pose in the world, whatever it calls the frame."""
    settings = {
        "odom_frame": FRAME,
        "robot_base_frame": model.get("name"),
        "odom_publish_frequency": rate_hz,
        "dimensions": 3,
    }
    _plugin(model, "odometry-publisher", "OdometryPublisher", settings)


def _model(world: Element, name: str, at: Point, *, static: bool = True) -> Element:
    """Add a model of one link, and return the link."""
    model = SubElement(world, "model", name=name)
    _add(model, {"static": str(static).lower(), "pose": (at.x_m, at.y_m, 0, 0, 0, 0)})
    return SubElement(model, "link", name="body")


def _shape(
    link: Element,
    geometry: Tree,
    colour: str,
    pose: tuple[float, ...] = (0,) * 6,
    *,
    solid: bool = False,
) -> Element:
    if solid:
        _add(SubElement(link, "collision", name="collision"), {"geometry": geometry})
    visual = SubElement(link, "visual", name=f"visual_{len(link)}")
    _add(
        visual,
        {"pose": pose, "geometry": geometry, "material": {"ambient": colour, "diffuse": colour}},
    )
    return visual


def _inertial(mass_kg: float, level_kg_m2: float, upright_kg_m2: float) -> Tree:
    return {
        "mass": mass_kg,
        "inertia": {"ixx": level_kg_m2, "iyy": level_kg_m2, "izz": upright_kg_m2},
    }


def _plugin(parent: Element, file: str, name: str, settings: Tree) -> None:
    _add(
        SubElement(
            parent, "plugin", filename=f"gz-sim-{file}-system", name=f"gz::sim::systems::{name}"
        ),
        settings,
    )


def _add(parent: Element, tree: Tree) -> None:
    """A list repeats its tag, and a tuple is numbers with spaces between."""
    for tag, values in tree.items():
        for value in values if isinstance(values, list) else [values]:
            child = SubElement(parent, tag)
            if isinstance(value, Mapping):
                _add(child, value)
            else:
                child.text = " ".join(map(str, value)) if isinstance(value, tuple) else str(value)
