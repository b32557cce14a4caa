"""Pin a release: `make pin-release COMMIT=...` makes a folder here, which the tests then hold.

All in it is written by that commit's own code.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from geometry_msgs.msg import Point
from uav_cluster_collect.msg import Acceptance, Reading, UavStatus

from uav_cluster_collect.ros import qos

from dds import Ros
from releases import interface, stored
from releases.interface import HERE, uav_collect
from releases.live_nodes import LiveNodes
from support import ROOT

DISCOVERY_S = 10.0
BAGS = {"paper_5": "", "orchard": "--drain 1.25 --speedup 40 --storage mcap"}


def write_interface(source, target, scratch):
    facts = interface.command_and_api_facts()
    facts.remove(f"# {source / 'uav_cluster_collect'}")  # It fails if another package answered.
    facts |= interface.output_facts(target / "bags" / "orchard")
    facts |= interface.message_facts(source) | interface.launch_facts(source)
    with ExitStack() as stack:
        nodes = LiveNodes(Ros(stack, scratch), scratch)
        assert not nodes.left_out
        facts |= nodes.parameter_facts()
        time.sleep(DISCOVERY_S)  # With nothing to compare to, there is no end to wait for.
        facts |= nodes.graph_facts()
    (target / "interface.txt").write_text("".join(f"{fact}\n" for fact in sorted(facts)), "utf-8")


def write_scenarios_and_plans(target):
    (scenarios := target / "scenarios").mkdir()
    (plans := target / "plans").mkdir()
    for name in ("paper_10", "orchard"):
        uav_collect("init", name, "-o", scenarios / f"{name}.yaml")
        (plans / f"{name}.json").write_text(uav_collect("plan", name, "--json"))
    for suffix in ("plan", "waypoints"):
        uav_collect("export", "orchard", "-o", scenarios / f"orchard.{suffix}")
    shutil.copy(HERE / "every_key.yaml", scenarios / "every_key_typed.yaml")
    uav_collect("init", HERE / "every_key.yaml", "-o", scenarios / "every_key.yaml")
    for file in sorted(scenarios.iterdir()):
        stored.expected_file(file).write_text(json.dumps(stored.scenario_values(file)) + "\n")


def write_stores(folder, scratch):
    """Stop a mission while the UAV, a head and the fusion center each hold readings."""
    with ExitStack() as stack:
        ros = Ros(stack, scratch)
        statuses = ros.collect(UavStatus, "uav/status", qos.LATCHED)
        answers = ros.collect(Acceptance, "ch4/accepted", qos.EVENTS)
        stored.start_mission(ros, scratch, speedup=2.0)
        ros.wait_for(lambda: statuses and statuses[-1].phase == UavStatus.TAKING_OFF)
        odd = Reading(id="tëst, 1", position=Point(x=float("nan")), payload=b"\xff\0binary")
        ros.stream("ch4/readings", odd, qos.EVENTS)
        ros.wait_for(lambda: any(answer.reading_id == odd.id for answer in answers))
        ros.wait_for(lambda: statuses[-1].readings_aboard)
    folder.mkdir()
    for file in scratch.glob("*.sqlite3"):
        assert not Path(f"{file}-wal").exists(), f"{file} was not closed"
        copy = Path(shutil.copy(file, folder))
        stored.expected_file(copy).write_text(json.dumps(stored.store_values(file)) + "\n")


def main(commit):
    name = subprocess.check_output(["git", "rev-parse", "--short=7", commit], cwd=ROOT, text=True)
    target = HERE / name.strip()
    if target.exists():
        sys.exit(f"{target} is pinned already, and a pinned release never changes")
    with tempfile.TemporaryDirectory() as work_name:
        work = Path(work_name)
        source, draft, running, asking = (work / n for n in ("source", "draft", "run", "ask"))
        for folder in (source, draft, running, asking):
            folder.mkdir()
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
        os.environ["PYTHONPATH"] = str(source)
        os.chdir(work)  # `python -m` looks in the current folder first.
        for scenario, options in BAGS.items():
            uav_collect("demo", scenario, *options.split(), "--record", draft / "bags" / scenario)
        write_scenarios_and_plans(draft)
        write_stores(draft / "stores", running)
        write_interface(source, draft, asking)
        shutil.move(draft, target)
    print(f"Pinned in {target}; commit that folder")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("name the commit: make pin-release COMMIT=...")
    main(sys.argv[1])
