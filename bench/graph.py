"""Measure the ROS graph at 10, 100 and 300 heads: first tour, readings a second, and memory."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from uav_cluster_collect.msg import Acceptance, HeadStatus, Reading, Tour

from uav_cluster_collect.bringup import graph
from uav_cluster_collect.bringup.processes import private_domain, running
from uav_cluster_collect.mission import topics
from uav_cluster_collect.model.options import SolveOptions
from uav_cluster_collect.ros import qos
from uav_cluster_collect.ros.clients.own_node import own_node
from uav_cluster_collect.solvers.planning import make_plan

from fields import generated
from measuring import peak_mb_of, row

HEAD_COUNTS = 10, 100, 300
READINGS = 4000
UNANSWERED = 50  # The most readings that are sent and not yet answered.
PAYLOAD = list(bytes(200))


def wait_for_routes(node: Any, executor: Any, status_topics: list[str]) -> None:
    """Listen to one head at a time, which costs the nodes next to nothing."""
    for topic in status_topics:
        heard: list[HeadStatus] = []
        subscription = node.create_subscription(HeadStatus, topic, heard.append, qos.LATCHED)
        while not (heard and heard[-1].has_route):
            executor.spin_once(timeout_sec=0.05)
        node.destroy_subscription(subscription)


def measure(head_count: int, folder: Path) -> tuple[float, ...]:
    """With no range, every reading goes hop by hop through each relay's disk."""
    scenario = replace(
        generated("uniform", head_count, 0).scenario.with_range(0), members_per_head=0
    )
    specs = graph.simulation(
        graph.write_simulated(scenario, folder), SolveOptions(), folder, rounds=1, speedup=1
    )
    names, started_s = topics.Names(head.id for head in scenario.heads), time.monotonic()
    with running(specs, folder) as processes, own_node("bench") as (node, executor):
        tours: list[Tour] = []
        delivered: list[Reading] = []
        answered: set[str] = set()
        node.create_subscription(Tour, topics.TOUR, tours.append, qos.LATCHED)
        node.create_subscription(Reading, topics.READINGS, delivered.append, qos.RESULTS)
        senders = scenario.heads[:10]
        out = [node.create_publisher(Reading, names.readings(h.id), qos.EVENTS) for h in senders]
        for head in senders:
            node.create_subscription(
                Acceptance,
                names.accepted(head.id),
                lambda a: answered.add(a.reading_id),
                qos.EVENTS,
            )

        def spin_for(seconds: float) -> None:
            end_s = time.monotonic() + seconds
            while time.monotonic() < end_s:
                executor.spin_once(timeout_sec=0.01)

        while not tours:
            executor.spin_once(timeout_sec=0.05)
        first_tour_s = time.monotonic() - started_s
        wait_for_routes(node, executor, [names.status(head.id) for head in scenario.heads])
        routed_s = time.monotonic() - started_s
        # Any answer, here the refusal of too long an id, shows that a head hears us.
        while len(answered) < len(out):
            for number, publisher in enumerate(out):
                publisher.publish(Reading(id=f"{number:0201}"))
            spin_for(0.2)

        sent, started_s = 0, time.monotonic()
        while len(delivered) < READINGS:
            while sent < min(READINGS, len(answered) - len(out) + UNANSWERED):
                out[sent % len(out)].publish(Reading(id=str(sent), payload=PAYLOAD))
                sent += 1
            executor.spin_once(timeout_sec=0.05)
        rate = READINGS / (time.monotonic() - started_s)
        memory_mb = sum(peak_mb_of(process.pid) for process in processes)
    routes = make_plan(scenario, SolveOptions()).routes
    hops = sum(len(routes[head.id]) for head in senders) / len(senders)
    return first_tour_s, routed_s, rate, hops, rate * hops, memory_mb


def main() -> None:
    print("| Heads | First tour (s) | All routed (s) | Readings a second | Hops each", end=" ")
    print("| Hops a second | Memory (MB) |")
    print("|---" * 7 + "|")
    rows = []
    for head_count in HEAD_COUNTS:
        with tempfile.TemporaryDirectory() as name, private_domain(Path(name)):
            rows.append(measure(head_count, Path(name)))
        row(head_count, *(f"{value:.1f}" for value in rows[-1]))
    ratios = (f"{last / first:.2f}" for first, last in zip(rows[0], rows[-1], strict=True))
    row("Last over first", *ratios)


if __name__ == "__main__":
    main()
