"""The layouts of these logs are those of real ones, less the fields that are not read."""

import struct
import sys
from unittest.mock import patch

import pytest

from uav_cluster_collect.formats.logs.read import read_log
from uav_cluster_collect.model.errors import InputError

from logged import VOLTS, Aircraft, assert_holds, in_degrees

pytest.importorskip("pymavlink")
pytest.importorskip("pyulog")

ROWS = Aircraft().fly()
SAMPLES = [
    (100 + t, x, y, z, watts / VOLTS, round(lat * 1e7), round(lon * 1e7))
    for (t, x, y, z, watts), lat, lon in zip(ROWS, *in_degrees(ROWS), strict=True)
]


def ulog(sensor=True):
    def record(kind, data):
        return struct.pack("<Hc", len(data), kind) + data

    fields = b"uint64_t timestamp;float x;float y;float z;bool xy_valid;bool z_valid;"
    parts = [
        b"ULog\x01\x12\x35\x01" + bytes(8),
        record(b"F", b"vehicle_local_position:" + fields),
        record(b"F", b"battery_status:uint64_t timestamp;float voltage_v;float current_a;"),
        record(b"A", struct.pack("<BH", 0, 0) + b"vehicle_local_position"),
        record(b"A", struct.pack("<BH", 0, 1) + b"battery_status"),
        record(b"D", struct.pack("<HQfff??", 0, 10**6, 500, 500, 0, False, True)),
    ]
    for t, x, y, z, amperes, _, _ in SAMPLES:
        time_us, amperes = round(t * 1e6), amperes if sensor else -1
        parts.append(record(b"D", struct.pack("<HQfff??", 0, time_us, y, x, -z, True, True)))
        parts.append(record(b"D", struct.pack("<HQff", 1, time_us, VOLTS, amperes)))
    return b"".join(parts)


def dataflash(old=False):
    parts = []

    def declare(number, name, types, columns):
        layout = struct.Struct("<" + types.replace("L", "i"))
        texts = (text.encode() for text in (name, types, columns))
        parts.append(b"\xa3\x95\x80" + struct.pack("<BB4s16s64s", number, layout.size + 3, *texts))
        return lambda *values: parts.append(bytes([0xA3, 0x95, number]) + layout.pack(*values))

    if old:
        position = declare(1, "EKF1", "Ifff", "TimeMS,PN,PE,PD")
        battery = declare(2, "CURR", "Ihh", "TimeMS,Volt,Curr")
    else:
        position = declare(1, "POS", "QLLf", "TimeUS,Lat,Lng,Alt")
        battery = declare(2, "BAT", "QBff", "TimeUS,Inst,Volt,Curr")
    for t, x, y, z, amperes, lat, lon in SAMPLES:
        if old:
            position(round(t * 1e3), y, x, -z)
            battery(round(t * 1e3), round(VOLTS * 100), round(amperes * 100))
        else:
            position(round(t * 1e6), lat, lon, z + 584)
            battery(round(t * 1e6), 1, 5.0, 1.0)
            battery(round(t * 1e6), 0, VOLTS, amperes)
    return b"".join(parts)


def telemetry(version=2, sensor=True):
    from pymavlink.dialects.v20.common import MAVLink

    aircraft, rover, parts = MAVLink(None, srcSystem=7), MAVLink(None, srcSystem=1), []

    def hear(t, sender, message):
        packed = message.pack(sender, force_mavlink1=version == 1)
        parts.append(struct.pack(">Q", round((1.7e9 + t) * 1e6)) + packed)

    hear(90, aircraft, aircraft.global_position_int_encode(*[0] * 9))  # It has no fix yet.
    for t, _, _, z, amperes, lat, lon in SAMPLES:
        place, pack = (0, lat, lon, 0, round(z * 1e3)), (round(VOLTS * 1e3), round(amperes * 100))
        hear(t, aircraft, aircraft.global_position_int_encode(*place, 0, 0, 0, 0))
        pack = pack if sensor else (pack[0], -1)
        hear(t, aircraft, aircraft.sys_status_encode(0, 0, 0, 0, *pack, *[0] * 7))
        if sensor:
            hear(t, rover, rover.global_position_int_encode(0, 1, 1, *[0] * 6))
    return b"".join(parts)


LOGS = {
    "a.ulg": ulog(),
    "a.BIN": dataflash(),
    "old.bin": dataflash(old=True),
    "a.tlog": telemetry(),
    "old.tlog": telemetry(version=1),
}


@pytest.mark.parametrize("name", LOGS)
def test_it_reads(write, name):
    assert_holds(read_log(write(name, LOGS[name])), ROWS)


@pytest.mark.parametrize("name", LOGS)
def test_a_log_that_a_power_cut_ended_is_read_that_far(cli, write, name):
    result = cli("calibrate", write(name, LOGS[name][: len(LOGS[name]) * 3 // 4 + 1]), "--json")
    assert result.json["uav"]["cruise_power_w"] == pytest.approx(210, abs=2)
    assert "landing_s" in result.json["not_fitted"]


def test_it_says_what_it_leaves_out(cli, write):
    assert "2 batteries draw current" in cli("calibrate", write("a.bin", LOGS["a.BIN"])).err
    assert "of 2 vehicles, only system 7" in cli("calibrate", write("a.tlog", LOGS["a.tlog"])).err


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.ulg", ulog(sensor=False), "needs a current sensor"),
        ("a.tlog", telemetry(sensor=False), "needs a current sensor"),
        ("a.ulg", ulog()[:16], "no vehicle_local_position topic"),
        ("a.ulg", b"some other kind of file", "not a PX4 log"),
        ("a.bin", b"some other kind of file", "not an ArduPilot log"),
        ("a.tlog", b"some other kind of file", "not a MAVLink telemetry log"),
        ("a.bin", b"", "the file is empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_it_names_the_cause(cli, write, name, content, cause):
    error = cli("calibrate", write(name, content)).error
    assert name in error
    assert cause in error


@pytest.mark.parametrize("folder_of_its_name", [False, True])
@pytest.mark.parametrize(
    ("name", "library"), [("a.ulg", "pyulog"), ("a.BIN", "pymavlink"), ("a.tlog", "pymavlink")]
)
def test_it_says_what_to_install(tmp_path, write, name, library, folder_of_its_name):
    path = write(name, LOGS[name])
    if folder_of_its_name:
        (tmp_path / library).mkdir()
    with patch.dict(sys.modules), patch.object(sys, "path", [str(tmp_path)]):
        for module in [module for module in sys.modules if module.partition(".")[0] == library]:
            del sys.modules[module]
        with pytest.raises(InputError, match=f"pip install {library}"):
            read_log(path)
