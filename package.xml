<?xml version="1.0"?>
<?xml-model href="http://download.ros.org/schema/package_format3.xsd" schematypens="http://www.w3.org/2001/XMLSchema"?>
<package format="3">
  <name>uav_cluster_collect</name>
  <version>0.1.0</version>
  <description>
    Plans and flies the UAV tour, and the forwarding routes, that collect data from clusters
    of ground robots at the least energy cost to the cluster heads.
  </description>
  <maintainer email="maintainers@users.noreply.uavclustercollect.example">uav_cluster_collect maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>ament_cmake_python</buildtool_depend>
  <buildtool_depend>rosidl_default_generators</buildtool_depend>

  <depend>builtin_interfaces</depend>
  <depend>geometry_msgs</depend>
  <depend>std_msgs</depend>

  <!-- UAV_COLLECT_ROLE is head, uav, ground_station or simulation. See docs/install.md. -->
  <exec_depend>ament_index_python</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pyproj</exec_depend>
  <exec_depend>python3-yaml</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>rosgraph_msgs</exec_depend>
  <exec_depend>rosidl_default_runtime</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>

  <exec_depend condition="$UAV_COLLECT_ROLE != head">python3-scipy</exec_depend>
  <exec_depend condition="$UAV_COLLECT_ROLE != head">python3-shapely</exec_depend>
  <exec_depend condition="$UAV_COLLECT_ROLE != head">visualization_msgs</exec_depend>

  <exec_depend condition="$UAV_COLLECT_ROLE == uav">mavros</exec_depend>
  <exec_depend condition="$UAV_COLLECT_ROLE != head and $UAV_COLLECT_ROLE != ground_station and $UAV_COLLECT_ROLE != simulation">mavros_msgs</exec_depend>

  <exec_depend condition="$UAV_COLLECT_ROLE != head and $UAV_COLLECT_ROLE != uav">python3-matplotlib</exec_depend>
  <exec_depend condition="$UAV_COLLECT_ROLE != head and $UAV_COLLECT_ROLE != uav">python3-networkx</exec_depend>
  <exec_depend condition="$UAV_COLLECT_ROLE != head and $UAV_COLLECT_ROLE != uav">python3-numba</exec_depend>
  <exec_depend condition="$UAV_COLLECT_ROLE != head and $UAV_COLLECT_ROLE != uav">python3-openpyxl</exec_depend>
  <exec_depend condition="$UAV_COLLECT_ROLE != head and $UAV_COLLECT_ROLE != uav">python3-rich</exec_depend>
  <exec_depend condition="$UAV_COLLECT_ROLE != head and $UAV_COLLECT_ROLE != uav">rosbag2</exec_depend>
  <exec_depend condition="$UAV_COLLECT_ROLE != head and $UAV_COLLECT_ROLE != uav">rviz2</exec_depend>
  <exec_depend condition="$UAV_COLLECT_ROLE != head and $UAV_COLLECT_ROLE != uav">tf2_msgs</exec_depend>

  <exec_depend condition="$UAV_COLLECT_ROLE != head and $UAV_COLLECT_ROLE != uav and $UAV_COLLECT_ROLE != ground_station">ros_gz_bridge</exec_depend>
  <exec_depend condition="$UAV_COLLECT_ROLE != head and $UAV_COLLECT_ROLE != uav and $UAV_COLLECT_ROLE != ground_station">ros_gz_sim</exec_depend>

  <test_depend>ament_cmake_test</test_depend>
  <test_depend condition="$UAV_COLLECT_ROLE != head and $UAV_COLLECT_ROLE != uav">python3-catkin-pkg-modules</test_depend>
  <test_depend condition="$UAV_COLLECT_ROLE != head and $UAV_COLLECT_ROLE != uav">python3-hypothesis</test_depend>
  <test_depend condition="$UAV_COLLECT_ROLE != head and $UAV_COLLECT_ROLE != uav">python3-pytest</test_depend>

  <member_of_group>rosidl_interface_packages</member_of_group>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
