from uav_cluster_collect.mission.clock import Now
from uav_cluster_collect.mission.messages import Position
from uav_cluster_collect.mission.planner.settings import PlannerSettings
from uav_cluster_collect.mission.planner.uav_watch import UavWatch

from support import field


def test_with_no_uav_node_a_gap_in_the_poses_does_not_unlearn_a_fast_drain():
    watch = UavWatch(field([(300, 0)], 1000), PlannerSettings(), 1)
    watch.on_pose(Position(0, 0, 20), Now.at(0), 0.0, {})
    watch.drain_ratio = 1.3
    watch.on_pose(Position(50, 0, 20), Now.at(10), 0.0, {})
    assert (watch.was_away, watch.drain_ratio) == (True, 1.3)
