"""The README's examples. `.ci/run` runs its `make` lines, and test/install its installs."""

import ast
import re
import shlex
import subprocess
import sys

import pytest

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


def test_its_python_prints_what_it_says():
    (code,) = blocks("python")
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == re.findall(r"^print\(.*\)  # (.*)", code, re.M)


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
