import numpy as np
import pytest
from rosbags.rosbag2 import StoragePlugin, Writer

from uav_cluster_collect.formats.bags.types import known_types
from uav_cluster_collect.formats.logs.read import log_paths, read_log

from bagging import BAGS
from logged import VOLTS, Aircraft, assert_holds, in_degrees

ROWS = Aircraft().fly()
TYPES = known_types()
NAMES = {name.rpartition("/")[2]: name for name in TYPES.types}


def blank(kind, **values):
    """Return a message of zeros, but for `values`."""
    name = NAMES[kind]
    parts = {}
    for key, (_, detail) in TYPES.fielddefs[name][1]:
        if isinstance(detail, str):
            parts[key] = blank(detail.rpartition("/")[2])
        elif isinstance(detail[0], str):
            parts[key] = "" if detail[0] == "string" else 0
        else:
            parts[key] = np.zeros(detail[1], detail[0][1][0])
    return TYPES.types[name](**parts | values)


def record(folder, pose_type, storage="SQLITE3", pace=1.0, stamped=True):
    connections = {}
    with Writer(folder, version=8, storage_plugin=StoragePlugin[storage]) as writer:
        for (t, x, y, z, watts), lat, lon in zip(ROWS, *in_degrees(ROWS), strict=True):
            pose = blank("Pose", position=blank("Point", x=x, y=y, z=z))
            values = {
                "PoseStamped": {"pose": pose},
                "Odometry": {"pose": blank("PoseWithCovariance", pose=pose)},
                "NavSatFix": {"latitude": lat, "longitude": lon, "altitude": z + 90},
            }
            messages = {
                "/a_rover/battery": blank("BatteryState", voltage=12, current=-2),
                "/a_rover/pose": blank("PoseStamped"),
                "/mavros/setpoint_position/local": blank("PoseStamped"),
                "/mavros/battery": blank("BatteryState", voltage=VOLTS, current=-watts / VOLTS),
                "/mavros/position/now": blank(pose_type, **values[pose_type]),
            }
            for topic, message in messages.items():
                kind = message.__msgtype__
                if topic not in connections:
                    connections[topic] = writer.add_connection(topic, kind, typestore=TYPES)
                if stamped:
                    stamp = message.header.stamp
                    stamp.sec, stamp.nanosec = divmod(round(t * 1e9), 10**9)
                time_ns = round((1000 + t / pace) * 1e9)
                writer.write(connections[topic], time_ns, TYPES.serialize_cdr(message, kind))
    return folder


@pytest.mark.parametrize(
    ("pose_type", "settings"),
    [
        ("PoseStamped", {"pace": 10}),
        ("Odometry", {"stamped": False}),
        ("NavSatFix", {"storage": "MCAP"}),
    ],
)
def test_it_finds_the_aircraft_among_other_robots(tmp_path, pose_type, settings):
    assert_holds(read_log(record(tmp_path / "bag", pose_type, **settings)), ROWS)


def test_a_folder_of_bags_stands_for_each_once():
    assert log_paths([BAGS, BAGS / "plain" / "metadata.yaml"]) == sorted(BAGS.iterdir())


def test_the_simulator_measures_no_current(cli):
    assert "no battery current" in cli("calibrate", BAGS / "plain").error
