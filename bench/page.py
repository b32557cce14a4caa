"""Measure the page of an hour's mission: its size, and a frame's time with 10 and 500 heads."""

import math
import random
import shutil
import statistics
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from uav_cluster_collect.mission.energy.battery import BatteryReport
from uav_cluster_collect.mission.link.control import Contact, HeadStatus
from uav_cluster_collect.mission.messages import Phase, Position, UavStatus
from uav_cluster_collect.mission.planner.request import Request
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.model.profile import between
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.replay.records import PlanRecord, inputs_of
from uav_cluster_collect.solvers.planning import make_plan
from uav_cluster_collect.view.mission import MissionView
from uav_cluster_collect.view.page import recorded_page

from fields import generated
from measuring import row

TICKS_A_SECOND, STATUS_S, REPLAN_S = 10, 5, 120
# Draws frames from all over the mission, and returns the milliseconds from each to the next.
FRAMES = """async () => {
  const timesMs = [];
  for (let frame = 0; frame <= 200; frame++) {
    player.seek((player.mission.endS * frame) / 200);
    await new Promise(requestAnimationFrame);
    timesMs.push(performance.now());
  }
  return timesMs.slice(1).map((ms, index) => ms - timesMs[index]);
}"""


def busy_mission(scenario: Scenario, seconds: int) -> MissionView:
    """One long flight, in which every figure of every head differs in each of its statuses."""
    heads = tuple(replace(head, battery_j=1e9) for head in scenario.heads)
    options, chance = SolveOptions(iterations=20), random.Random(0)
    plan, view = make_plan(scenario, options), MissionView(replace(scenario, heads=heads), "busy")
    inputs, at = inputs_of(Request(scenario, 1, "round 1"), scenario), scenario.positions()
    way = [scenario.fusion_center, *(at[head] for head in plan.tour)]
    ticks, visited = seconds * TICKS_A_SECOND, -1
    for tick in range(ticks):
        view.advance(tick / TICKS_A_SECOND)
        plan_id = 1 + tick // (REPLAN_S * TICKS_A_SECOND)
        view.on_plan(PlanRecord(plan_id, plan, inputs, options, PlannerSettings(), False))
        ahead, leg = math.modf(len(plan.tour) * tick / ticks)
        if leg > visited:
            visited = int(leg)
            view.on_uav_status(
                UavStatus(Phase.FLYING, 1, 1, plan.tour[visited], plan.tour[:visited])
            )
        a, b = way[visited : visited + 2]
        here = between(a, b, ahead * a.distance_m(b))
        view.uav.on_pose(Position(here.x_m + chance.random(), here.y_m + chance.random(), 20.0))
        view.uav.on_battery(BatteryReport(1 - tick / ticks))
        for head in heads[tick % (STATUS_S * TICKS_A_SECOND) :: STATUS_S * TICKS_A_SECOND]:
            status = HeadStatus(head.id, Contact.ANSWERS, 3 * chance.random(), plan_id=plan_id)
            energy_j, bits = 1e9 * chance.uniform(0.2, 1), 1e6 * chance.random()
            view.heads.on_status(replace(status, energy_j=energy_j, backlog_bits=bits))
    view.samples.release()
    return view


def main() -> None:
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium")):
        sys.exit("this needs chromium on PATH")
    print("| Heads | Page (MB) | Opens in (s) | Frame (ms) | Ratio | Slowest 5% (ms) |")
    print("|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=chromium).new_page()
        first_ms = None
        for count in (10, 500):
            file = Path(folder, f"{count}.html")
            file.write_text(
                recorded_page(busy_mission(generated("uniform", count, 0).scenario, 3600))
            )
            tab.goto(file.as_uri())
            tab.get_by_text("Recorded").wait_for()
            opened_s, frames_ms = tab.evaluate("performance.now()") / 1000, tab.evaluate(FRAMES)
            frame_ms, slow_ms = (
                statistics.mean(frames_ms),
                statistics.quantiles(frames_ms, n=20)[-1],
            )
            first_ms = first_ms or frame_ms
            figures = file.stat().st_size / 1e6, opened_s, frame_ms, frame_ms / first_ms, slow_ms
            row(count, *(f"{figure:.1f}" for figure in figures))


if __name__ == "__main__":
    main()
