"""A ground station and five heads over real DDS, where each hears only its neighbours."""

import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
import yaml

from uav_cluster_collect.mission.link.store import stored_readings

from support import UAV_COLLECT

pytestmark = [pytest.mark.dds, pytest.mark.long]

# ground - a - b - d - e, and c beside b as the longer way round.
PLACES = {"a": (10, 0), "b": (20, 0), "c": (20, 6), "d": (30, 0), "e": (40, 0)}
HEARS = {"ground": ["a"], "a": ["ground", *"bc"], "b": "acd", "c": "abd", "d": "bce", "e": "d"}


@pytest.mark.parametrize("radio", [{"max_range_m": 12}, {}], ids=["range known", "range unknown"])
def test_a_lossy_chain_with_a_relay_that_dies(network, stack, tmp_path, radio):
    file = tmp_path / "chain.yaml"
    heads = [{"id": name, "x": x, "y": y} for name, (x, y) in PLACES.items()]
    field = {"fusion_center": {"x": 0, "y": 0}, "heads": heads, "members_per_head": 0}
    file.write_text(yaml.safe_dump(field | {"uav": {"range_m": 0}, "radio": radio}))
    common = {"scenario": str(file), "store_dir": str(tmp_path)}
    for head in PLACES:
        network.join(head)
    for machine, others in HEARS.items():
        network.hear_only(machine, others)

    def run(machine, script, *words):
        command = [*network.prefix(machine), sys.executable, Path(__file__).with_name(script)]
        with (tmp_path / f"{machine}.txt").open("w") as out:
            process = stack.enter_context(subprocess.Popen([*command, *words], stdout=out))
        stack.callback(process.kill)

    run("ground", "hovering.py")  # For its battery.
    planner = network.start("ground", "planner", battery_scale=100, **common)
    center = network.start("ground", "fusion_center", **common)
    for head in PLACES:
        network.start(head, "cluster_head", head_ids=head, **common)
    for head in "ace":
        run(head, "sensors.py", head)

    def accepted():
        return {(h, n) for h in "ace" for n in (tmp_path / f"{h}.txt").read_text().split()}

    def delivered():
        readings = stored_readings(tmp_path / "fusion_center.sqlite3")
        return Counter((reading.head_id, reading.id) for reading in readings)

    def doctor_says(*texts):
        command = [*network.prefix("ground"), *UAV_COLLECT, "doctor", "--scenario", file]
        lines = subprocess.run(command, capture_output=True, text=True, check=False).stdout
        lines = [" ".join(line.split()) for line in lines.splitlines()]
        return all(any(a in line and b in line for line in lines) for a, b in texts)

    network.wait_for(lambda: "storing in" in center.output())
    network.wait_for(lambda: {head for head, _ in delivered()} == set("ace"))
    network.wait_for(lambda: doctor_says(("/e/status answers", "over 4 hops, has its route")))

    network.nodes["b", "cluster_head"].kill()
    # What a relay has on its disk comes only when it is back. All else has to go round.
    with_b = {(r.head_id, r.id) for r in stored_readings(tmp_path / "b.sqlite3")}
    network.wait_for(lambda: re.search(r"NOT SERVED, since they are silent: .*b", planner.output()))
    due = accepted() - with_b
    network.wait_for(lambda: due <= delivered().keys())
    network.wait_for(
        lambda: doctor_says(("/b/status silent", ""), ("/e/status answers", "has its route"))
    )

    network.start("b", "cluster_head", head_ids="b", **common)
    due = accepted()
    network.wait_for(lambda: due <= delivered().keys())
    network.wait_for(lambda: doctor_says(("/b/status answers", "has its route")))
    assert set(delivered().values()) == {1}
    assert "counter packets 0 " not in network.run("ground", "nft list ruleset")
