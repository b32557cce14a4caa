"""`replay --check` on flights that were recorded live."""

import json

import pytest

from uav_cluster_collect.mission.planner import answer, what, when

from bagging import BAGS, CAUSES, rewritten, without


def edited_plans(**changes):
    def edit(topic, time_ns, message):
        if topic == "/plan":
            message.data = json.dumps(json.loads(message.data) | changes)
        return topic

    return edit


def difference(cli, *arguments):
    result = cli("replay", *arguments, "--check")
    assert result.status == 1, result.err
    return result.err


@pytest.mark.parametrize("bag", sorted(BAGS.iterdir()), ids=lambda bag: bag.name)
def test_every_recorded_flight_is_planned_the_same_today(cli, bag):
    result = cli("replay", bag, "--check", "--json")
    causes = [plan["cause"] for plan in result.json]
    assert causes == CAUSES.get(bag.name, causes) != []
    assert "warning" not in result.err


def test_another_range_or_solver_differs(cli):
    assert "tour is now [ch1, ch4] and was [ch2, ch4]" in difference(
        cli, BAGS / "plain", "--range-m", 25
    )
    assert "tour is now [] and was" in difference(cli, BAGS / "plain", "--solver", "direct")
    assert "differ in the heads ch6, ch7" in difference(cli, BAGS / "plain", "--scenario=paper_7")


def test_a_planner_that_no_longer_replans_differs(cli, monkeypatch):
    monkeypatch.setattr(when, "SHORT", 1.0)
    assert "no longer plans for 'the tour no longer fits" in difference(cli, BAGS / "fast_drain")


def test_a_planner_that_replans_from_other_figures_differs(cli, monkeypatch):
    monkeypatch.setattr(what, "HEADROOM", 0.011)
    assert "charge is now" in difference(cli, BAGS / "fast_drain")


def test_a_planner_that_solves_otherwise_differs(cli, monkeypatch):
    monkeypatch.setattr(answer, "make_plan", _no_visits(answer.make_plan))
    assert "tour is now []" in difference(cli, BAGS / "silent_head")


def _no_visits(make_plan):
    return lambda scenario, *rest, **more: make_plan(scenario.with_range(0), *rest, **more)


def test_a_battery_that_the_planner_never_saw_differs(cli, tmp_path):
    def halve(topic, time_ns, message):
        if topic == "/uav/battery":
            message.percentage /= 2
        return topic

    said = difference(cli, rewritten("plain", tmp_path / "b", halve))
    assert "/uav/battery does not give what the planner took" in said


def test_without_the_journal_the_plans_are_still_held_to_their_inputs(cli, tmp_path):
    bag = rewritten("fast_drain", tmp_path / "b", without("journal"))
    result = cli("replay", bag, "--check", "--json")
    assert len(result.json) == 2
    assert "journal is missing for 2 plans" in result.err
    assert "tour is now" in difference(cli, bag, "--battery-wh", 20)


def test_a_lost_page_of_the_journal_is_no_difference(cli, tmp_path):
    def lose(topic, time_ns, message):
        return not (topic.endswith("journal") and json.loads(message.data)["page"] == 9) and topic

    result = cli("replay", rewritten("silent_head", tmp_path / "b", lose), "--check")
    assert (result.status, "journal is missing for 1 plan" in result.err) == (0, True)


def test_what_cannot_be_checked_is_said(cli, tmp_path):
    def lose(topic, time_ns, message):
        values = json.loads(message.data) if topic in ("/plan", "/planner/journal") else {}
        lost = values.get("in_flight") or values.get("page") == 20 or topic.endswith("ch1/pose")
        return not lost and topic

    result = cli("replay", rewritten("silent_head", tmp_path / "b", lose), "--check")
    assert result.status == 0
    assert "a page of the planner's journal is missing" in result.err
    assert "the journal tells of 1 plan that the bag lacks" in result.err
    assert "no ch1/pose in the bag" in result.err


def test_a_plan_that_the_clock_ended_is_checked_to_fit(cli, tmp_path):
    bag = rewritten("plain", tmp_path / "b", edited_plans(repeatable=False))
    result = cli("replay", bag, "--check", "--range-m", 25)
    assert (result.status, "only checked to fit" in result.err) == (0, True)
    assert "the tour is over the budget" in difference(cli, bag, "--range-m", 10)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (without("/plan"), "no plan, so there is nothing to check against"),
        (edited_plans(version=2), "cannot read /plan: version 2 is from a newer release"),
        (edited_plans(inputs={}), "cannot read /plan: it has no "),
    ],
)
def test_plans_that_cannot_be_checked(cli, tmp_path, edit, cause):
    result = cli("replay", rewritten("plain", tmp_path / "b", edit), "--check")
    assert (result.status, cause in result.err) == (2, True), result.err
