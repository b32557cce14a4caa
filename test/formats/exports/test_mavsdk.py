"""Our .plan, through MAVSDK's own importer. That needs a vehicle, so one beats on loopback."""

import json
import socket
import subprocess
import sys

import mavsdk  # noqa: F401 (Without it, this file is skipped.)
import pytest

from hills import hilly

IMPORT_IT = """
import json, os, sys, time
from mavsdk import ComponentType, Configuration, Mavsdk
from mavsdk.plugins.mission_raw import MissionRaw

ground = Mavsdk(Configuration.create_with_component_type(ComponentType.GROUND_STATION))
ground.add_any_connection(f"udpin://127.0.0.1:{sys.argv[2]}")
vehicle = Mavsdk(Configuration.create_with_component_type(ComponentType.AUTOPILOT))
vehicle.add_any_connection(f"udpout://127.0.0.1:{sys.argv[2]}")
while not (systems := ground.get_systems()):
    time.sleep(0.05)
read = MissionRaw(systems[0]).import_qgroundcontrol_mission(sys.argv[1])
parts = read.mission_items, read.geofence_items, read.rally_items
rows = [[(i.command, i.frame, i.param1, i.x / 1e7, i.y / 1e7, i.z) for i in part] for part in parts]
print("read", json.dumps(rows), flush=True)
os._exit(0)
"""


@pytest.mark.parametrize("autopilot", ["px4", "ardupilot"])
def test_it_reads_every_item_circle_and_rally_point(cli, write, tmp_path, autopilot):
    circle = {"inclusion": False, "circle": {"center": [44.2, 5.1025], "radius": 12}}
    write("mast.plan", json.dumps({"fileType": "Plan", "geoFence": {"circles": [circle]}}))
    fence = "keep_in: [[{x: -900, y: -900}, {x: 1500, y: -900}, {x: 0, y: 1900}]]"
    hilly(
        tmp_path,
        more=f"geofence: mast.plan\n{fence}\nrally_points: [{{lat: 44.201, lon: 5.1, alt: 30}}]",
    )
    file = tmp_path / "a.plan"
    assert cli("export", tmp_path / "field.yaml", "-o", file, "--autopilot", autopilot).status == 0
    with socket.socket(type=socket.SOCK_DGRAM) as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    said = subprocess.check_output(
        [sys.executable, "-c", IMPORT_IT, file, str(port)], text=True, timeout=60
    )
    mission, zones, rally = json.loads(said.rpartition("read ")[2].splitlines()[0])

    ours = json.loads(file.read_text())["mission"]["items"]
    for item, (command, _, first, *place) in zip(ours, mission[-len(ours) :], strict=True):
        assert (command, first) == (item["command"], item["params"][0])
        assert place == pytest.approx(item["params"][4:], abs=1e-5)
    assert [(command, first) for command, _, first, *_ in zones] == [*[(5001, 3)] * 3, (5004, 12)]
    assert [row[3:] for row in rally] == [pytest.approx([44.201, 5.1, 30])]
