"""What pyproject.toml cannot say: pip puts the scenarios where colcon would."""

from glob import glob

from setuptools import setup

setup(data_files=[("share/uav_cluster_collect/config", sorted(glob("config/*")))])
