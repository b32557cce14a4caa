"""The `ros2 bag play` that feeds a planner. No ROS import."""

from pathlib import Path

from uav_cluster_collect.formats.bags.reader import open_bag
from uav_cluster_collect.mission.topics import absolute
from uav_cluster_collect.model.scenario import Scenario
from uav_cluster_collect.replay.recording import CLOCK, Recording

DELAY_S = 5  # For the planner to start.


def play_command(path: Path, scenario: Scenario, namespace: str, *, loop: bool) -> list[str]:
    """Only the planner's inputs are played, so that the plans to be heard are its own."""
    with open_bag(path) as bag:
        recording = Recording(bag, scenario, {}, None)
        recording.check_inputs(needs_battery=True)
        recording.check_playable()
    sources = recording.input_sources()
    ours = {t: absolute(recording.ours[s[0]], namespace.strip("/")) for t, s in sources.items()}
    remaps = [f"{theirs}:={topic}" for theirs, topic in ours.items() if theirs != topic]
    return [
        *("ros2", "bag", "play", str(bag.path.resolve())),
        # A simulation may have run faster than its bag's time, which only its own clock tells.
        *([] if CLOCK in recording.theirs else ["--clock"]),
        *("--delay", str(DELAY_S), "--disable-keyboard-controls"),
        *(["--loop"] if loop else []),
        *("--topics", *sources),
        *(["--remap", *remaps] if remaps else []),
    ]
