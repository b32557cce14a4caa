"""A rosbag2 with a BatteryState and a pose."""

import logging
import math
import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from uav_cluster_collect.formats.bags.reader import Bag, open_bag
from uav_cluster_collect.formats.logs.flight_log import (
    FlightLog,
    Floats,
    NoFlightError,
    checked_log,
)
from uav_cluster_collect.model.pose_source import POSE_TYPES

log = logging.getLogger(__name__)

# Pose topics with these words hold a goal or a reference, and not where a robot is.
_NOT_MEASURED = re.compile("setpoint|goal|target|home|origin|initialpose")


def read_bag(path: Path) -> FlightLog:
    with open_bag(path) as bag:
        batteries = {topic: _samples(bag, topic) for topic in _topics(bag, "BatteryState")}
        poses = [topic for topic in _topics(bag, *POSE_TYPES) if not _NOT_MEASURED.search(topic)]
        if not batteries:
            raise NoFlightError(path, f"it has no BatteryState. {bag.contents()}")
        if not poses:
            raise NoFlightError(path, f"it has none of {', '.join(POSE_TYPES)}. {bag.contents()}")

        # The bag may hold other robots too. Take the battery that has our UAV's topic name, or else
        # the one that draws the most power.
        battery = max(
            batteries, key=lambda t: (t.endswith("/uav/battery"), _peak_w(batteries[t][:, 2]))
        )
        pose = max(poses, key=lambda topic: _merit(bag, topic, battery))
        if len(batteries) > 1 or len(poses) > 1:
            log.info(f"{path}: reading {battery} and {pose}")
        track, power, in_degrees = _samples(bag, pose), batteries[battery], _is_fix(bag, pose)

    # Prefer the messages' stamps, which follow a simulator's clock. But a driver may leave them out
    # or use its own clock. If the two topics' stamps do not overlap, use the bag's times.
    stamped = max(track[0, 1], power[0, 1]) < min(track[-1, 1], power[-1, 1])
    unused_clock = 0 if stamped else 1
    track, power = np.delete(track, unused_clock, axis=1), np.delete(power, unused_clock, axis=1)
    return checked_log(path, track, power, in_degrees=in_degrees)


def _topics(bag: Bag, *types: str) -> list[str]:
    return [name for name, topic in bag.topics.items() if topic.type.split("/")[-1] in types]


def _is_fix(bag: Bag, topic: str) -> bool:
    return bag.topics[topic].type.endswith("NavSatFix")


def _peak_w(power_w: Floats) -> float:
    return float(np.abs(np.nan_to_num(power_w)).max())


def _merit(bag: Bag, pose: str, battery: str) -> tuple[int, bool, int]:
    """Rank a pose topic: by the battery's namespace, then filtered over GPS, then by its rate."""
    shared = os.path.commonpath([pose, battery]).rstrip("/").count("/")
    return shared, not _is_fix(bag, pose), bag.topics[pose].messages


def _samples(bag: Bag, topic: str) -> Floats:
    """Return rows of the bag's time, the stamp, and the values."""
    rows = []
    for _, time_ns, data in bag.messages([topic]):
        message = bag.decode(topic, data)
        stamp = message.header.stamp
        rows.append((time_ns / 1e9, stamp.sec + stamp.nanosec / 1e9, *_values(message)))
    return np.array(rows)


def _values(message: Any) -> tuple[float, ...]:
    if hasattr(message, "voltage"):
        return (message.voltage * message.current,)
    if hasattr(message, "latitude"):
        height_m = message.altitude if message.status.status >= 0 else math.nan
        return message.longitude, message.latitude, height_m
    at = getattr(message.pose, "pose", message.pose).position
    return at.x, at.y, at.z
