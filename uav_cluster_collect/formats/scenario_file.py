"""The scenario file: YAML, and so JSON too."""

import json
from pathlib import Path

from uav_cluster_collect.formats.numbers import format_number
from uav_cluster_collect.formats.yaml_tree import Node, parse_yaml
from uav_cluster_collect.model.scenario import Head, Point, Radio, Scenario, Uav

VERSION = 1


def parse_scenario(path: Path, text: str, range_m: float | None) -> Scenario:
    """`range_m`, if given, replaces the file's own, which may then be left out."""
    root = parse_yaml(path, text, "the scenario")
    # The version comes first: a newer file's keys are not misspelt, only unknown to us.
    version = root.value.get("version") if isinstance(root.value, dict) else None
    if version and version.whole_number() != VERSION:
        raise version.fault(f"version {version.text()} is unknown; this release reads {VERSION}")
    fields = root.fields(
        ["fusion_center", "heads"], ["version", "uav", "radio", "members_per_head"]
    )
    center = fields["fusion_center"]
    center.fields(["x", "y"])
    members = fields.get("members_per_head")
    with root.located():
        return Scenario(
            fusion_center=_point(center),
            heads=tuple(_head(node) for node in fields["heads"].items("the head")),
            uav=_uav(fields.get("uav", Node(path, root.line, "uav", {})), range_m),
            radio=_radio(fields["radio"]) if "radio" in fields else Radio(),
            members_per_head=members.whole_number() if members else Scenario.members_per_head,
        )


def _point(node: Node) -> Point:
    fields = node.fields(["x", "y"], ["id", "data_bits", "required"])
    with node.located():
        return Point(fields["x"].number(), fields["y"].number())


def _head(node: Node) -> Head:
    fields = node.fields(["id"], ["x", "y", "data_bits", "required"])
    with node.located():
        return Head(
            id=fields["id"].text(),
            position=_point(node) if "x" in fields or "y" in fields else None,
            data_bits=fields["data_bits"].number() if "data_bits" in fields else Head.data_bits,
            required="required" in fields and fields["required"].flag(),
        )


def _uav(node: Node, range_m: float | None) -> Uav:
    fields = node.fields([], ["range_m", "speed_mps", "altitude_m"])
    values = {key: value.number() for key, value in fields.items()}
    if range_m is not None:
        values.setdefault("range_m", range_m)
    if "range_m" not in values:
        raise node.fault("the UAV has no range; add uav: {range_m: ...}, or give --range-m")
    with node.located():
        uav = Uav(**values)
    return uav if range_m is None else Uav(**values | {"range_m": range_m})


def _radio(node: Node) -> Radio:
    fields = node.fields([], ["model", "c_ch"])
    if (model := fields.get("model")) and model.text() != "paper":
        raise model.fault(f"the radio model must be paper, not {model.text()!r}")
    with node.located():
        return Radio(fields["c_ch"].number()) if "c_ch" in fields else Radio()


def format_scenario(scenario: Scenario) -> str:
    """Return a file that reads back as the same scenario."""
    lines = [
        f"version: {VERSION}",
        f"fusion_center: {_flow(_place(scenario.fusion_center))}",
        "heads:" if scenario.heads else "heads: []",
    ]
    for head in scenario.heads:
        values = {"id": head.id, **(_place(head.position) if head.position else {})}
        lines.append(
            f"  - {_flow(values | {'data_bits': head.data_bits, 'required': head.required})}"
        )
    lines += [
        f"uav: {_flow(vars(scenario.uav))}",
        f"radio: {_flow({'model': 'paper', **vars(scenario.radio)})}",
        f"members_per_head: {scenario.members_per_head}",
    ]
    return "\n".join(lines) + "\n"


def _place(point: Point) -> dict[str, object]:
    return {"x": point.x_m, "y": point.y_m}


def _flow(values: dict[str, object]) -> str:
    def scalar(value: object) -> str:
        if isinstance(value, float):
            return format_number(value)
        return json.dumps(value, ensure_ascii=False).replace("\u00a0", "\\u00a0")

    return "{" + ", ".join(f"{key}: {scalar(value)}" for key, value in values.items()) + "}"
