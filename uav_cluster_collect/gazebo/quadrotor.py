"""The UAV's model: four motors, and Gazebo's velocity control."""

from xml.etree.ElementTree import Element, SubElement

from uav_cluster_collect.gazebo.sdf import (
    GREY,
    RED,
    WHITE,
    YELLOW,
    add,
    add_model,
    add_odometry,
    add_plugin,
    add_shape,
    inertial,
)
from uav_cluster_collect.mission.uav.steering import acceleration_mps2
from uav_cluster_collect.model.pose_source import PoseSource
from uav_cluster_collect.model.scenario import Scenario

UAV_MODEL = "uav"
UAV_POSE = PoseSource("uav/odom", "Odometry")  # Where the bridge puts it.
ODOMETRY_HZ = 20
SPARE_MPS2 = 2.0  # Of acceleration, beyond the plan's, for the drag and for corrections.

# The model's origin is at its feet, so that it reports z = 0 on the ground.
MASS_KG, ARM_M, BODY_Z_M = 1.5, 0.18, 0.06
THRUST_N_S2, TORQUE_M = 8.5e-6, 0.016  # Thrust over squared rotor speed, and torque over thrust.
ROTORS = ((1, -1, "ccw"), (-1, 1, "ccw"), (1, 1, "cw"), (-1, -1, "cw"))


def add_quadrotor(world: Element, scenario: Scenario, size_m: float) -> None:
    """Add the UAV. A disc by each rotor, scaled by `size_m`, makes it visible from far off."""
    body = add_model(world, UAV_MODEL, scenario.fusion_center, static=False)
    model = world[-1]
    add(body, {"pose": (0, 0, BODY_Z_M, 0, 0, 0), "inertial": inertial(MASS_KG, 0.03, 0.055)})
    add_shape(body, {"box": {"size": (0.3, 0.3, 2 * BODY_Z_M)}}, GREY, solid=True)
    add(body, {"enable_wind": "true"})
    rotors = []
    for number, (front, left, turning) in enumerate(ROTORS):
        name = f"rotor_{number}"
        disc = {"cylinder": {"radius": 0.6 * size_m, "length": 0.01}}
        add_shape(body, disc, YELLOW, (0.8 * front * size_m, 0.8 * left * size_m, 0.1, 0, 0, 0))
        link = SubElement(model, "link", name=name)
        add(
            link,
            {
                "pose": (front * ARM_M, left * ARM_M, 2.3 * BODY_Z_M, 0, 0, 0),
                "inertial": inertial(0.005, 2e-5, 4e-5),
            },
        )
        add_shape(link, {"box": {"size": "0.24 0.02 0.004"}}, RED if front > 0 else WHITE)
        joint = SubElement(model, "joint", name=f"{name}_joint", type="revolute")
        add(joint, {"parent": "body", "child": name, "axis": {"xyz": "0 0 1"}})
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
        add_plugin(model, "multicopter-motor-model", "MulticopterMotorModel", shared | motor)
    level_mps2 = acceleration_mps2(scenario.uav) + SPARE_MPS2
    control = {
        "robotNamespace": UAV_MODEL,
        "commandSubTopic": "cmd_vel",
        "enableSubTopic": "enable",
        "comLinkName": "body",
        "velocityGain": "4.5 4.5 4.5",
        "attitudeGain": "2.5 2.5 0.15",
        "angularRateGain": "0.45 0.45 0.18",
        "maximumLinearAcceleration": (level_mps2, level_mps2, 3),
        "rotorConfiguration": {"rotor": rotors},
    }
    add_plugin(model, "multicopter-control", "MulticopterVelocityControl", control)
    add_odometry(model, ODOMETRY_HZ)
