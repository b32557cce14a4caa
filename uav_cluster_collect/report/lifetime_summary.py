"""A lifetime in words."""

import math

from uav_cluster_collect.model.results.lifetime import Lifetime, plan_numbers
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.model.words import count, figure, labelled, some
from uav_cluster_collect.report.summary import score_note

MAX_LISTED = 20  # Entries of a schedule.


def progress(rounds: float, bound: float) -> str:
    best = "for ever" if math.isinf(rounds) else f"about {rounds:,.0f} rounds"
    return best + (f", of at most {bound:,.0f}" if math.isfinite(bound) else "")


def headline(life: Lifetime) -> str:
    if life.rounds is None:
        return "for ever: no head loses energy from one time round the schedule to the next"
    if life.upper_bound == 0:
        return f"0 rounds: these start empty: {some(life.limiting)}"
    if life.upper_bound is None:
        quality = "no bound was found in this time"
    elif life.upper_bound < life.rounds + 1:
        quality = "proven the longest"
    else:
        within = 1 - life.rounds / life.upper_bound
        quality = f"no schedule lasts over {figure(life.upper_bound)}, so the gap is {within:.2%}"
    return f"{count(life.rounds, 'round')} until a head is empty; {quality}"


def summary(scenario: Scenario, life: Lifetime) -> str:
    rows = [("Lifetime", headline(life))]
    if life.repeated_rounds is not None and life.upper_bound != 0:
        text = f"the plan of least energy lasts {count(life.repeated_rounds, 'round')}"
        if life.rounds and life.repeated_rounds:
            text += f", so this is {life.rounds / life.repeated_rounds:.2f} times as long"
        rows.append(("Repeated", text))
    if life.limiting and life.upper_bound != 0:
        rows.append(("Limited by", some(life.limiting, 12)))
    if unserved := [*dict.fromkeys(head for plan in life.plans for head in plan.unserved)]:
        rows.append(("NOT SERVED", some(unserved, 12)))
    if note := score_note(scenario):
        rows.append(("Head energy", note))
    rows.append(("Solver", f"auto, in {life.solve_time_s:.3f} s"))
    if life.schedule:
        again = ", to fly over and over" if life.rounds is None else ""
        rows += [("Schedule", count(len(life.plans), "plan") + again), *_schedule_rows(life)]
    return labelled(*rows)


def _schedule_rows(life: Lifetime) -> list[tuple[str, str]]:
    numbered = zip(life.schedule[:MAX_LISTED], plan_numbers(life.schedule), strict=False)
    lines = [
        f"{count(rounds, 'round')} of plan {number}: {some(plan.tour) or 'no flight'}"
        for (rounds, plan), number in numbered
    ]
    if (more := len(life.schedule) - MAX_LISTED) > 0:
        lines.append(f"({more:,} more; --json lists all, with their routes)")
    return [("", line) for line in lines]
