"""Show a mission as a web page: a bag as one file, or the live graph on a local server."""

from __future__ import annotations

import argparse
import logging
import signal
from pathlib import Path
from typing import TYPE_CHECKING

from uav_cluster_collect.cli.common import bag_options, planning
from uav_cluster_collect.cli.common.field_options import add_field_options, load
from uav_cluster_collect.model.errors import InputError, check_number

if TYPE_CHECKING:
    from uav_cluster_collect.view.mission import MissionView

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    about = f"{bag_options.ABOUT_BAG} (default: watch the live graph)"
    add("bag", type=Path, nargs="?", metavar="BAG", help=about)
    about = "the one that the nodes read (default: the one recorded with the bag)"
    add("--scenario", dest="file", metavar="FILE", help=about)
    about = "the file to write (default: named after the bag); if live, it is written at Ctrl-C"
    add("-o", "--output", type=Path, metavar="OUT.html", help=about)
    add("--namespace", metavar="NAME", help="of the mission's topics (default: the bag's, or none)")
    bag_options.add_topic_option(add)

    add = parser.add_argument_group("the live page").add_argument
    about = "the address to listen on; 0.0.0.0 lets the network read the page (default: localhost)"
    add("--host", metavar="ADDRESS", help=about)
    add(
        "--port", type=int, metavar="N", help="the port to listen on (default: 8642, if it is free)"
    )
    add_field_options(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.output and arguments.output.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{arguments.output}: a page's name must end in .html")
    if arguments.bag:
        _write_recorded(arguments)
    else:
        _serve_live(arguments)


def _write_recorded(arguments: argparse.Namespace) -> None:
    if arguments.host is not None or arguments.port is not None:
        raise InputError("--host and --port are for the live page; a bag's page needs no server")
    with bag_options.opened(arguments) as recording:
        from uav_cluster_collect.view.recorded import view_of

        path = recording.bag.path.resolve()
        name = path.name if path.is_dir() else path.stem
        with bag_options.progress_through(recording) as report:
            view = view_of(recording, name, report)
    _write(view, arguments.output or Path(f"{name}.html"))


def _serve_live(arguments: argparse.Namespace) -> None:
    from uav_cluster_collect.cli.common.browser import announce
    from uav_cluster_collect.cli.common.ros import need_ros
    from uav_cluster_collect.model.pose_source import check_ros_name
    from uav_cluster_collect.view.server import LOCALHOST, Feed, serving

    if not arguments.file:
        raise InputError("name a BAG to play, or give --scenario FILE to watch the live graph")
    if arguments.topic:
        raise InputError("--topic is for a bag; the scenario names the live graph's topics")
    check_number("--port", arguments.port or 0, 0, 65_535)
    namespace = (arguments.namespace or "").strip("/")
    check_ros_name(namespace)
    scenario = load(arguments, live=True)
    need_ros("the live page")
    from uav_cluster_collect.ros.clients.own_node import own_node
    from uav_cluster_collect.ros.clients.watcher import Watcher

    feed = Feed.of(scenario, arguments.file)
    with (
        planning.interruptible() as stop,
        serving(feed, arguments.host or LOCALHOST, arguments.port) as url,
        own_node("view", namespace, subscription_count=len(scenario.heads)) as (node, executor),
    ):
        signal.signal(signal.SIGTERM, signal.getsignal(signal.SIGINT))  # As a service is ended.
        Watcher(node, feed)
        announce(url)
        log.info(f"watching {feed.where}; Ctrl-C ends it")
        while not stop.is_set():
            executor.spin_once(timeout_sec=0.1)
        if arguments.output:  # Before the node leaves, which can fail.
            feed.view.samples.release()
            _write(feed.view, arguments.output)


def _write(view: MissionView, path: Path) -> None:
    from uav_cluster_collect.formats.files import write_atomically
    from uav_cluster_collect.model.words import labelled
    from uav_cluster_collect.view.page import recorded_page

    write_atomically(path.expanduser(), recorded_page(view))
    print(labelled(("Page", str(path.expanduser().resolve()))))
