"""The live page, in a real Chromium, on real DDS."""

import json
import os
import re
import signal
import socket

import pytest
from playwright.sync_api import expect

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.bringup.processes import NodeProcess, Process, running
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.options import SolveOptions

from support import ROOT, UAV_COLLECT

# A simulation has no such driver, and the page has to notice that by itself.
DRIVER = "uav_pose: {topic: /odom, type: Odometry, offset: {x: 500, y: 0}}\n"


def said(process, pattern, tab):
    for _ in range(1200):
        if found := re.search(pattern, process.output()):
            return found[0]
        process.check_running()
        tab.wait_for_timeout(100)
    raise AssertionError(process.output())


def interrupted(process):
    os.kill(process.pid, signal.SIGINT)
    return process.wait(30)


def test_it_follows_a_mission_says_when_it_is_stale_and_reconnects(ros, tab, tmp_path, series_of):
    from std_msgs.msg import String

    from uav_cluster_collect.ros import qos

    (file := tmp_path / "real.yaml").write_text((ROOT / "config/paper_5.yaml").read_text() + DRIVER)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    command = [*UAV_COLLECT, "view", "--scenario", str(file), "--namespace", "lab", "--port", port]
    viewer = ros.start_program("view", [*command, "-o", str(tmp_path / "seen.html")], {})
    tab.goto(said(viewer, r"http://127\S+", tab))
    mode, notice = tab.locator("#mode"), tab.get_by_role("alert")
    expect(notice).to_contain_text(re.compile(r"Nothing has been heard yet on ROS domain .*/lab"))

    simulated = graph.write_simulated(load_scenario(file), tmp_path)
    specs = graph.simulation(simulated, SolveOptions(), tmp_path, rounds=1, speedup=4)
    (uav,) = (spec for spec in specs if spec.executable == "uav")
    with running([spec for spec in specs if spec is not uav], tmp_path, "lab") as nodes:
        # On a busy machine, a flight can be over before the page has found the planner.
        expect(tab.locator("#tally")).to_contain_text("to visit")
        nodes.append(NodeProcess(uav, tmp_path, "lab"))
        expect(tab.locator("#delivered")).to_have_text("15")
        expect(mode).to_have_text("Live")
        expect(tab.locator("#height")).to_have_text("0 m")
        expect(tab.locator("#tally")).to_have_text("2 collected, 3 forwarding")
        tab.get_by_role("button", name="Planned: round 1").first.click()
        expect(tab.locator("#past")).to_be_visible()
        expect(tab.locator("#tally")).to_contain_text("to visit")
        tab.get_by_role("button", name="Go live").click()
        expect(tab.locator("#phase")).to_have_text("Finished")
        ros.wait_for(lambda: ("view", "/lab") in ros.node.get_node_names_and_namespaces())
        published = dict(ros.node.get_publisher_names_and_types_by_node("view", "/lab"))
        assert set(published) <= {"/rosout", "/parameter_events"}
        assert ros.node.get_client_names_and_types_by_node("view", "/lab") == []
        next(node for node in nodes if node.name == "uav").ask_to_stop()
        expect(tab.locator("#phase")).to_have_text("The UAV's node is gone")
        expect(tab.locator("#marks")).to_contain_text("The UAV's node is gone")
    expect(notice).to_contain_text("Nothing has been heard from the mission for")
    expect(mode).to_have_text("Stale")
    expect(tab.locator("#charge")).not_to_contain_text("%")

    assert interrupted(viewer) == 0
    assert series_of(tmp_path / "seen.html")["delivered"][-1][1] == 15
    expect(notice).to_contain_text("No connection")
    expect(tab.locator("#delivered")).to_have_text("15")
    ros.node.create_publisher(String, "/lab/plan", qos.LATCHED).publish(String(data="[1]"))
    ros.start_program("view", command, {})
    expect(tab.locator("#marks")).to_contain_text("Cannot show plan")
    expect(tab.locator("#delivered")).to_have_text("0")


def test_it_hears_every_head_of_a_large_field_and_ends_cleanly(ros, tab, write, series_of):
    import uav_cluster_collect.msg as msg

    from uav_cluster_collect.ros import qos
    from uav_cluster_collect.ros.executors import MANY_SUBSCRIPTIONS

    ids = [f"ch{number}" for number in range(MANY_SUBSCRIPTIONS + 1)]
    heads = [{"id": name, "x": number, "y": 1} for number, name in enumerate(ids)]
    values = {"fusion_center": {"x": 0, "y": 0}, "uav": {"range_m": 50}, "heads": heads}
    file = write("large.json", json.dumps({"version": 1, **values}))
    for name in ids:
        publisher = ros.node.create_publisher(msg.HeadStatus, f"{name}/status", qos.LATCHED)
        publisher.publish(msg.HeadStatus(head_id=name, backlog_bits=1.0))
    page = file.with_suffix(".html")
    command = [*UAV_COLLECT, "view", "--scenario", str(file), "--port", "0", "-o", str(page)]
    viewer = ros.start_program("view", command, {})
    tab.goto(said(viewer, r"http://127\S+", tab))
    expect(tab.locator("#held")).to_have_text(f"{len(ids)} bit")
    assert interrupted(viewer) == 0
    assert sum(name.startswith("figures") for name in series_of(page)) == len(ids)


@pytest.mark.dds
def test_the_demo_can_be_watched_played_again_and_saved(tab, tmp_path, stack, series_of):
    command = [*UAV_COLLECT, "demo", "paper_5", "--view", "--speedup", "10", "--json"]
    demo = Process("demo", command, tmp_path)
    stack.enter_context(running([], tmp_path)).append(demo)
    tab.goto(said(demo, r"http://127\S+", tab))
    expect(tab.locator("#mode")).to_have_text("Ended")
    outcome = json.loads(said(demo, r"\{.*\}\n", tab))
    expect(tab.locator("#delivered")).to_have_text(str(outcome["readings_delivered"]))
    with tab.expect_download() as download:
        tab.get_by_role("link", name="Save").click()
    assert series_of(download.value.path())["status"][-1][1]["phase"] == "finished"
    said(demo, "Ctrl-C ends it", tab)
    assert interrupted(demo) == 0
    tab.get_by_role("button", name="Planned: round 1").first.click()
    expect(tab.locator("#tally")).to_contain_text("to visit")
    expect(tab.get_by_role("alert")).to_be_hidden()
