import subprocess
import sys
from xml.etree import ElementTree

import pytest


def test_plan_as_json(cli):
    plan = cli("plan", "paper_5", "--range-m", 15, "--json").json
    assert plan.pop("solve_time_s") >= 0
    stops = [
        {"x": 2, "y": 2, "heads": ["ch2"], "hold_s": 0},
        {"x": -2, "y": -3, "heads": ["ch4"], "hold_s": 0},
    ]
    assert plan == {
        "version": 1,
        "solver": "auto",
        "flights": [{"length_m": plan["tour_length_m"], "stops": stops}],
        "tour": ["ch2", "ch4"],
        "tour_length_m": pytest.approx(12.84, abs=0.005),
        "head_energy_j": 182,
        "routes": {"ch1": ["fusion_center"], "ch2": [], "ch3": ["ch2"], "ch4": [], "ch5": ["ch4"]},
        "lower_bound": 182,
        "optimal": True,
        "unserved": [],
        "warnings": [],
    }


def test_an_empty_tour_says_why(cli):
    out = cli("plan", "paper_5", "--range-m", 5).out
    assert "the nearest round trip, to ch2, is 5.66 m, and the range is 5 m" in out


def test_no_plan_is_status_3(cli):
    result = cli("plan", "paper_5", "--solver", "wsn-oriented")
    assert (result.status, result.out) == (3, "")
    assert "takes 44.2" in result.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("plan paper_5 --range-m -1", "--range-m: must be a number, at least 0"),
        ("plan paper_5 --range-m nan", "--range-m: must be a number"),
        ("plan paper_5 --solver best", "invalid choice"),
        ("plan paper_5 --time-limit 0", "above 0"),
        ("plan paper_5 --iterations 0", "iterations must be"),
        ("plan paper_5 --seed -1", "seed must be"),
        ("plan paper_5 --center ch1", "--center is for tables"),
        ("sweep paper_5 --ranges 5,x", "--ranges: must be a number"),
        ("sweep paper_5 --solvers auto,best", "solver must be one of"),
        ("plot paper_5 -o out.gif", "must end in .png"),
        ("demo --rounds 0", "--rounds must be at least 1"),
        ("", "required"),
    ],
)
def test_bad_arguments(cli, arguments, message):
    assert message in cli(*arguments.split()).error


def test_sweep_as_json_has_null_where_there_is_no_plan(cli):
    rows = cli("sweep", "paper_5", "--ranges", "5,10", "--solvers", "gamedf,uav-oriented", "--json")
    assert [(r["range_m"], r["solver"], r["tour"], r["head_energy_j"]) for r in rows.json] == [
        (5, "gamedf", [], 224),
        (5, "uav-oriented", None, None),
        (10, "gamedf", ["ch4"], 198),
        (10, "uav-oriented", ["ch2"], 328),
    ]


def test_sweep_redraws_the_papers_tables_and_figure(cli, tmp_path):
    out = cli("sweep", "paper_5", "--plot", tmp_path / "sweep.png").out
    rows = [" ".join(line.split()) for line in out.splitlines()]
    assert "40 39 328 no plan 296" in rows
    assert "15 12.84 2 ch1, ch3, ch5" in rows
    assert (tmp_path / "sweep.png").read_bytes().startswith(b"\x89PNG")


def test_ids_stay_text_in_pictures_and_tables(cli, write, tmp_path):
    path = write("field.csv", "id,x,y\nbase,0,0\n$\\bad{$,3,4\n[/bold]<b>,9,9\n")
    assert cli("plot", path, "--range-m", 10, "-o", tmp_path / "new" / "a.svg").status == 0
    assert ElementTree.parse(tmp_path / "new" / "a.svg").getroot().tag.endswith("svg")
    assert "[/bold]<b>" in cli("sweep", path, "--ranges", "10").out


def test_planning_imports_no_ros_and_help_nothing_heavy():
    def imported(*arguments):
        code = (
            "import atexit, sys; from uav_cluster_collect.cli.main import main;"
            "atexit.register(lambda: print(*sys.modules)); main(sys.argv[1:])"
        )
        run = subprocess.run(
            [sys.executable, "-c", code, *arguments], capture_output=True, text=True
        )
        return set(run.stdout.splitlines()[-1].split())

    assert imported("plan", "paper_5") & {"numpy", "rclpy", "matplotlib"} == {"numpy"}
    assert imported("--help") & {"argparse", "numpy", "rich", "yaml"} == {"argparse"}
