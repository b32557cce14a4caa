"""A scenario from Python values. They go through the reader of files, and so get its checks."""

from collections.abc import Iterable, Mapping
from dataclasses import astuple
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from uav_cluster_collect.formats.overrides import Overrides
from uav_cluster_collect.formats.scenario.load import scenario_of
from uav_cluster_collect.formats.yaml_tree import Node
from uav_cluster_collect.model.errors import InputError
from uav_cluster_collect.model.ground.place import Point
from uav_cluster_collect.model.scenario import MAX_HEADS, Scenario

_WHERE = Path("build_scenario")  # A fault's message starts with this, in place of a file's name.


def scenario_from_arrays(
    positions: ArrayLike,
    fusion_center: ArrayLike,
    heads: Mapping[str, ArrayLike],
    keys: Mapping[str, Any],
    overrides: Overrides,
) -> Scenario:
    """`heads` has a head's keys, each with one value or a value a head. `keys` are the file's."""
    if not hasattr(heads, "items"):  # A pandas DataFrame has that, though it is no Mapping.
        raise InputError("heads must map keys to values, as in {'id': ids, 'data_bits': 8e6}")
    if moved := {"x", "y", "lat", "lon"} & set(heads):
        raise InputError(f"heads cannot have {min(moved)!r}: the positions say where they are")
    places = _places("positions", positions)
    if len(places) > MAX_HEADS:
        raise InputError(f"{len(places):,} heads; the limit is {MAX_HEADS:,}")
    columns = {key: _column(key, values, len(places)) for key, values in heads.items()}
    rows = [
        {"id": row} | place | {key: values[row] for key, values in columns.items()}
        for row, place in enumerate(places)
    ]
    (center,) = _places("fusion_center", [fusion_center])
    entries = {**keys, "fusion_center": center}
    for name in ("keep_out", "keep_in"):
        if (zones := keys.get(name)) is not None:
            outlines = zones if isinstance(zones, Iterable) else [zones]
            entries[name] = [_places(f"a zone of {name}", outline) for outline in outlines]
    tree = dict(_node(_WHERE, "the scenario", entries).mapping())
    each = [_node(Path(f"{_WHERE}, row {row}"), "the head", head) for row, head in enumerate(rows)]
    tree["heads"] = Node(_WHERE, 0, "heads", each)
    return scenario_of(_WHERE, Node(_WHERE, 0, "the scenario", tree), overrides)


def _places(name: str, values: Any) -> list[dict[str, Any]]:
    try:
        if isinstance(values, list | tuple):
            values = [astuple(each) if isinstance(each, Point) else each for each in values]
        points = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be pairs of numbers, x and y in metres") from None
    if points.ndim != 2 or points.shape[1] != 2:
        shape = points.shape[1:] if name == "fusion_center" else points.shape
        raise InputError(f"{name} must be pairs of x and y in metres, and has the shape {shape}")
    return [{"x": x_m, "y": y_m} for x_m, y_m in points.tolist()]


def _column(key: str, values: ArrayLike, count: int) -> list[Any]:
    column = np.asarray(values, dtype=object)
    if column.shape not in ((), (count,)):
        cause = f"must be one value, or one for each of the {count:,} heads"
        raise InputError(f"heads[{key!r}] {cause}, and has the shape {column.shape}")
    # A table marks a blank cell as NaN, or as pandas' NA.
    cells = np.broadcast_to(column, count).tolist()
    return [
        None if str(cell) in ("nan", "<NA>") and not isinstance(cell, str) else cell
        for cell in cells
    ]


def as_text(value: object) -> str:
    """A whole number is spelt alike whatever its type, so that 3.0 names the head "3"."""
    return str(value).removesuffix(".0") if isinstance(value, float | np.floating) else str(value)


def _node(where: Path, name: str, value: Any) -> Node:
    """A key whose value is None is left out, so that it takes its default."""
    if isinstance(value, Mapping):
        given = {str(key): item for key, item in value.items() if item is not None}
        return Node(where, 0, name, {key: _node(where, key, item) for key, item in given.items()})
    if isinstance(value, list | tuple) or np.ndim(value):
        return Node(where, 0, name, [_node(where, name, item) for item in value])
    return Node(where, 0, name, as_text(value))
