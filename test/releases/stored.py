"""What a stored file holds, as plain values. A later release may find more in it, but no less."""

import json
import sqlite3
import subprocess
import sys
from contextlib import closing

from releases.interface import uav_collect

_LOAD = """
import dataclasses, json, sys
from uav_cluster_collect import load_scenario
range_m = None if sys.argv[1].endswith(".yaml") else 5000  # A mission does not give one.
print(json.dumps(dataclasses.asdict(load_scenario(sys.argv[1], range_m=range_m))))
"""


def expected_file(file):
    return file.with_name(f"{file.name}.expected")


def expected(file):
    return json.loads(expected_file(file).read_text())


def scenario_values(file):
    return json.loads(subprocess.check_output([sys.executable, "-c", _LOAD, file]))


def store_values(file):
    readings = [json.loads(line) for line in uav_collect("readings", file, "--json").splitlines()]
    with closing(sqlite3.connect(file)) as db:
        notes = {
            name: json.loads(text) for name, text in db.execute("SELECT name, json FROM notes")
        }
    return {"readings": readings, "notes": notes}


def start_mission(ros, store_dir, speedup):
    """Start the nodes of the paper's 5-head field, on whatever stores the folder has."""
    common = {"scenario": "paper_5", "use_sim_time": True, "store_dir": str(store_dir)}
    ros.start("simulator", scenario="paper_5", speedup=speedup)
    ros.start("planner", **common)
    ros.start("cluster_head", **common, simulated_radio=True)
    ros.start("fusion_center", **common, simulated_radio=True)
    ros.start("uav", **common, simulated_radio=True, autostart=True, ready_charge=1.0)


def losses(then, now, path=""):
    """Yield each value of `then` that `now` lacks or has changed."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            yield from losses(value, now.get(key, "<missing>"), f"{path}.{key}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from losses(*pair, f"{path}[{index}]")
    elif isinstance(then, float) and isinstance(now, float):
        if abs(then - now) > 1e-9 * max(1, abs(then)):  # Another PROJ may round differently.
            yield f"{path} was {then} and is {now}"
    elif then != now:
        yield f"{path} was {then!r} and is {now!r}"
