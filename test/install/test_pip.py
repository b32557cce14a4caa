"""As a user with no checkout and no ROS installs it, on the oldest and the newest Python here."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from uav_cluster_collect.cli.main import COMMANDS

from bagging import BAGS
from support import ROOT

USES_THE_API = """
import uav_cluster_collect as ucc

plan: ucc.Plan = ucc.plan(ucc.load_scenario("paper_10"))
own: ucc.Plan = ucc.score_tour(ucc.build_scenario([(3, 4)], range_m=10), [0])
print(plan.head_energy_j + len(plan.tour), own.tour_length_m)
"""


def python(version):
    """Return that version if PATH or pyenv has it, and else the running one."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or "~/.pyenv").expanduser()
    for found in [
        *pyenv.glob(f"versions/{version}.*/bin/python"),
        shutil.which(f"python{version}"),
    ]:
        if found and subprocess.run([found, "-c", "import ensurepip"]).returncode == 0:
            return found
    return sys.executable


@pytest.mark.parametrize(("source", "version"), [("wheel", "3.10"), ("git", "3.12")])
def test_plain_and_then_with_the_ros_extra(tmp_path, source, version):
    venv = tmp_path / "a venv"
    keep = {k: v for k, v in os.environ.items() if not k.startswith(("_ROS", "ROS_", "AMENT_"))}
    env = keep | {
        "PYTHONPATH": "",
        "LD_LIBRARY_PATH": "",
        "XDG_CACHE_HOME": str(tmp_path / "cache"),
    }
    env["PIP_CACHE_DIR"] = os.environ.get("PIP_CACHE_DIR") or os.path.expanduser("~/.cache/pip")

    def run(*command, status=0):
        done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    run(python(version), "-m", "venv", venv)
    pip, cli = (venv / "bin/python", "-m", "pip"), venv / "bin/uav-collect"
    url = f"git+{ROOT.as_uri()}".replace("//", "//localhost", 1)  # Older pips want a host.
    if source == "wheel":
        left_out = shutil.ignore_patterns(".*", "build", "install", "*.egg-info", "__pycache__")
        copy = shutil.copytree(ROOT, tmp_path / "copy", ignore=left_out)
        run(*pip, "wheel", "--no-deps", copy)
        shutil.rmtree(copy)
        url = next(tmp_path.glob("*.whl")).as_uri()

    run(*pip, "install", url)
    (package,) = venv.glob("lib/*/site-packages/uav_cluster_collect")
    run(venv / "bin/python", "-m", "compileall", "-q", "-f", package)
    assert json.loads(run(cli, "plan", "paper_10", "--json").stdout)["head_energy_j"] == 45
    assert len(json.loads(run(cli, "sweep", "paper_5", "--ranges=5,9", "--json").stdout)) > 2
    run(cli, "plot", "orchard", "-o", "a.png")
    run(cli, "export", "orchard", "-o", "a.plan")
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert json.loads((tmp_path / "a.plan").read_text())["mission"]["items"]
    for bag in BAGS.iterdir():
        run(cli, "replay", bag, "--check")
    run(cli, "view", BAGS / "plain")
    assert "class Timeline" in (tmp_path / "plain.html").read_text("utf-8")
    assert json.loads(run(cli, "lifetime", "paper_5", "--head-battery-j=1e4", "--json").stdout)[
        "rounds"
    ]
    assert "<policy" in run(cli, "policy", "paper_5").stdout
    for command in COMMANDS:
        run(cli, command.__name__.rpartition(".")[2], "--help")
    (tmp_path / "user.py").write_text(USES_THE_API)
    assert run(venv / "bin/python", "user.py").stdout == "50.0 10.0\n"
    typed = ["--strict", "--python-executable", venv / "bin/python", "--python-version", version]
    run(sys.executable, "-m", "mypy", *typed, "user.py")
    assert "[ros] extra" in run(cli, "demo", status=1).stderr

    run(*pip, "install", f"uav_cluster_collect[ros] @ {url}")
    for first_use in (True, False):
        done = run(cli, "demo", "paper_5", "--json", "--speedup=20")
        assert json.loads(done.stdout)["readings_delivered"] == 15
        assert ("building the ROS messages" in done.stderr) == first_use
    run(venv / "bin/python", "-c", "from uav_cluster_collect.msg import Tour")
