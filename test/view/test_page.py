"""The page in a real Chromium, with no ROS. A recorded one gets no network either."""

import io
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely
from matplotlib.image import imread
from playwright.sync_api import expect

from uav_cluster_collect.mission.link.control import Contact, HeadStatus
from uav_cluster_collect.mission.messages import Phase, Position, UavStatus
from uav_cluster_collect.mission.planner.request import Request
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.replay.records import PlanRecord, inputs_of
from uav_cluster_collect.view.mission import MissionView
from uav_cluster_collect.view.page import recorded_page
from uav_cluster_collect.view.server import Feed, serving

from bagging import BAGS
from fields import generated, with_radii
from page import busy_mission
from support import field, plan_for

ROWS = "#rows tr[data-head]"


@pytest.fixture
def show(tab, tmp_path, cli):
    """Opens a bag's page, or a view's. The page may ask for nothing but itself."""
    asked = []
    tab.on("request", lambda request: asked.append(request.url))
    tab.context.set_offline(True)

    def open_page(flight):
        file = tmp_path / "flight.html"
        if isinstance(flight, MissionView):
            file.write_text(recorded_page(flight), "utf-8")
        else:
            assert cli("view", BAGS / flight, "-o", file).status == 0
        tab.goto(file.as_uri())
        expect(tab.locator("#mode")).to_have_text("Recorded")
        expect(tab.locator(ROWS).first).to_be_visible()
        return file

    yield open_page
    assert [url for url in asked if not url.startswith("data:")] == [tab.url]


def planned(scenario, title="", cause="round 1"):
    view, inputs = MissionView(scenario, title), inputs_of(Request(scenario, 1, cause), scenario)
    plan = plan_for(scenario, iterations=50)
    view.on_plan(PlanRecord(1, plan, inputs, SolveOptions(), PlannerSettings(), False))
    return view


def column(tab, number):
    return tab.locator(f"{ROWS} > :nth-child({number})")


def picture(tab):
    tab.evaluate("new Promise(requestAnimationFrame)")
    return imread(io.BytesIO(tab.locator("#map").screenshot()))[..., :3]


def crosses(tab):
    """Return where the map has silent heads, from left to right, by its pixels alone."""
    from scipy import ndimage

    is_red = np.abs(picture(tab) - np.array([0xB3, 0x12, 0x1B]) / 255).max(axis=2) < 0.1
    blobs, count = ndimage.label(is_red)
    middles = ndimage.center_of_mass(is_red, blobs, range(1, count + 1))
    return np.array(sorted((x, y) for y, x in middles))


def test_a_flight_can_be_scrubbed_and_played(tab, show):
    show("fast_drain")
    expect(tab.locator("#headline")).to_contain_text("9 of 12 heads")
    expect(tab.locator("#reserve")).to_have_text("20%")
    tab.get_by_role("button", name="the tour no longer fits, at 126% of the planned drain").click()
    expect(tab.locator("#headline")).to_contain_text("Rest of the round: 4 of 12 heads")
    expect(tab.locator("#phase")).to_have_text("Flying to pond")
    tab.get_by_role("button", name="Turned home").click()
    expect(tab.locator("#tally")).to_have_text("4 collected, 8 forwarding")
    charge, due = (int(tab.locator(name).inner_text()[:-1]) for name in ("#charge", "#planned"))
    assert 20 < charge < due - 5
    tab.locator("#chart").click(position={"x": 54, "y": 50})
    expect(tab.locator("#charge")).to_have_text("100%")
    tab.locator("#speed").select_option("300")
    tab.get_by_role("button", name="Took off").click()
    tab.keyboard.press("Space")
    expect(tab.locator("#delivered")).to_have_text("36")
    expect(tab.locator("#play")).to_have_text("Play")
    tab.locator("#scrub").press("Home")
    expect(tab.locator("#delivered")).to_have_text("0")


def test_trouble_is_said_in_words_and_comes_first(tab, show):
    show("silent_head")
    tab.locator("#scrub").press("End")
    expect(tab.locator(ROWS).first).to_contain_text(re.compile(r"ch9SILENT.* s ago"))
    expect(tab.locator("#legend")).to_contain_text("silent")
    expect(tab.locator("#remarks")).to_contain_text("NOT SERVED")


def test_the_map_is_to_scale_with_north_up_and_pans_and_zooms(tab, show):
    view = MissionView(field([(-300, 0), (100, 0), (200, 150)], 10, center=(0, 50)), "")
    for name in ("ch1", "ch2", "ch3"):
        view.heads.on_status(HeadStatus(name, Contact.SILENT))
    show(view)
    a, b, c = fitted = crosses(tab)
    px_a_m = (b - a)[0] / 400
    assert [*(b - a), *(c - b)] == pytest.approx(np.array([400, 0, 100, -150]) * px_a_m, abs=1.5)

    corner = np.array([*map(tab.locator("#map").bounding_box().get, "xy")])
    tab.mouse.move(*(corner + b))
    expect(tab.locator("#tip")).to_contain_text("ch2: SILENT")
    tab.mouse.wheel(0, 400 * np.log(2))
    tab.mouse.move(0, 0)
    expect(tab.locator("#tip")).to_be_hidden()
    assert crosses(tab) == pytest.approx(b + (fitted - b) / 2, abs=2)
    tab.locator("#map").drag_to(
        tab.locator("#map"),
        source_position={"x": 300, "y": 100},
        target_position={"x": 260, "y": 70},
    )
    assert crosses(tab) == pytest.approx(b + (fitted - b) / 2 - (40, 30), abs=2)
    tab.get_by_role("button", name="Fit").click()
    assert crosses(tab) == pytest.approx(fitted, abs=0.5)
    tab.mouse.click(*(corner + c))
    expect(tab.locator("tr[aria-selected=true] > :first-child")).to_have_text("ch3")


NOTE_THE_DRAWING = """
window.drawn = { names: {}, lines: [] };
const pen = CanvasRenderingContext2D.prototype;
const { fillText, moveTo, lineTo } = pen;
let from;
pen.fillText = function (text, x, y) {
  drawn.names[text] = [x, y - 7, x + this.measureText(text).width, y + 7];
  fillText.call(this, text, x, y);
};
pen.moveTo = function (...at) {
  from = at;
  moveTo.call(this, ...at);
};
pen.lineTo = function (...to) {
  drawn.lines.push([from, to]);
  lineTo.call(this, ...to);
};
"""


def test_a_name_in_a_cluster_is_nearest_its_own_head_or_is_joined_to_it(tab, show):
    rng = np.random.default_rng(0)
    places = np.repeat(rng.uniform(0, 1000, (6, 2)), 6, axis=0) + rng.normal(0, 25, (36, 2))
    tab.add_init_script(NOTE_THE_DRAWING)
    show(MissionView(field(places.tolist(), 10), ""))
    picture(tab)
    drawn = tab.evaluate("drawn")
    on_screen = tab.evaluate(
        "(all) => all.map((at) => player.map.camera.toScreen(at))", places.tolist()
    )
    lines = [shapely.LineString(line) for line in drawn["lines"]]
    dots, named, joined = shapely.points(on_screen), 0, 0
    for number, dot in enumerate(dots):
        if corners := drawn["names"].get(f"ch{number + 1}"):
            name = shapely.box(*corners)
            is_joined = any(max(line.distance(dot), line.distance(name)) < 0.1 for line in lines)
            assert is_joined or name.distance(dots).argmin() == number
            named, joined = named + 1, joined + is_joined
    assert named >= 30
    assert 0 < joined < named / 2


def test_the_table_sorts_by_battery_backlog_and_silence(tab, show):
    scenario = field([(1, 1), (2, 2), (3, 3), (4, 4)], 10)
    heads = tuple(replace(head, battery_j=2000) for head in scenario.heads)
    view = MissionView(replace(scenario, heads=heads), "")
    view.advance(500)
    for name, energy_j, bits, age_s in (
        ("ch1", 900, 8e6, 3),
        ("ch2", 1500, 0, 240),
        ("ch3", 50, 9, 7),
    ):
        status = HeadStatus(name, Contact.ANSWERS, age_s, energy_j=energy_j, backlog_bits=bits)
        view.heads.on_status(status)
    show(view)
    unknown = "\N{EN DASH}"
    for title, number, texts in [
        ("Battery", 3, ["! 50 J", "900 J", "1.5 kJ", unknown]),
        ("Battery", 3, ["1.5 kJ", "900 J", "! 50 J", unknown]),
        ("Backlog", 5, ["8 Mbit", "9 bit", "0 bit", unknown]),
        ("Heard", 6, ["not yet", "4 min ago", "7 s ago", "3 s ago"]),
    ]:
        tab.get_by_role("button", name=title).click()
        expect(column(tab, number)).to_have_text(texts)
    expect(tab.locator("#held")).to_have_text("≥ 8 Mbit")
    expect(tab.locator("#legend")).to_contain_text("battery low")


@pytest.mark.parametrize("width_px", [1024, 1366])
def test_the_table_cuts_off_no_figure(tab, show, width_px):
    scenario = field([(1, 1)], 10)
    view = planned(replace(scenario, heads=(replace(scenario.heads[0], battery_j=2000),)))
    view.advance(6000)
    view.heads.on_status(
        HeadStatus("ch1", Contact.SILENT, 5880, energy_j=88.8, backlog_bits=88.8e6)
    )
    tab.set_viewport_size({"width": width_px, "height": 700})
    show(view)
    tab.locator("#scrub").press("End")
    expect(tab.locator(ROWS)).to_contain_text(re.compile("! 88.8 J.*88.8 Mbit98 min ago"))
    cut = "cells => cells.filter(c => c.scrollWidth > c.clientWidth).map(c => c.textContent)"
    assert tab.locator(f"{ROWS} td").evaluate_all(cut) == []


def test_ids_and_reasons_stay_text(tab, show):
    text = "</script><img src=x onerror=alert(1)>&amp; $flight ${x} \" ' __proto__ 畑"
    scenario = field([(3, 4), (1, 1), (9, 9)], 12)
    ids = text, "__proto__", "constructor"
    heads = tuple(replace(h, id=name) for h, name in zip(scenario.heads, ids, strict=True))
    view = planned(replace(scenario, heads=heads), title=text, cause=text)
    view.on_uav_status(UavStatus(Phase.FLYING, 1, 1, text, reason=text))
    view.on_planner_status(3, text)
    show(view)
    for place in ("#title", "#reason", "#remarks", "#marks"):
        expect(tab.locator(place)).to_contain_text(text)
    expect(tab.locator("#phase")).to_contain_text("Flying to </script><i…")
    expect(column(tab, 1).first).to_have_text(re.compile("</sc.*….*畑"))
    assert sorted(cell.get_attribute("title") for cell in column(tab, 1).all()) == sorted(ids)
    assert (tab.title(), tab.locator("img").count()) == (text, 0)


def test_it_draws_relief_stops_and_later_flights(tab, show, tmp_path):
    pytest.importorskip("rasterio")
    from hills import hilly

    scenario = with_radii(hilly(tmp_path, uav="{preset: x500, battery_wh: 26, flights: 3}"), 40)
    view = planned(scenario)
    view.uav.on_pose(Position(400, 0, scenario.ground_m(scenario.heads[0].position) + 20))
    show(view)
    expect(tab.locator("#legend")).to_contain_text("later flightstop")
    expect(tab.locator("#height")).to_have_text("20 m")
    assert (picture(tab).min(axis=2) > 0.99).mean() < 0.3  # Hardly any of it is left white.


def test_an_hour_of_500_heads_is_a_few_megabytes_and_every_head_can_be_found(tab, show):
    scenario = generated("uniform", 500, 0).scenario
    file = show(busy_mission(scenario, 3600))
    assert file.stat().st_size < 5e6
    tab.locator("#scrub").press("End")
    expect(tab.locator("#time")).to_have_text("59:59 / 59:59")
    tab.get_by_role("button", name="Head", exact=True).click()
    tab.locator("#scroller").press("End")
    expect(column(tab, 1).last).to_have_text(scenario.heads[-1].id)
    expect(column(tab, 1).last).to_be_in_viewport()
    tab.get_by_label("Find a head").fill(scenario.heads[321].id)
    expect(column(tab, 1)).to_have_text([scenario.heads[321].id])


def test_a_damaged_page_says_so(browser, tmp_path):
    page = recorded_page(MissionView(field([(1, 1)], 10), ""))
    (file := tmp_path / "a.html").write_text(page.replace('plain">H4sI', 'plain">AAAA'), "utf-8")
    with browser.new_page() as tab:
        tab.goto(file.as_uri())
        expect(tab.get_by_role("alert")).to_contain_text("it is damaged")


def test_looking_back_survives_the_dropping_of_old_samples(tab):
    view = MissionView(field([(1, 1)], 10), "", most_samples=100)

    def fly(seconds):
        for second in seconds:
            view.advance(second)
            view.uav.on_pose(Position(second, 0, 5))

    fly(range(90))
    with serving(Feed(view), port=0) as url:
        tab.goto(url)
        expect(tab.locator("#time")).to_have_text("1:29 / 1:29")
        tab.get_by_role("button", name="Pause").click()
        fly(range(90, 121))
        expect(tab.locator("#time")).to_have_text("1:29 / 2:00")
        tab.locator("#scrub").press("Home")
        expect(tab.locator("#time")).to_have_text("0:50 / 2:00")
