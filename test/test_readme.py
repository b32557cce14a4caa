"""The manual's examples, as they are written.

`.ci/run` runs the README's `make demo` and `make test`, and test/install its installs.
"""

import ast
import json
import os
import re
import shlex
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from uav_cluster_collect.bringup.processes import Process, private_domain

from support import ROOT, UAV_COLLECT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language, page=PAGES[0]):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands(start, page=PAGES[0]):
    lines = "".join(blocks("sh", page)).replace("\\\n", "").splitlines()
    return [shlex.split(line, comments=True) for line in lines if line.startswith(start)]


@pytest.mark.long
def test_its_commands_run_in_order(tmp_path):
    pytest.importorskip("rosbags.rosbag2")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    assert len(commands("uav-collect")) > 3
    for _, *arguments in commands("uav-collect"):
        done = subprocess.run([*UAV_COLLECT, *arguments], cwd=tmp_path, capture_output=True)
        assert (done.returncode, bool(done.stdout)) == (0, True), (arguments, done.stderr)


@pytest.fixture
def walk(tmp_path):
    """Runs a walk-through's shell lines as one script, but for those that need `ros2`."""
    pytest.importorskip("rosbags.rosbag2")
    (tmp_path / "examples").symlink_to(ROOT / "examples")

    def run(name):
        steps = [step for step in blocks("sh", ROOT / "docs" / name) if "ros2 " not in step]
        path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
        script = "".join([f"set -e; cd {shlex.quote(str(tmp_path))}\n", *steps])
        with private_domain(tmp_path):
            shell = Process("shell", ["bash", "-c", script], tmp_path, path)
            status = shell.wait(300)
        with suppress(ProcessLookupError):  # Whatever a failure has left running.
            os.killpg(shell.pid, signal.SIGTERM)
        assert status == 0, shell.output()
        assert "Traceback" not in shell.output(), shell.output()
        return shell.output()

    return run


def test_the_researchers_walk_through(walk, tmp_path):
    said = walk("for-researchers.md")
    assert re.search(r" 35 +23 +491 +461", said)
    assert {file.name for file in tmp_path.glob("*.png")} == {
        "figure_8.png",
        "tour.png",
        "life.png",
    }


@pytest.mark.dds
@pytest.mark.long
def test_the_engineers_walk_through(walk, tmp_path):
    said = walk("for-engineers.md")
    one, two, *_ = re.findall(r"^Visited +(\d) of 6", said, re.M)
    assert (one < "6", two) == (True, "6")
    planned_m, flown_m = re.findall(r"planned (\S+) m, flown (\S+) m; landed home", said)[0]
    assert float(flown_m.replace(",", "")) < 0.95 * float(planned_m.replace(",", ""))
    assert json.loads((tmp_path / "field.plan").read_text())["mission"]["items"]
    assert "next_hop" in (tmp_path / "routes.csv").read_text()
    assert (tmp_path / "rehearsal.html").exists()


@pytest.mark.dds
@pytest.mark.long
def test_the_labs_walk_through(walk, tmp_path):
    said = walk("for-labs.md")
    assert "Ready." in said, said
    assert "2 of 3 heads visited" in said, said
    assert (tmp_path / "readings.csv").read_text().count("thermometer-") == 10
    assert (tmp_path / "lab.html").exists()


@pytest.mark.parametrize("name", ["README.md", "docs/python.md", "docs/for-researchers.md"])
def test_python_prints_what_it_says(name):
    code = "".join(blocks("python", ROOT / name))
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)
    said = re.findall(r"^print\(.*\)  # (.*)", code, re.M)
    assert said
    assert (done.returncode, done.stdout.splitlines()[-len(said) :]) == (0, said), done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_launch_lines_name_real_files_and_arguments(page):
    for _, _, _, name, *arguments in commands("ros2 launch uav_cluster_collect", page):
        tree = ast.parse((ROOT / "launch" / name).read_text())
        declared = {node.arg for node in ast.walk(tree) if isinstance(node, ast.keyword)}
        declared |= {"namespace", "store_dir", "params_file", "record", "record_dir"}
        assert {argument.partition(":=")[0] for argument in arguments} <= declared


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", file.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]
