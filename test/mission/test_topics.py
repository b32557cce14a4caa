import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rclpy.validate_full_topic_name import validate_full_topic_name

from uav_cluster_collect.mission import topics

from support import ROOT

pytestmark = pytest.mark.dds


@given(st.sets(st.text("aA1_-/ é", min_size=1, max_size=4) | st.sampled_from(["uav", "head_1"])))
def test_any_ids_get_valid_names_that_differ(ids):
    names = topics.Names(ids)
    poses = [topics.UAV_POSE, *(names.pose(head) for head in ids)]
    assert len(set(poses)) == len(poses)
    assert all(validate_full_topic_name(f"/{pose}") for pose in poses)


def test_names_are_easy_to_guess():
    names = topics.Names(["ch1", "CAF003", "007", "dwm1001-1"])
    assert [names[head] for head in ("ch1", "CAF003")] == ["ch1", "CAF003"]
    assert [names[head] for head in ("007", "dwm1001-1")] == ["head_007", "head_dwm1001_1"]


def test_rviz_shows_the_marker_topics():
    shown = re.findall(r"Value: (\S+)", (ROOT / "config" / "mission.rviz").read_text())
    assert set(shown) == {
        topics.PLAN_MARKERS,
        topics.FLIGHT_MARKERS,
        topics.UAV_MARKERS,
        topics.MEMBER_MARKERS,
    }
