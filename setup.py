"""What pyproject.toml cannot say: pip puts the data where colcon would."""

from glob import glob

from setuptools import setup

SHARE = "share/uav_cluster_collect"

setup(
    data_files=[
        (SHARE, ["CMakeLists.txt", "package.xml"]),  # They build the messages on first use.
        *((f"{SHARE}/{folder}", sorted(glob(f"{folder}/*"))) for folder in ("config", "msg")),
    ]
)
