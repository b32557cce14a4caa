cmake_minimum_required(VERSION 3.16)
project(uav_cluster_collect)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(builtin_interfaces REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(std_msgs REQUIRED)

file(GLOB messages RELATIVE "${PROJECT_SOURCE_DIR}" CONFIGURE_DEPENDS msg/*.msg)
rosidl_generate_interfaces(${PROJECT_NAME} ${messages}
  DEPENDENCIES builtin_interfaces geometry_msgs std_msgs)
ament_export_dependencies(rosidl_default_runtime)

# A pip install has the rest already, and builds the messages on first use.
if(MESSAGES_ONLY)
  ament_package()
  return()
endif()

# `ros2 run` and `ros2 launch` look for executables in lib/<package>.
function(install_entry_point name module destination)
  configure_file(cmake/entry_point.py.in "entry_points/${name}" @ONLY)
  install(PROGRAMS "${PROJECT_BINARY_DIR}/entry_points/${name}" DESTINATION "${destination}")
endfunction()

file(GLOB nodes CONFIGURE_DEPENDS ${PROJECT_NAME}/nodes/[a-z]*.py)
foreach(file ${nodes})
  get_filename_component(node "${file}" NAME_WE)
  install_entry_point(${node} nodes.${node} lib/${PROJECT_NAME})
endforeach()
install_entry_point(uav-collect cli.main bin)

install(DIRECTORY config launch DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)

if(BUILD_TESTING)
  find_package(ament_cmake_test REQUIRED)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
  # The tests run on the installed package. test/install is left out, since it builds again.
  ament_add_test(pytest
    COMMAND "${Python3_EXECUTABLE}" -m pytest "${PROJECT_SOURCE_DIR}/test" -p no:cacheprovider
      "--ignore=${PROJECT_SOURCE_DIR}/test/install" -m "not gazebo"
      "--junit-xml=${AMENT_TEST_RESULTS_DIR}/${PROJECT_NAME}/pytest.xml"
    RESULT_FILE "${AMENT_TEST_RESULTS_DIR}/${PROJECT_NAME}/pytest.xml"
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}/test"
    APPEND_ENV "PYTHONPATH=${PROJECT_SOURCE_DIR}/bench"  # pytest 6 ignores its `pythonpath` setting.
    TIMEOUT 1200)
endif()

ament_package()

# ament_python_install_package() would collide with the target that rosidl makes for the messages.
# This comes after ament_package() so that our __init__.py replaces the empty one from rosidl.
ament_get_python_install_dir(python_dir)
install(DIRECTORY ${PROJECT_NAME} DESTINATION "${python_dir}" PATTERN __pycache__ EXCLUDE)
