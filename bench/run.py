"""Measure `auto` against its targets and its rivals, and print the tables of docs/benchmarks.md."""

import argparse
import math
import multiprocessing
import statistics
import subprocess
import sys
import time
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

from uav_cluster_collect.model.formulate import formulate
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.plan import Plan
from uav_cluster_collect.model.radio import Radio
from uav_cluster_collect.solvers.planning import make_plan, prepare_solver

from fields import FIRST_SEED, Field, among_zones, generated, public
from measuring import peak_mb, row


def fields(heads: int, each: int, public_from: int | None = None) -> list[Field]:
    """Return `each` generated fields of both kinds, and public ones from `public_from` heads up."""
    seeds = range(FIRST_SEED, FIRST_SEED + each)
    real = [
        f for f in public() if public_from and public_from <= len(f.scenario.heads) <= heads + 1
    ]
    return real + [generated(kind, heads, s) for kind in ("uniform", "clumped") for s in seeds]


def plan(field: Field, seconds: float, solver: str = "auto", seed: int = 0) -> Plan:
    made = make_plan(field.scenario, SolveOptions(solver, seconds, seed=seed))
    figures = f"{made.head_energy_j:.1f} J, gap {made.gap:.2%}, {made.solve_time_s:.3f} s"
    print(f"{field.name}, {solver} for {seconds:g} s: {figures}", file=sys.stderr, flush=True)
    return made


def spread(values: Iterable[float], form: str) -> str:
    listed = list(values)
    return f"mean {form.format(statistics.mean(listed))}, worst {form.format(max(listed))}"


def proofs(plans: list[Plan], target_s: float) -> str:
    in_time = sum(p.optimal and p.solve_time_s <= target_s for p in plans)
    times = sorted(p.solve_time_s for p in plans if p.optimal)
    text = f"{in_time} of {len(plans)} in time"
    text += f"; median {statistics.median(times):.3g} s, slowest {times[-1]:.3g} s" if times else ""
    gaps = [f"{p.gap:.2%}" for p in plans if not p.optimal]
    return text + (f"; left open with a gap of {', '.join(gaps)}" if gaps else "")


def peak_memory() -> str:
    return f"{peak_mb() / 1000:.2f} GB"


def tiny() -> None:
    group = fields(12, 12)
    plans, theirs = ([plan(f, 10, solver) for f in group] for solver in ("auto", "gamedf"))
    row(12, "proven in 20 ms", proofs(plans, 0.02))
    ratio = sum(p.solve_time_s for p in theirs) / sum(p.solve_time_s for p in plans)
    agree = sum(p.optimal for p in theirs)
    row(12, "beside `gamedf`", f"{ratio:.0f} times as fast; `gamedf` is optimal on {agree}")


def small() -> None:
    row("41 to 55", "proven in 3 s", proofs([plan(f, 30) for f in fields(55, 6, 1)], 3))


def medium() -> None:
    group = fields(100, 6, 56)
    quick, long = ([plan(f, seconds) for f in group] for seconds in (1, 60))
    over = (q.head_energy_j / p.lower_bound - 1 for q, p in zip(quick, long, strict=True))
    row("69 to 100", "mean 0.1% and worst 0.5% over the optimum in 1 s", spread(over, "{:.3%}"))
    row("69 to 100", "proven in 30 s", proofs(long, 30))


def large() -> None:
    group = fields(1000, 3, 102)
    plans, over = [plan(f, 10) for f in group], []
    for field, made in zip(group, plans, strict=True):
        known_j = plan(field, 30, seed=1).head_energy_j
        over.append(
            made.head_energy_j / min(known_j, field.listed_j or known_j, made.head_energy_j)
        )
    measured = f"{spread((ratio - 1 for ratio in over), '{:.2%}')}; {peak_memory()}"
    row("149 to 1,001", "1% over the best known in 10 s, under 1 GB", measured)
    plans += [plan(f, 10) for heads in (200, 500) for f in fields(heads, 3)]
    row("149 to 1,001", "a gap of 10% in 10 s", spread((p.gap for p in plans), "{:.1%}"))


def proofs_200() -> None:
    row(200, "most proven in 60 s", proofs([plan(f, 60) for f in fields(200, 3)], 60))


def huge() -> None:
    group = fields(10_000, 1)
    plans, quick = ([plan(f, seconds) for f in group] for seconds in (60, 10))
    gain = (1 - p.head_energy_j / q.head_energy_j for p, q in zip(plans, quick, strict=True))
    gaps = f"gap: {spread((p.gap for p in plans), '{:.0%}')}"
    measured = f"{gaps}; at most {max(gain):.1%} better than in 10 s; {peak_memory()}"
    row("10,000", "a good plan in 60 s, under 2 GB", measured)


def largest() -> None:
    group = fields(20_000, 1)
    sparse = replace(group[0].scenario, radio=Radio(model="first_order", max_range_m=30))
    for field in (*group, Field("`first_order`, 30 m", sparse)):
        made = plan(field, 10)
        measured = f"gap {made.gap:.0%}, after {made.solve_time_s:.1f} s; {peak_memory()}"
        row("20,000", f"a bound in 10 s: {field.name}", measured)


def limits() -> None:
    cases = [(n, s) for n in (30, 100, 300, 1000) for s in (0.1, 0.5, 2)] + [(10_000, 2)]
    late_s = [plan(generated("uniform", n, FIRST_SEED), s).solve_time_s - s for n, s in cases]
    row("30 to 10,000", "within 10% or 0.1 s of the limit", f"at most {max(late_s):+.3f} s")
    for arguments, target in (("plan paper_10", "1.5 s"), ("--help", "0.3 s")):
        started_s = time.monotonic()
        command = [sys.executable, "-m", "uav_cluster_collect.cli.main", *arguments.split()]
        subprocess.run(command, check=True, capture_output=True)
        row("", f"`uav-collect {arguments}` in {target}", f"{time.monotonic() - started_s:.2f} s")


def crowded() -> None:
    plain = generated("uniform", 2000, FIRST_SEED + 1)
    first_order = replace(plain.scenario, radio=Radio(model="first_order"))
    group = [Field("`first_order`", first_order)]
    group += [among_zones(plain, *zones) for zones in ((125, False), (400, False), (400, True))]
    for field in group:
        quick, long = plan(field, 1), plan(field, 10)
        over = quick.head_energy_j / long.head_energy_j - 1
        measured = (
            f"after {quick.solve_time_s:.1f} s, {over:.0%} over the plan of 10 s; {peak_memory()}"
        )
        row("2,000", f"a fair tour in 1 s: {field.name}", measured)


def race(field: Field, energy_j: float) -> tuple[Plan, float]:
    """Return the plan after 30 s at most, and when `auto` first had one as good as `energy_j`."""
    options, times_s = SolveOptions(time_limit_s=30), [math.inf]

    def report(best_j: float, _: float) -> None:
        if best_j <= energy_j * (1 + 1e-9):
            times_s.append(time.monotonic() - started_s)

    prepare_solver(field.scenario, options)
    started_s = time.monotonic()
    return make_plan(field.scenario, options, report=report), min(times_s)


def rivals() -> None:
    import cpsat

    print()
    row("Field", "CP-SAT over `auto`", "CP-SAT's plan found at", "`auto` matched it at", "Ratio")
    row(*["---"] * 5)
    real = [f for f in public() if f.name.startswith(("mote_locs at 70", "kroA100 at 6400"))]
    for field in [*real, *fields(55, 2), *fields(100, 1), *fields(300, 1)[:1]]:
        their_j, proven, their_s = cpsat.solve(formulate(field.scenario), 30)
        ours, ours_s = race(field, their_j)
        over = f"{their_j / ours.head_energy_j - 1:.1%}{', proven' if proven else ''}"
        row(field.name, over, f"{their_s:.1f} s", f"{ours_s:.3f} s", f"{their_s / ours_s:,.0f}")


PARTS = {
    part.__name__: part
    for part in (tiny, small, medium, large, proofs_200, huge, largest, limits, crowded, rivals)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    names = parser.parse_args().parts or list(PARTS)
    if unknown := set(names) - set(PARTS):
        parser.error(f"no part is called {', '.join(unknown)}")
    row("Heads", "Target", "Measured")
    row(*["---"] * 3)
    for name in names:
        # A process each, so that one part's peak memory is not another's.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            process.submit(PARTS[name]).result()


if __name__ == "__main__":
    main()
