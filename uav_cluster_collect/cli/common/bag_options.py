"""The options that say how to read a bag, and opening it."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from uav_cluster_collect.cli.common.field_options import load
from uav_cluster_collect.cli.common.progress import progress_line
from uav_cluster_collect.model.errors import InputError

if TYPE_CHECKING:
    from uav_cluster_collect.replay.recording import Recording

ABOUT_BAG = "a rosbag2 folder, or a .db3 or .mcap file"


def assignment(text: str) -> tuple[str, str]:
    name, _, value = text.replace(":=", "=", 1).partition("=")
    if not (name and value):
        raise argparse.ArgumentTypeError(f"must be a name, =, and a value; not {text!r}")
    return name, value


def add_topic_option(add: Callable[..., object]) -> None:
    about = "where the bag has one of our topics, such as ch1/pose=/odom; may be repeated"
    add("--topic", type=assignment, action="append", default=[], metavar="OURS=THEIRS", help=about)


@contextmanager
def opened(arguments: argparse.Namespace) -> Iterator[Recording]:
    """Open BAG with its scenario, which by default is the one that was recorded beside it."""
    from uav_cluster_collect.formats.bags.folder import SCENARIO, need_rosbags

    need_rosbags()
    from uav_cluster_collect.formats.bags.reader import open_bag
    from uav_cluster_collect.replay.recording import Recording

    with open_bag(arguments.bag) as bag:
        if not arguments.file:
            arguments.file = (bag.path if bag.path.is_dir() else bag.path.parent) / SCENARIO
            if not arguments.file.exists():
                raise InputError(f"{bag.path} has no {SCENARIO}; name one with --scenario")
        yield Recording(bag, load(arguments, live=True), dict(arguments.topic), arguments.namespace)


@contextmanager
def progress_through(recording: Recording) -> Iterator[Callable[[float], None]]:
    """Yield a function that shows how many seconds of the bag have been read."""
    length_s, shown_s = recording.seconds(recording.bag.end_ns), -1

    def report(time_s: float) -> None:
        nonlocal shown_s
        if round(time_s) != shown_s:
            shown_s = round(time_s)
            show(f"at {shown_s} s of the bag's {length_s:.0f} s")

    with progress_line() as show:
        yield report
