"""The picture's labels, held to its pixels."""

import numpy as np
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg

from uav_cluster_collect.formats.scenario.load import load_scenario
from uav_cluster_collect.report.field_picture import draw_field

from fields import generated
from support import field, plan_for

FIELDS = {
    **{name: lambda name=name: load_scenario(name) for name in ("paper_7", "paper_10", "orchard")},
    "40 heads": lambda: generated("uniform", 40, 0).scenario,
    "in a row": lambda: field([(x, 0) for x in range(10, 100, 10)], 90),
}


@pytest.mark.parametrize("name", FIELDS)
def test_each_label_lies_inside_the_frame_on_nothing_else(name):
    scenario = FIELDS[name]()
    figure = draw_field(scenario, plan_for(scenario, iterations=200))
    figure.set_dpi(130)
    canvas, axes = FigureCanvasAgg(figure), figure.axes[0]
    labels = [text for text in axes.texts if text.get_text()]
    assert len(labels) == len(scenario.heads)
    for label in labels:
        label.set(alpha=0, bbox=None)
    for zone in axes.patches:  # A label may lie inside a zone, but not on its edge.
        zone.set(fill=False, hatch=None)
    canvas.draw()
    boxes = [label.get_window_extent() for label in labels]
    is_inked = np.asarray(canvas.buffer_rgba())[::-1, :, :3].min(axis=2) < 200
    for label, box in zip(labels, boxes, strict=True):
        left, bottom, right, top = box.extents.round().astype(int)
        assert all(axes.bbox.contains(*corner) for corner in box.corners()), label
        assert not is_inked[bottom:top, left:right].any(), label
        assert box.count_overlaps(boxes) == 1, label


@pytest.mark.parametrize("seed", range(3))
def test_a_label_in_a_cluster_is_nearest_its_own_head_or_is_joined_to_it(seed):
    scenario = generated("clumped", 30, seed).scenario
    figure = draw_field(scenario, plan_for(scenario, iterations=50))
    FigureCanvasAgg(figure).draw()
    axes = figure.axes[0]
    labels = [text for text in axes.texts if text.get_text()]
    dots = shapely.points(axes.transData.transform([label.xy for label in labels]))
    joined = {tuple(line.get_xydata()[0].round(3)) for line in axes.lines if line.get_lw() < 0.5}
    plain = [n for n, label in enumerate(labels) if tuple(np.round(label.xy, 3)) not in joined]
    assert len(plain) >= 10
    for number in plain:
        box = shapely.box(*labels[number].get_window_extent().extents)
        assert box.distance(dots[number]) <= box.distance(dots).min() + 1, labels[number]
