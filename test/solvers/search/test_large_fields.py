"""What `auto` promises on fields that are too large for brute force."""

import json
import os
import pty
import random
import signal
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.solvers.planning import make_plan

from support import UAV_COLLECT, field, plan_for


def scattered(count):
    rng = random.Random(count)
    return [(rng.randrange(-500, 500), rng.randrange(-500, 500)) for _ in range(count)]


@pytest.fixture
def table(write):
    def make(count):
        rows = (f"{n},{x},{y}" for n, (x, y) in enumerate([(0, 0), *scattered(count)]))
        return str(write("field.csv", "id,x,y\n" + "\n".join(rows)))

    return make


def run_python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, env=os.environ | environment
    )
    assert done.returncode == 0, done.stderr
    return done


def test_forty_heads_are_proven():
    pytest.importorskip("pyscipopt")
    plan = plan_for(field(scattered(40), 2000), iterations=50_000)
    assert plan.optimal
    assert plan.lower_bound == plan.head_energy_j > 0


def test_a_thousand_heads_get_a_bound_that_says_something():
    plan = plan_for(field(scattered(1000), 9000), iterations=3000)
    assert not plan.optimal
    assert 0 < plan.gap < 0.35


@pytest.mark.parametrize("count", [30, 200])
def test_the_plan_does_not_depend_on_the_number_of_cores(count):
    scenario, cores = field(scattered(count), 2000), os.sched_getaffinity(0)
    on_all = plan_for(scenario, iterations=1500, seed=5)
    os.sched_setaffinity(0, [min(cores)])
    try:
        on_one = plan_for(scenario, iterations=1500, seed=5)
    finally:
        os.sched_setaffinity(0, cores)
    assert replace(on_all, solve_time_s=0) == replace(on_one, solve_time_s=0)


def test_never_worse_than_the_warm_start():
    scenario, cancelled = field(scattered(200), 4000), threading.Event()
    good = plan_for(scenario, iterations=2000)
    cancelled.set()
    for cancel in (None, cancelled):
        options = SolveOptions(iterations=4, seed=1)
        plan = make_plan(scenario, options, warm_start=[*good.tour, "gone"], cancel=cancel)
        assert plan.head_energy_j <= good.head_energy_j


def test_a_warm_start_that_no_longer_fits_is_cut_down():
    scenario = field(scattered(200), 4000)
    long = plan_for(scenario, iterations=500)
    plan = make_plan(scenario.with_range(3000), SolveOptions(iterations=500), warm_start=long.tour)
    assert 2900 < plan.tour_length_m <= 3000


def test_a_terminal_shows_progress_and_ctrl_c_gives_the_best_plan_so_far(table):
    screen, terminal = pty.openpty()
    command = [*UAV_COLLECT, "plan", table(400), "--range-m=5000", "--time-limit=100", "--json"]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=environment) as run:
        os.close(terminal)
        shown = b""
        while b"lower bound" not in shown or b"bound 0 J" in shown.rpartition(b"best")[2]:
            shown += os.read(screen, 4096)
        run.send_signal(signal.SIGINT)
        plan = json.loads(run.stdout.read())
    os.close(screen)
    assert run.returncode == 0
    assert plan["tour"]
    assert plan["solve_time_s"] < 100


def test_a_pipe_shows_no_progress(cli, table):
    result = cli("plan", table(200), "--range-m", 3000, "--iterations", 500, "--center", 0)
    assert result.err == ""
    assert "gap" in result.out


@pytest.mark.parametrize(
    ("module", "warning"), [("numba", "far slower"), ("pyscipopt", "lower bound is weaker")]
)
def test_planning_works_without(module, warning, table):
    arguments = ["plan", table(18), "--range-m=1500", "--time-limit=0.5", "--json"]
    done = run_python(
        f"import sys; sys.modules[{module!r}] = None;"
        f"from uav_cluster_collect.cli.main import main; sys.exit(main({arguments}))"
    )
    assert warning in done.stderr
    assert json.loads(done.stdout)["tour"]


def test_the_cache_moves_on_from_a_folder_that_cannot_be_written(tmp_path, write):
    code = (
        "from uav_cluster_collect.solvers.search.kernels.compiler import *; print(cache_folder())"
    )
    blocked = str(write("file", "") / "folder")
    folder = run_python(code, NUMBA_CACHE_DIR=blocked, XDG_CACHE_HOME=str(tmp_path)).stdout
    assert folder.startswith(str(tmp_path / "uav_cluster_collect"))
