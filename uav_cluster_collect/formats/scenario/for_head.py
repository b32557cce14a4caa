"""Loading a scenario on a head, which needs only a part of it."""

from dataclasses import replace
from pathlib import Path

from uav_cluster_collect.formats.bundled import find_scenario
from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.read import read_places
from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.formats.scenario.reader import is_scenario, parse_scenario
from uav_cluster_collect.formats.yaml_tree import Node
from uav_cluster_collect.model.scenario import Scenario


def load_for_head(file: str | Path) -> Scenario:
    """Leave out the zones and the terrain, whose files and libraries a head does not have."""
    root = read_places(find_scenario(file), Overrides())
    if not (isinstance(root, Node) and is_scenario(root)):
        return load_scenario(file)  # Raises, and says why the file is not enough.
    kept = {key: node for key, node in root.mapping().items() if key not in ("keep_out", "keep_in")}
    return parse_scenario(replace(root, value=kept), Overrides())
