import pytest

from uav_cluster_collect.bringup.playback import play_command
from uav_cluster_collect.formats.scenario.load import load_scenario

from bagging import BAGS, rewritten, without


@pytest.mark.parametrize("own_clock", [True, False])
def test_ros2_bag_play_gets_one_clock_and_only_the_inputs(tmp_path, own_clock):
    bag = BAGS / "plain" if own_clock else rewritten("plain", tmp_path / "b", without("/clock"))
    command = play_command(bag, load_scenario("paper_5"), "site", loop=True)
    topics = command[command.index("--topics") + 1 : command.index("--remap")]
    assert ("/clock" in topics, "--clock" in command) == (own_clock, not own_clock)
    poses = [f"/{robot}/pose" for robot in ("uav", "ch1", "ch2", "ch3", "ch4", "ch5")]
    assert set(topics) - {"/clock"} == {*poses, "/uav/battery", "/uav/status"}
    assert {"/ch1/pose:=/site/ch1/pose", "--loop"} < set(command)
