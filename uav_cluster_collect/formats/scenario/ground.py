"""Giving a scenario its ground: a raster, or else the heights in its own file."""

from pathlib import Path

from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.positions.sites import Survey
from uav_cluster_collect.formats.yaml_tree import Node
from uav_cluster_collect.model.scenario import Scenario


def with_ground(
    scenario: Scenario, path: Path, content: Survey | Node, overrides: Overrides
) -> Scenario:
    return scenario
