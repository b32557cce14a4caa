"""The nodes' side of Gazebo: the bridge, the drivers that Gazebo lacks, and the scene."""
