import gzip
import json
import socket
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from uav_cluster_collect.bringup.processes import Process, running
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.view.mission import MissionView
from uav_cluster_collect.view.server import Feed, serving


@pytest.fixture
def feed():
    return Feed(MissionView(load_scenario("paper_5"), "a field"))


@pytest.fixture
def port(feed, stack):
    return urlsplit(stack.enter_context(serving(feed, port=0))).port


def ask(port, path="/", hosts=("localhost",), method="GET", address="127.0.0.1"):
    connection = HTTPConnection(address, port)
    connection.putrequest(method, path, skip_host=True)
    for host in hosts:
        connection.putheader("Host", host)
    connection.endheaders()
    with connection.getresponse() as answer:
        return answer.status, answer.read()


def test_it_answers_only_under_its_own_names(port):
    for host in ("localhost", f"LOCALHOST:{port}", "127.0.0.1:9000", "[::1]:1"):
        assert ask(port, hosts=[host])[0] == 200
    others = "example.org", "localhost.example.org", "localhost@example.org", "10.0.0.1", "[", ""
    for hosts in [*([host] for host in others), [], ["localhost", "example.org"]]:
        for path in ("/", "/samples", "/flight.html"):
            assert ask(port, path, hosts)[0] == 403


def test_it_listens_on_localhost_alone_unless_told_otherwise(feed, port):
    with pytest.raises(ConnectionRefusedError):
        ask(port, address="127.0.0.2")
    with serving(feed, "127.0.0.2", 0) as url:
        other = urlsplit(url).port
        assert ask(other, hosts=[f"127.0.0.2:{other}"], address="127.0.0.2")[0] == 200
        assert ask(other, hosts=["example.org"], address="127.0.0.2")[0] == 403


SERVE_TO_ALL = """
import time
from uav_cluster_collect import load_scenario
from uav_cluster_collect.view.server import Feed, serving
with serving(Feed.of(load_scenario("paper_5"), ""), "0.0.0.0") as url:
    print(url, flush=True)
    time.sleep(600)
"""
ASK_UNDER_EACH_NAME = """
import http.client, sys
for name in sys.argv[1:]:
    connection = http.client.HTTPConnection(sys.argv[1], 8642)
    connection.request("GET", "/", headers={"Host": name})
    print(connection.getresponse().status)
"""


def test_opened_to_the_network_it_answers_under_its_address_and_name(network, stack, tmp_path):
    network.join("laptop")
    command = [*network.prefix("ground"), sys.executable, "-c", SERVE_TO_ALL]
    stack.enter_context(running([], tmp_path)).append(server := Process("view", command, tmp_path))
    network.wait_for(server.output)
    machine = socket.gethostname().lower()
    assert server.output().strip() == f"http://{machine}:8642/"
    names = network.addresses["ground"], machine, network.addresses["laptop"], "example.org"
    command = [*network.prefix("laptop"), sys.executable, "-c", ASK_UNDER_EACH_NAME, *names]
    assert subprocess.check_output(command, text=True).split() == ["200", "200", "403", "403"]


def test_it_only_reads_and_serves_no_file(port):
    assert {ask(port, method=method)[0] for method in ("POST", "PUT", "DELETE")} == {501}
    assert {ask(port, path)[0] for path in ("/../README.md", "/static/main.js")} == {404}
    assert {ask(port, f"/samples?count={count}")[0] for count in ("-1", "x", "%C2%B2")} == {400}


def test_a_page_gets_the_field_once_and_then_only_what_is_new(feed, port):
    def news(query):
        return json.loads(gzip.decompress(ask(port, f"/samples?{query}")[1]))

    feed.view.on_planner_status(0, "waiting")
    first = news("")
    feed.view.on_planner_status(1, "solving")
    second = news(f"edition={first['edition']}&count=1")
    assert (first["field"]["title"], first["quiet_s"], second["field"]) == ("a field", None, None)
    assert [value["text"] for _, _, value in second["samples"]] == ["solving"]


def test_a_busy_port_is_refused_if_it_was_asked_for_and_else_passed_over(feed, port, monkeypatch):
    with pytest.raises(InputError, match=f"port {port}: address already in use"):
        serving(feed, port=port).__enter__()
    monkeypatch.setattr("uav_cluster_collect.view.server.USUAL_PORT", port)
    with serving(feed) as url, socket.create_connection(("127.0.0.1", urlsplit(url).port)):
        assert urlsplit(url).port != port
